"""What a release offered is still there, and what it saved still opens."""

import json
import shutil
from pathlib import Path

import pytest

import surface
from dctaxi.saved import load
from dctaxi.saved.sessions.autosave import Autosave, state_folder
from helpers import ROOT, report

FROZEN = ROOT / "tests/frozen"
RELEASES = [json.loads(path.read_text("utf-8")) for path in sorted(FROZEN.glob("surface-*.json"))]
each_release = pytest.mark.parametrize("release", RELEASES)


def still_accepts(old, new):
    """Whether every call that fitted the old parameters fits the new, and means the same."""
    in_order = [parameter for parameter in old if parameter[1] != "KEYWORD_ONLY"]
    added = [parameter for parameter in new if parameter not in old]
    return (
        new[: len(in_order)] == in_order
        and all(parameter in new for parameter in old)
        and all(default is not None for _, _, default in added)
    )


def test_a_broken_signature_is_noticed():
    k, d, seed = (
        ["k", "POSITIONAL_OR_KEYWORD", None],
        ["d", "POSITIONAL_OR_KEYWORD", "1"],
        ["seed", "KEYWORD_ONLY", "0"],
    )
    assert RELEASES and still_accepts([k], [k, d, seed])
    assert not any(still_accepts(*pair) for pair in [([k, d], [d, k]), ([k, seed], [k]), ([d], [d, k])])


@each_release
def test_public_names_and_signatures(release):
    names, signatures = surface.library()
    assert set(release["names"]) - set(names) == set()
    assert [
        name for name, old in release["signatures"].items() if not still_accepts(old, signatures[name])
    ] == []


@each_release
def test_commands_and_flags(release):
    commands = surface.commands()
    for name, old in release["commands"].items():
        new = commands[name]
        assert new["arguments"][: len(old["arguments"])] == old["arguments"]
        assert set(old["flags"]) <= set(new["flags"])
        assert set(new["required"]) <= set(old["required"])


@each_release
def test_json_keys(release):
    for line, keys in surface.json_keys(release["json"]).items():
        assert set(release["json"][line]) - set(keys) == set(), line


def test_a_released_certificate_verifies():
    assert (
        report("verify", FROZEN / "certificate-21969a8.json").items()
        >= {"valid": True, "cost": 11, "lower_bound": 4}.items()
    )


def test_a_released_ratio_certificate_verifies():
    found = report("verify", FROZEN / "ratio-certificate-e3af737.json")
    assert found.items() >= {"valid": True, "k": 2, "leaves": True, "ratio": "2"}.items()


def test_a_released_autosave_is_offered_back_whole():
    shutil.copytree(FROZEN / "autosave-21969a8", state_folder() / "autosave")
    (orphan,) = Autosave.orphans()
    assert orphan.document == ("lecture", Path("/lectures/lecture.json"), "0123abcd")
    assert orphan.read() == load(ROOT / "tests/saved/frozen/session-v1.json")
    orphan.release()

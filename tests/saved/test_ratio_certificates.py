import gzip
import json
import random
import subprocess
import sys
from pathlib import Path

import pytest

from dctaxi.engine import DctaxiError, Tree, search_worst_case, shape, worst_case
from dctaxi.saved.proofs import compression, ratio_verifier
from dctaxi.saved.proofs.ratio_certificates import certify_ratio
from helpers import ROOT, random_tree, refusal, report, run_command

FROZEN = ROOT / "tests/saved/frozen/ratio-certificate-v1.json"


def test_the_solver_and_the_verifier_agree_on_random_games():
    for seed in range(40):
        rng = random.Random(seed)
        tree, k = random_tree(rng, rng.randint(1, 5), rng.choice([1, 1, 3])), rng.randint(1, 3)
        case = worst_case(tree, k, leaves=rng.random() < 0.4, rides=rng.random() < 0.7)
        certify_ratio(case, "c.json")
        verdict = ratio_verifier.verify(json.loads(Path("c.json").read_text()))
        assert (verdict.ratio, verdict.states) == (case.ratio, case.states)


def test_a_fraction_and_long_edges():
    for lengths, ratio in [((1, 1, 3), "5/2"), ((10**12,) * 3, "2")]:
        tree = Tree("r", zip("rrr", "abc", lengths, strict=True))
        certify_ratio(worst_case(tree, 2, leaves=True), "c.json")
        assert report("verify", "c.json")["ratio"] == ratio


@pytest.mark.parametrize(
    ("name", "start"),
    [("c.json", b"{"), ("c.json.gz", b"\x1f\x8b"), ("c.XZ", b"\xfd7zXZ"), ("c.bz2", b"BZh")],
)
def test_the_name_chooses_the_compression_and_the_verifier_stands_alone(name, start):
    assert report("worst", "--depth", 2, "-k", 2, "--certificate", name)["certificate"] == name
    assert Path(name).read_bytes().startswith(start)
    assert report("verify", name).items() >= {"valid": True, "ratio": "7", "k": 2, "depth": 2}.items()
    alone = subprocess.check_output([sys.executable, "-I", "-S", ratio_verifier.__file__, name], text=True)
    assert alone.startswith("ratio exactly 7 with k=2 on unit trees of depth at most 2")


def test_the_frozen_certificate_of_version_1():
    assert list(json.loads(FROZEN.read_text()))[:4] == ["format", "version", "k", "ratio"]
    assert report("verify", FROZEN).items() >= {"valid": True, "ratio": "3", "k": 2, "depth": 1}.items()


def refused(certificate):
    with pytest.raises(ratio_verifier.Refused) as caught:
        ratio_verifier.verify(certificate)
    return str(caught.value).partition(":")[0]


@pytest.mark.parametrize(
    ("changes", "constraint"),
    [
        ({"ratio": "2"}, "cycle"),
        ({"ratio": "299/100"}, "cycle"),
        ({"ratio": "4"}, "cycle"),
        ({"ratio": "4", "cycle": []}, "cycle"),
        # A true cycle of a smaller ratio, so that only the potential can object.
        ({"ratio": "0", "cycle": []}, "potential"),
        ({"ratio": 3}, "form"),
        ({"k": 1}, "k"),
        ({"k": 3}, "k"),
        ({"k": True}, "k"),
        ({"depth": 2}, "depth"),
        ({"depth": 0}, "depth"),
        ({"rides": False}, "cycle"),
        ({"rides": 0}, "form"),
        ({"leaves": True}, "state"),
        ({"states": []}, "closure"),
        ({"states": [[0, 0, 0, 0, 0.5]]}, "form"),
        ({"states": [[99, 0, 0, 0, 0]]}, "state"),
        ({"states": [[1, 0, 0, 0, 0], [0, 2, 0, 0, 0]]}, "state"),
        ({"lead_in": [], "cycle": [["request", 1, 1]]}, "cycle"),
        ({"lead_in": [], "cycle": [["move", 0, 1], ["ride", 0, 2], ["request", 1, 1]]}, "cycle"),
        ({"tree": {"root": "r", "edges": [["r", v, 1] for v in "abc"]}}, "depth"),
        ({"tree": {"root": "r", "edges": [["r", v, 2] for v in "abcd"]}}, "depth"),
        ({"tree": {"root": "r", "edges": [["r", v, 1] for v in "abca"]}}, "tree"),
        ({"tree": {"root": "r", "edges": [["b", "a", 1], ["r", "b", 1]]}}, "tree"),
        ({"tree": None}, "form"),
    ],
)
def test_an_altered_certificate_is_refused_by_name(changes, constraint):
    Path("c.json").write_text(json.dumps(json.loads(FROZEN.read_text()) | changes))
    result = run_command("verify", "c.json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert f"refused. {constraint}:" in result.stderr


def test_any_missing_state_and_any_changed_value_is_refused():
    certificate = json.loads(FROZEN.read_text())
    rows = certificate["states"]
    for place, (*spots, value) in enumerate(rows):
        before, after = rows[:place], rows[place + 1 :]
        assert refused(certificate | {"states": before + after}) == "closure"
        for changed in (value + 1, value - 7):  # A value a little lower may still be a true proof.
            assert refused(certificate | {"states": [*before, [*spots, changed], *after]}) == "potential"


def test_bad_files_and_what_has_no_certificate(monkeypatch):
    whole = gzip.compress(FROZEN.read_bytes())
    for data in (whole[:-20], whole[:30] + bytes(30) + whole[60:], b"BZ, but not", gzip.compress(b"\xff")):
        Path("c.gz").write_bytes(data)
        assert "damaged" in refusal("verify", "c.gz")
    Path("c.json").write_text(FROZEN.read_text().replace('"version": 1', '"version": 2'))
    assert "newer" in refusal("verify", "c.json")
    tree = shape("star:2")
    for case, cause in [
        (search_worst_case(tree, 2, 0), "only a lower bound"),
        (worst_case(tree, 2, algorithm="nearest_taxi"), "only DoubleCoverage"),
    ]:
        with pytest.raises(DctaxiError, match=cause):
            certify_ratio(case, "none.json")
    monkeypatch.setattr(compression, "MAX_UNPACKED_BYTES", 100)
    Path("c.gz").write_bytes(whole)
    assert "over the limit" in refusal("verify", "c.gz")
    assert "not written" in refusal("worst", "--depth", 1, "-k", 2, "--certificate", "c.gz")
    assert Path("c.gz").read_bytes() == whole

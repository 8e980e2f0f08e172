import json
import subprocess
import sys
from pathlib import Path

import pytest

from dctaxi.engine import Session, optimum, prove, shape
from dctaxi.saved import save
from dctaxi.saved.proofs import verifier
from helpers import ROOT, random_session, refusal, report, run_command, two_districts

FROZEN = ROOT / "tests/saved/frozen/certificate-v1.json"


@pytest.mark.parametrize("kind", ["server", "hst", "tree"])
@pytest.mark.parametrize("longest", [4, 10**9])
def test_certificates_verify_and_state_a_true_bound(kind, longest):
    for seed in range(10):
        session = random_session(seed, kind, longest=longest)
        save(session, "s.json")
        proof, verdict = prove(session), report("certify", "s.json", "-o", "c.json")
        assert (verdict["cost"], str(verdict["lower_bound"])) == (proof.trace.cost, str(proof.lower_bound))
        assert verdict["double_coverage"] is True
        assert proof.lower_bound <= optimum(session, upward=verdict["upward"]).cost


def test_numbers_past_4300_digits():
    save(Session(shape("path:6000"), ["v0"] * 10, [("v3", "v9"), "v1"]), "s.json")
    assert report("certify", "s.json", "-o", "c.json")["valid"]
    assert len(json.loads(Path("c.json").read_text())["dual"]["scale"]) > 5000


def test_the_frozen_certificate_of_version_1_and_the_verifier_alone():
    assert report("verify", FROZEN) == {
        "valid": True,
        "cost": 19,
        "lower_bound": "83/17",
        "upward": False,
        "ratio": "323/83",
        "double_coverage": True,
    }
    alone = [sys.executable, "-I", "-S", verifier.__file__, FROZEN]
    assert subprocess.check_output(alone, text=True) == "cost 19, OPT at least 83/17, ratio at most 323/83\n"


def change(*path_and_value):
    def alter(certificate):
        *path, last, value = path_and_value
        for key in path:
            certificate = certificate[key]
        certificate[last] = value

    return alter


@pytest.mark.parametrize(
    ("alter", "constraint"),
    [
        (change("cost", 18), "cost"),
        (change("cost", 19.0), "form"),
        (change("schedule", 3, []), "service"),
        (change("schedule", 0, 0, [0, "dock", 1]), "schedule"),
        (change("schedule", 0, 0, [1, "dock", 2]), "schedule"),
        (change("schedule", 0, 0, [1, "dock", -1]), "schedule"),
        (change("schedule", 0, 0, [1, "mars", 0]), "form"),
        (change("schedule", []), "schedule"),
        (change("session", "requests", 3, {"at": "port"}), "service"),
        (change("session", "requests", 0, "to", "dock"), "cost"),
        (change("session", "taxis", 0, "mars"), "session"),
        (change("session", "tree", "edges", 0, 2, 4), "cost"),
        (change("session", "tree", "edges", 0, 2, 0), "tree"),
        (change("session", "tree", "edges", 0, 0, "dock"), "tree"),
        (change("session", "tree", "edges", 1, 1, "port"), "tree"),
        (change("dual", "value", 84), "value"),
        (change("dual", "scale", 16), "slope"),
        (change("dual", "scale", -17), "dual"),
        (change("dual", "upward", True), "slope"),
        (change("dual", "rises", []), "dual"),
        (change("dual", "rises", 1, "dock", -18), "monotonicity"),
        (change("dual", "rises", 3, "dock", 99), "slope"),
        (change("dual", "rises", 0, "hub", 18), "value"),
        (change("dual", None), "form"),
    ],
)
def test_an_altered_certificate_is_refused_by_name(alter, constraint):
    certificate = json.loads(FROZEN.read_text())
    alter(certificate)
    Path("c.json").write_text(json.dumps(certificate))
    result = run_command("verify", "c.json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert f"refused. {constraint}:" in result.stderr


def test_a_schedule_that_is_not_double_coverages_is_named():
    session = two_districts()
    save(session, "s.json")
    assert "✓ DoubleCoverage's" in run_command("certify", "s.json", "-o", "c.json").stdout
    certificate, best = json.loads(Path("c.json").read_text()), optimum(session)
    own = [list(row) for row in certificate["schedule"]]
    optimal = [[[taxi, r.at, 0]] for taxi, r in zip(best.servers, session.requests, strict=True)]
    detour = [[[1, "a", 0], [1, "a1", 0], *own[0]], *own[1:]]
    for schedule, cost, remark in [(optimal, best.cost, "part at request 1"), (detour, 13, "detours")]:
        Path("c.json").write_text(json.dumps(certificate | {"schedule": schedule, "cost": cost}))
        assert report("verify", "c.json").items() >= {"valid": True, "double_coverage": False}.items()
        told = " ".join(run_command("verify", "c.json").stdout.replace("│", "").split())
        assert "not DoubleCoverage's, which costs 11" in told and remark in told
    certificate["session"]["tree"]["edges"].append(["r", "far", 10**13])
    Path("c.json").write_text(json.dumps(certificate))
    assert report("verify", "c.json")["double_coverage"] is None


def test_what_is_no_certificate_is_bad_input():
    Path("c.json").write_text(FROZEN.read_text().replace('"version": 1', '"version": 2', 1))
    assert "newer" in refusal("verify", "c.json")
    assert "it is a session" in refusal("verify", ROOT / "tests/cases/hst-k1.json")

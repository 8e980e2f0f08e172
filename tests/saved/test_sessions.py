import errno
import json
import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

from dctaxi.engine import DctaxiError, Request, Session, Tree, hst_adversary, optimum, prove, tree_adversary
from dctaxi.saved import load, save, shipped
from dctaxi.saved.disk.atomic import SHIPPED_FOLDER
from dctaxi.saved.sessions.autosave import Autosave
from dctaxi.saved.sessions.document import Document, open_document
from dctaxi.saved.sessions.session_format import session_from_json
from helpers import ROOT, random_session, two_districts

FROZEN = ROOT / "tests/saved/frozen/session-v1.json"
GOOD = {
    "format": "dctaxi-session",
    "version": 1,
    "tree": {"root": "r", "edges": [["r", "a", 2], ["a", "a2", 1]]},
    "taxis": ["r"],
    "requests": [{"at": "a2"}],
}


def edges(*listed):
    return {"tree": {"root": "r", "edges": [["r", "a2", 1], *listed]}}


def test_the_frozen_file_of_version_1_opens_whole_and_is_written_back_unchanged():
    session = load(FROZEN)
    assert session.requests[0] == Request("y[v]", "[/]", "a ride", (("東京", "y[v]"),), {"fare": 7.5})
    assert (session.analysis, session.metric.distance("[/]", "東京"), len(session.breakpoints)) == (
        "tree",
        10,
        3,
    )
    save(session, "copy.json")
    assert Path("copy.json").read_bytes() == FROZEN.read_bytes()


def test_any_text_survives_a_save():
    name = 'a"\\\n\x1b\ud800'
    session = Session(Tree("r", [("r", name, 1)]), [name], [Request("r", name, name)], title=name)
    save(session, "odd.json")
    assert load("odd.json") == session


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_files_as_editors_save_them(encoding):
    Path("s.json").write_bytes(FROZEN.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert load("s.json") == load(FROZEN)


def test_numbers_for_names_and_floats_for_lengths():
    loose = GOOD | {
        "version": 1.0,
        "tree": {"root": 0, "edges": [[0, "7", 2.0]]},
        "taxis": [7],
        "requests": [{"at": 0, "to": 7.0}],
    }
    assert session_from_json(loose) == Session(Tree("0", [("0", "7", 2)]), ["7"], [("0", "7")])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"requests": [{"at": "a3"}]}, "requests[0].at: no vertex 'a3'; did you mean 'a2'?"),
        ({"requests": [{"to": "a"}]}, "requests[0].at: the name of a vertex is missing"),
        ({"requests": ["a"]}, "requests[0]: expected an object"),
        ({"taxis": []}, "requests but no taxi"),
        ({"version": 2}, "version: 2 is newer"),
        ({"format": "other"}, "not a dctaxi session"),
        (edges(["x", "y", 1], ["y", "x", 1]), "tree.edges[1]: the edges form a cycle"),
        (edges(["a2", "r", 1]), "makes a cycle"),
        (edges(["r", "b", 1], ["b", "a2", 1]), "tree.edges[2]: 'a2' has two parents"),
        (edges(["zz", "b", 1]), "'zz' is not connected"),
        *[
            (edges(["r", "b", bad]), "positive integer")
            for bad in (0, -1, 1.5, "2", True, None, float("nan"))
        ],
        (edges(["r", "b", 10**12 + 1]), "over the limit"),
        ({"breakpoints": [{"condition": "cots > 1"}]}, "breakpoints[0].condition: column 1"),
        ({"unit": "0"}, "unit: expected a positive number"),
    ],
)
def test_errors_name_the_file_the_place_and_the_cause(change, message):
    Path("bad.json").write_text(json.dumps(GOOD | change))
    with pytest.raises(DctaxiError) as caught:
        load("bad.json")
    assert str(caught.value).startswith("bad.json: ") and message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"a": [1,]}', "line 1, column 10.*comma"),
        ("", "empty"),
        ("[" * 10**5, "nested"),
        ('{"a":1,"a":2}', "twice"),
        ("9" * 5000, "digits"),
    ],
)
def test_broken_json(text, message):
    Path("bad.json").write_text(text)
    with pytest.raises(DctaxiError, match=message):
        load("bad.json")


def test_fuzzed_sessions_load_and_save_or_get_a_clear_error():
    rng, loaded = random.Random(7), 0
    junk = [None, True, -1, 2, 1.5, 1e400, 10**70, "", "r", "1/0", [], {}, [[]], [["r"]], {"at": []}, [None]]
    for _ in range(1500):
        data = json.loads(FROZEN.read_text("utf-8"))
        holder, key = data, rng.choice(list(data))
        while isinstance(holder[key], dict | list) and rng.random() < 0.8:
            holder = holder[key]
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        holder[key] = rng.choice(junk)
        try:
            session = session_from_json(data)
        except DctaxiError:
            continue
        loaded += 1
        if loaded % 5 == 0:
            save(session, "again.json")
            assert load("again.json") == session
    assert loaded > 100


def test_every_shipped_session_is_listed_and_teaches():
    assert {path.stem for path in SHIPPED_FOLDER.glob("*.json")} == set(shipped())
    for name in shipped():
        session = load(name)
        assert session.title and session.note and any(request.note for request in session.requests)
        assert prove(session).certified == (name != "broken-potential")
    assert load("tree-adversary").requests == tree_adversary(3, 2).requests
    assert load("hst-adversary").requests == hst_adversary(3, 2, 4).requests


def test_theorem_4_the_same_past_needs_different_altitudes():
    session = load("no-forward-dual")
    to_b, stays = prove(session.splice(2, 4), "hst"), prove(session.splice(0, 2), "hst")
    assert to_b.trace.at(0).taxis == stays.trace.at(0).taxis
    assert to_b.altitudes(0)["b"] > to_b.altitudes(0)["a"]
    assert stays.altitudes(0)["a"] > stays.altitudes(0)["b"]
    whole = prove(session)
    first, third = (whole.altitudes(whole.trace.position_after(request)) for request in (1, 3))
    assert first["b"] > first["a"] and third["a"] > third["b"]
    assert whole.dual == optimum(session, upward=True).cost


def test_the_ending_that_saving_adds_may_be_left_off():
    save(two_districts(), "my tree.json")
    assert open_document("my tree")[1].path.name == "my tree.json"


def test_a_shipped_session_is_never_overwritten():
    assert open_document("line")[1].path is None
    with pytest.raises(DctaxiError, match="never overwritten"):
        save(load("line"), SHIPPED_FOLDER / "line.json")


def test_failed_saves_say_why_and_keep_the_old_file(monkeypatch):
    save(two_districts(), "s.json")
    with pytest.raises(DctaxiError, match="no such folder"):
        save(two_districts(), "nowhere/s.json")
    Path("s.json").chmod(0o444)
    with pytest.raises(DctaxiError, match="no permission"):
        save(random_session(1), "s.json")
    Path("s.json").chmod(0o640)

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(DctaxiError, match="disk is full"):
        patch.setattr(os, "fsync", full)
        save(random_session(1), "s.json")
    assert (load("s.json"), os.listdir()) == (two_districts(), ["s.json"])
    Path("link.json").symlink_to("s.json")
    save(random_session(1), "link.json")
    assert (load("s.json"), Path("s.json").stat().st_mode & 0o777) == (random_session(1), 0o640)


KILLED_AT_A_CALL = """
import os, signal, sys
from dctaxi.saved import load, save
from dctaxi.saved.sessions.autosave import Autosave
from dctaxi.saved.sessions.document import Document
old, new = load("two-districts"), load("line")

def killed_at(calls, write):
    left = iter(range(calls))
    if not os.fork():
        write(old)
        sys.setprofile(lambda *_: next(left, None) is None and os.kill(os.getpid(), signal.SIGKILL))
        write(new)
        os._exit(0)
    return os.wait()[1]

for calls in range(0, 10**6, 9):
    keeper = Autosave()
    died = killed_at(calls, lambda session: save(session, "s.json"))
    died |= killed_at(calls, lambda session: keeper.write(session, Document("mine")))
    (orphan,) = Autosave.orphans()
    print(len(load("s.json").tree), len(orphan.read().tree))
    orphan.discard()
    if not died:
        break
"""


def test_a_kill_at_any_moment_of_a_save_or_autosave_leaves_a_whole_file():
    sizes = subprocess.run(
        [sys.executable, "-c", KILLED_AT_A_CALL], capture_output=True, text=True, check=True
    )
    assert set(sizes.stdout.split()) == {"7", "9"}
    assert len(sizes.stdout.splitlines()) > 50


def test_two_apps_keep_separate_autosaves_and_a_living_one_is_not_offered():
    first, second = Autosave(), Autosave()
    first.write(two_districts(), Document("first"))
    second.write(random_session(1), Document("second", Path("/somewhere/second.json"), "abc"))
    assert Autosave.orphans() == []
    second.release()
    (orphan,) = Autosave.orphans()
    assert (orphan.read(), orphan.document) == (
        random_session(1),
        ("second", Path("/somewhere/second.json"), "abc"),
    )
    orphan.discard()
    assert first.read() == two_districts()
    first.discard()

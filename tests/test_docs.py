"""The manual's examples run, and its tables are true."""

import doctest
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from dctaxi import engine, saved
from dctaxi.engine.debug.conditions import CONSTANTS, FLAGS, VARIABLES, parse_condition
from helpers import ROOT, SAMPLES, report, run_command
from paper_page import ROWS, must_call

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def words_of(text):
    """Without a table's frame, whose width depends on the terminal."""
    return " ".join(re.sub("[─-╿…]", " ", text).split())


def table_rows(name):
    rows = [
        row for row in (DOCS / name).read_text("utf-8").splitlines() if row.startswith("| ") and "`" in row
    ]
    return [[cell.strip(" `") for cell in row.strip("|").split("|")] for row in rows]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if "```sh" in p.read_text("utf-8")], ids=lambda page: page.name
)
def test_commands_run(page, monkeypatch):
    monkeypatch.setattr("dctaxi.tui.app.launch.launch", lambda *args, **options: None)
    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
    printed = ""
    for language, name, text in blocks(page):
        if name:
            Path(name).write_text(text, "utf-8")
        elif language == "text" and printed:  # The output of the commands just above.
            assert [row for row in map(words_of, text.splitlines()) if row not in printed] == []
        printed = ""
        for row in text.splitlines() if language == "sh" else ():
            if row.startswith("dctaxi "):
                result = run_command(*shlex.split(row, comments=True)[1:])
                assert result.exit_code == ("# exits 1" in row), (row, result.output)
                printed += f" {words_of(result.output)}"


def test_the_library_page_runs_and_names_the_whole_api():
    result = doctest.testfile(str(DOCS / "library.md"), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed
    words = set(re.findall(r"\w+", (DOCS / "library.md").read_text("utf-8")))
    for package in (engine, saved):
        assert all(name in words and getattr(package, name) for name in package.__all__)


def test_the_condition_language_is_documented():
    ((_, _, examples),) = [block for block in blocks(DOCS / "debugging.md") if block[0] == "condition"]
    assert all(map(parse_condition, examples.splitlines()))
    documented = {word for row in table_rows("debugging.md") for word in row[0].split("`, `")}
    assert documented >= {*VARIABLES, *CONSTANTS, *FLAGS}


def test_the_table_of_exact_ratios():
    for command, *figures in table_rows("adversaries.md"):
        found = report(*command.split()[1:])
        assert [str(found[key]) for key in ("lower_bound", "ratio", "upper_bound")] + [
            f"{found['states']:,}"
        ] == figures


def test_each_result_of_the_paper_has_its_function_and_its_test():
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    assert len(ROWS) == len(table_rows("paper.md"))
    for file, function, test in ROWS:
        assert re.search(rf"(def|class) {function}\b", (ROOT / file).read_text("utf-8"))
        assert f"def {test}(" in tests


def test_a_row_whose_test_never_calls_its_function_is_caught():
    row = [("engine/proof/rewrites.py", "find_rewrite")]
    with pytest.raises(AssertionError, match="find_rewrite"), must_call(row):
        engine.prove(saved.load("no-forward-dual"))


def test_the_page_of_keys_is_current():
    assert (DOCS / "keys.md").read_text("utf-8") == runpy.run_path(str(DOCS / "screenshots.py"))[
        "keys_page"
    ]()


def test_links_lead_somewhere():
    links = [
        page.parent / link for page in PAGES for link in re.findall(r"\]\(([^)]+)\)", page.read_text("utf-8"))
    ]
    assert [link for link in links if not link.exists()] == []

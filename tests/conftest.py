import pytest

from dctaxi.tui.drawing.glyphs import use_ascii
from paper_page import ROWS, must_call


@pytest.fixture(autouse=True)
def private_folders(tmp_path, monkeypatch):
    """No test sees the user's autosaves or writes into the checkout."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.chdir(tmp_path)
    use_ascii(False)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    with must_call((file, function) for file, function, test in ROWS if test == item.originalname):
        return (yield)

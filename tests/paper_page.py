"""The rows of docs/paper.md, and watching whether a row's test calls its function."""

import re
import sys
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ROWS = re.findall(r"\| `(\S+\.py)` \| `(\w+)` \| `(\w+)` \|", (ROOT / "docs/paper.md").read_text("utf-8"))


@contextmanager
def must_call(functions):
    """Each is (file, name). The watch ends once all were called, so it costs little."""
    missing = set(functions)

    def watch(frame, event, _):
        code = frame.f_code
        for file, name in list(missing) if event == "call" else ():
            if name in code.co_qualname.split(".") and Path(code.co_filename).match(file):
                missing.remove((file, name))
        if not missing:
            sys.setprofile(None)

    sys.setprofile(watch)
    try:
        yield
    finally:
        sys.setprofile(None)
    assert not missing, f"docs/paper.md says that this test calls {sorted(missing)}"

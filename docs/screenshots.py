"""`make screenshots`: the docs' pictures, taken from the running app, and the page of keys."""

import asyncio
import os
import re
import tempfile
from itertools import groupby
from pathlib import Path

from dctaxi.saved.sessions.document import open_document
from dctaxi.tui.app.app import DcTaxi
from dctaxi.tui.app.keys import COMMANDS
from dctaxi.tui.debugger.debugger import Debugger

DOCS = Path(__file__).parent
PICTURES = {
    "playground": ("two-districts", (80, 24), "....."),
    "large": ("two-districts", (140, 40), "........."),
    "mountain": ("two-districts", (80, 24), "....mi"),
    "adversary": ("tree-adversary", (80, 24), ">>>>>>."),
}
MOUSE = """
## Mouse

Click a vertex to put the cursor there, the timeline, a request or a step to go there, or a key in the
footer to press it. The wheel steps through time.
"""


def keys_page():
    page = "# Keys\n\nIn the app, `?` shows this list and `p` searches it. `^S` is Ctrl+S.\n"
    for group, commands in groupby(COMMANDS, key=lambda command: command.group):
        rows = (f"| {' '.join(f'`{key}`' for key in c.label.split())} | {c.about} |\n" for c in commands)
        page += f"\n## {group.capitalize()}\n\n| key | action |\n|---|---|\n{''.join(rows)}"
    return page + MOUSE


async def picture(source, size, keys):
    app = DcTaxi(Debugger(*open_document(source)))
    async with app.run_test(size=size) as pilot:
        await pilot.press(*keys)
        await pilot.pause()
        while not app.background.idle:
            await pilot.pause(0.05)
        await pilot.pause()
        # Without its web fonts the picture loads nothing from outside.
        svg = re.sub(r"\s*@font-face \{.*?\}", "", app.export_screenshot(simplify=True), flags=re.DOTALL)
        return svg.replace("<svg ", '<svg xml:space="preserve" ', 1)


if __name__ == "__main__":
    (DOCS / "keys.md").write_text(keys_page(), "utf-8")
    (DOCS / "images").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as os.environ["XDG_STATE_HOME"]:
        for name, recipe in PICTURES.items():
            (DOCS / "images" / f"{name}.svg").write_text(asyncio.run(picture(*recipe)), "utf-8")

"""`make screenshots`: the docs' pictures, taken from the running app, and the page of keys."""

import asyncio
import os
import re
import tempfile
from html import escape
from itertools import groupby, product
from pathlib import Path

from rich.style import Style

from dctaxi.saved import export, load
from dctaxi.saved.sessions.document import open_document
from dctaxi.tui.app.app import DcTaxi
from dctaxi.tui.app.keys import COMMANDS
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.view import View
from dctaxi.tui.drawing.charts import BLOCKS
from dctaxi.tui.drawing.styles import BACKGROUND, FOREGROUND, STYLES
from dctaxi.tui.panels.layout import whole_screen

DOCS = Path(__file__).parent
PICTURES = {
    "why": ("two-districts", (80, 24), ".....5"),
    "account": ("two-districts", (80, 24), ".....7"),
    "large": ("two-districts", (140, 40), "m........."),
    "mountain": ("two-districts", (80, 24), "m."),
    "adversary": ("tree-adversary", (80, 24), ">>>>>>."),
    "debts": ("tree-adversary", (80, 24), "d......"),
}
FIGURES = {"ground-start": 0, "ground-rise": 1}
SECONDS_A_FRAME, CELL, ROW = 1.3, 10, 20
MOUSE = """
## Mouse

Click a vertex to put the cursor there, the timeline, a request or a step to go there, or a key in the
footer to press it. Click a panel to ask why its number is what it is. The wheel steps through time.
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


def moving_picture(source):
    """Every position in turn, on the tree and then on the mountain. Frames share rows, to keep it small."""
    debugger, styles, rows, frames = Debugger(*open_document(source)), {}, {}, []
    positions = range(debugger.settle().known.tape.end + 1)
    for view, position in product((View(), View(mountain=True)), positions):
        debugger.view = view
        debugger.playback.go(position)
        screen = whole_screen(debugger.settle().snapshot(), 80, 24)
        used = (rows.setdefault(_row(spans, styles), len(rows)) for spans in screen)
        frames.append("".join(f'<use href="#r{row}" y="{y * ROW}"/>' for y, row in enumerate(used)))
    count, width, height = len(frames), 80 * CELL + 16, 24 * ROW + 16
    css = [
        f"text{{font:{CELL / 0.615:.2f}px 'Fira Code',Menlo,Consolas,monospace;white-space:pre}}",
        f".f{{visibility:hidden;animation:show {count * SECONDS_A_FRAME:.1f}s step-end infinite}}",
        f"@keyframes show{{0%{{visibility:visible}}{100 / count:.3f}%,100%{{visibility:hidden}}}}",
        ".f.first{visibility:visible}",
        *(f".s{number}{{{rule}}}" for rule, number in styles.items()),
    ]
    delays = (f"{(position - count) * SECONDS_A_FRAME:.1f}s" for position in range(count))
    return "\n".join(
        [
            (
                '<svg xmlns="http://www.w3.org/2000/svg" xml:space="preserve" '
                f'viewBox="0 0 {width} {height}" width="{width}">'
            ),
            f"<style>{''.join(css)}</style>",
            f'<rect width="{width}" height="{height}" rx="8" fill="{BACKGROUND[True]}"/><defs>',
            *(f'<g id="r{number}">{row}</g>' for row, number in rows.items()),
            '</defs><g transform="translate(8 8)">',
            *(
                f'<g class="f{" first" if n == 1 else ""}" style="animation-delay:{delay}">{frame}</g>'
                for n, (frame, delay) in enumerate(zip(frames, delays, strict=True))
            ),
            "</g></svg>\n",
        ]
    )


def _row(spans, styles):
    """Blocks become rectangles, so that the ground has no seams in any font."""

    def css(colour, bold=False):
        rule = f"fill:{colour};font-weight:bold" if bold else f"fill:{colour}"
        return f"s{styles.setdefault(rule, len(styles))}"

    shapes, x = [], 0
    cells = [(glyph, role) for text, role, _ in spans for glyph in text]
    for (block, role), run in groupby(
        cells, key=lambda cell: (cell[0] if cell[0] in f"{BLOCKS[1:]}▒" else "", cell[1])
    ):
        text, style = (
            "".join(glyph for glyph, _ in run),
            Style.parse(STYLES[True]["raised-top" if block == "▒" and role else role]),
        )
        ink, paper = (colour and colour.name for colour in (style.color, style.bgcolor))
        ink, paper = (
            (BACKGROUND[True], FOREGROUND[True]) if style.reverse else (ink or FOREGROUND[True], paper)
        )
        height = ROW * BLOCKS.index(block.replace("▒", "█")) / 8 if block else 0
        for colour, tall in ((paper, ROW), (ink, height)):
            if colour and tall:
                shapes.append(
                    f'<rect class="{css(colour)}" x="{x * CELL}" y="{ROW - tall:g}" '
                    f'width="{len(text) * CELL + 0.4}" height="{tall + 0.4:g}"/>'
                )
        if not block and (words := text.strip()):
            start = (x + text.index(words)) * CELL
            shapes.append(
                f'<text class="{css(ink, bool(style.bold))}" x="{start}" y="{ROW - 5}" '
                f'textLength="{len(words) * CELL}">{escape(words)}</text>'
            )
        x += len(text)
    return "".join(shapes)


if __name__ == "__main__":
    (DOCS / "keys.md").write_text(keys_page(), "utf-8")
    (DOCS / "images").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as os.environ["XDG_STATE_HOME"]:
        for name, recipe in PICTURES.items():
            (DOCS / "images" / f"{name}.svg").write_text(asyncio.run(picture(*recipe)), "utf-8")
    (DOCS / "images" / "playground.svg").write_text(moving_picture("two-districts"), "utf-8")
    for name, step in FIGURES.items():
        export(load("two-districts"), DOCS / "images" / f"{name}.svg", step, mountain=True)

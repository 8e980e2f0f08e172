"""The comparison's chart, read back from its cells without their colours."""

import random

import pytest

from dctaxi.engine import compare, run_algorithm
from dctaxi.tui.drawing.comparison_chart import comparison_lines, looks
from helpers import random_session


@pytest.mark.parametrize("seed", range(10))
def test_every_curve_can_be_read_from_its_markers(seed):
    rng = random.Random(seed)
    session = random_session(seed, requests=rng.choice([1, 7, 25]), most_taxis=3)
    result, width, rows = compare(session), rng.choice([60, 76, 100]), rng.choice([4, 9, 20])
    *plot, axis = ["".join(piece.text for piece in row) for row in comparison_lines(result, width, rows)][
        -rows - 1 :
    ]
    left = axis.index("└") + 1
    top, cells = max(result.curves[name][-1] for name in result.curves), [row[left:] for row in plot]
    assert axis[left:].startswith("0") and axis.endswith(str(len(session.requests)))
    for name, (marker, _) in looks(result).items():
        found = sorted(
            (x, y) for y, row in enumerate(cells) for x, glyph in enumerate(row) if glyph == marker
        )
        assert len(found) >= (width - left) // 9 and len(dict(found)) == len(found)
        run = None if name == "opt" else run_algorithm(session, name)
        for x, y in found:
            request, part = divmod(x * len(session.requests) / (len(axis) - left - 1), 1)
            ends = (int(request), min(int(request) + 1, len(session.requests)))
            before, after = (run.at(end).cost if run else result.curves[name][end] for end in ends)
            drawn = (rows - 1 - y) * top / (rows - 1)
            assert abs(drawn - (before + part * (after - before))) <= top / (rows - 1) * 0.501

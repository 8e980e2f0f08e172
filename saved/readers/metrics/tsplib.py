"""TSPLIB's points and matrices.

No library serves: tsplib95 needs networkx 2, and vrplib reads two of the nine layouts of a matrix.
"""

import re
from collections.abc import Callable
from fractions import Fraction
from math import trunc

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.engine.model.metric import MAX_MATRIX_POINTS, Metric
from dctaxi.engine.numbers import common_unit, decimal
from dctaxi.saved.readers.cells.written_numbers import Cell, numbers
from dctaxi.saved.readers.columns.coordinates import GEOGRAPHIC
from dctaxi.saved.readers.metrics.matrices import matrix_metric
from dctaxi.saved.readers.metrics.points import ImportedMetric, Site, named_points
from dctaxi.saved.readers.reading import Reading

_GEOMETRIES = {
    **dict.fromkeys(("EUC_2D", "EUC_3D", "CEIL_2D", "ATT"), "euclidean"),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), "manhattan"),
    **dict.fromkeys(("GEO", "GEOM"), GEOGRAPHIC),
}
# The columns that a row has. A triangle by columns is the other triangle by rows.
_LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda _, size: range(size),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda row, size: range(row + 1, size)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda row, _: range(row)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda row, size: range(row, size)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda row, _: range(row + 1)),
}


def read_tsplib(text: str, reading: Reading) -> ImportedMetric:
    facts: dict[str, str] = {}
    sections: dict[str, list[Cell]] = {}
    current: list[Cell] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.upper() == "EOF":
            break
        if heading := re.match(r"(?i)([A-Z_]+)_SECTION[\s:]*", line):
            current, line = sections.setdefault(heading[1].upper(), []), line[heading.end() :]
        if fact := re.match(r"([A-Za-z_]+)\s*:\s*(\S*)", line):
            facts[fact[1].upper()] = fact[2].upper()
        elif line:
            current.append((number, line))
    if not re.fullmatch(r"[1-9][0-9]{0,8}", facts.get("DIMENSION", "")):
        raise DctaxiError("a TSPLIB file needs a line such as DIMENSION: 52")
    size, measure = int(facts["DIMENSION"]), facts.get("EDGE_WEIGHT_TYPE", "")
    if measure == "EXPLICIT":
        layout = facts.get("EDGE_WEIGHT_FORMAT", "")
        return ImportedMetric(_matrix(size, layout, sections.get("EDGE_WEIGHT", []), reading))
    if (kind := reading.kind or _GEOMETRIES.get(measure)) is None:
        raise DctaxiError(
            f"EDGE_WEIGHT_TYPE {brief(measure)} is not read; --metric chooses a distance for the points"
        )
    scale = ", and ATT's are √10 times shorter" if measure == "ATT" else ""
    reading.note(
        f"read as TSPLIB points with {kind} distances; TSPLIB's own are rounded to whole units{scale}"
    )
    sites = _sites(size, measure, sections.get("NODE_COORD", []), reading)
    return ImportedMetric(*named_points(sites, kind, reading))


def _sites(size: int, measure: str, lines: list[Cell], reading: Reading) -> list[Site]:
    check_count(size, MAX_VERTICES, "points")
    if len(lines) != size:
        raise DctaxiError(f"DIMENSION is {size:,}, but NODE_COORD_SECTION has {len(lines):,} lines")
    width = 3 if measure.endswith("3D") else 2
    for number, line in lines:
        if len(line.split()) != width + 1:
            raise DctaxiError(
                f"line {number}: a node is its number and {width} coordinates, not {brief(line)}"
            )
    value = numbers([(number, word) for number, line in lines for word in line.split()[1:]], " ", reading)
    if measure == "GEO":  # DDD.MM: degrees and minutes.
        value = {word: trunc(x) + (x - trunc(x)) * Fraction(100, 60) for word, x in value.items()}
    rows = (line.split() for _, line in lines)
    return [Site(id_, id_, [value[word] for word in position]) for id_, *position in rows]


def _matrix(size: int, layout: str, lines: list[Cell], reading: Reading) -> Metric:
    check_count(size, MAX_MATRIX_POINTS, "points")
    if layout not in _LAYOUTS:
        raise DctaxiError(f"EDGE_WEIGHT_FORMAT {brief(layout)} is none of {', '.join(_LAYOUTS)}")
    words = [word for _, line in lines for word in line.split()]
    needed = sum(len(_LAYOUTS[layout](row, size)) for row in range(size))
    if len(words) != needed:
        raise DctaxiError(f"{layout} of {size:,} points has {needed:,} numbers, not {len(words):,}")
    texts, each = [["0"] * size for _ in range(size)], iter(words)
    for row in range(size):
        for column, word in zip(_LAYOUTS[layout](row, size), each, strict=False):
            if row != column:  # The diagonal often holds 9999.
                texts[row][column] = word
                if layout != "FULL_MATRIX":
                    texts[column][row] = word
    where = {"0": 0} | {word: number for number, line in lines for word in line.split()}
    value = numbers([(line, word) for word, line in where.items()], " ", Reading(decimal=reading.decimal))
    reading.note(f"read as a TSPLIB matrix, {layout}")
    unit = common_unit(value.values())
    if all(0 <= x / unit < 10**15 for x in value.values()):
        whole = {text: int(x / unit) for text, x in value.items()}
        texts = _shortest([[whole[text] for text in row] for row in texts], unit, reading)
        value = {text: int(text) * unit for text in {text for row in texts for text in row}}
    return matrix_metric([str(number + 1) for number in range(size)], texts, value, reading)


def _shortest(rows: list[list[int]], unit: Fraction, reading: Reading) -> list[list[str]]:
    """TSPLIB's matrices are rounded road distances, and most have a pair that is closer by a detour."""
    import numpy as np

    given = np.array(rows)
    best = given.copy()
    if (given == given.T).all():
        for via in range(len(best)):
            np.minimum(best, best[:, via, None] + best[via], out=best)
    if shortened := int((best < given).sum()) // 2:
        reading.note(
            f"{shortened:,} of the distances broke the triangle inequality, and became shortest paths, "
            f"by at most {decimal(int((given - best).max()) * unit)} less"
        )
    return [list(map(str, row)) for row in best.tolist()]

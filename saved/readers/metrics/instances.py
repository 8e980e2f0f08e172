"""k-server instances in the .inst format: sites in the plane, Manhattan distance, all servers at (0, 0)."""

import re
from fractions import Fraction

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.limits import MAX_REQUESTS, MAX_TAXIS, check_count
from dctaxi.engine.model.metric import MAX_POINTS, Metric
from dctaxi.engine.model.session import Request
from dctaxi.saved.readers.cells.written_numbers import Cell, numbers
from dctaxi.saved.readers.metrics.points import ImportedMetric
from dctaxi.saved.readers.reading import Reading

ORIGIN = "origin"


def read_instance(text: str, reading: Reading) -> ImportedMetric:
    """The section `# opt` is never read."""
    sections: dict[str, list[Cell]] = {}
    current: list[Cell] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if heading := re.fullmatch(r"#\s*(opt|k|sites|demandes|requests)", line.casefold()):
            current = sections.setdefault(heading[1].replace("requests", "demandes"), [])
        elif line and not line.startswith("#"):
            current.append((number, line))
    for name in ("k", "sites", "demandes"):
        if name not in sections:
            raise DctaxiError(f"the section '# {name}' is missing")
    check_count(len(sections["sites"]), MAX_POINTS - 1, "sites")
    for number, line in sections["sites"]:
        if len(line.split()) != 2:
            raise DctaxiError(f"line {number}: a site is two numbers, x and y, not {brief(line)}")
    value, sites = numbers(_words(sections["sites"]), " ", reading), enumerate(sections["sites"])
    points = {str(site): [value[word] for word in line.split()] for site, (_, line) in sites}
    ks = _words(sections["k"])
    if len(ks) != 1 or not re.fullmatch(r"[1-9][0-9]{0,8}", ks[0][1]):
        raise DctaxiError("the section '# k' must hold one positive whole number")
    check_count(int(ks[0][1]), MAX_TAXIS, "taxis")
    check_count(sum(len(line.split()) for _, line in sections["demandes"]), MAX_REQUESTS, "requests")
    requests = []
    for number, site in _words(sections["demandes"]):
        if site not in points:
            raise DctaxiError(f"line {number}: no site {brief(site)}; the sites are 0 to {len(points) - 1}")
        requests.append(Request(site))
    metric = Metric.from_points({**points, ORIGIN: [Fraction(0), Fraction(0)]}, reading.kind or "manhattan")
    return ImportedMetric(metric, requests=requests, start=ORIGIN, k=int(ks[0][1]))


def _words(lines: list[Cell]) -> list[Cell]:
    return [(number, word) for number, line in lines for word in line.split()]

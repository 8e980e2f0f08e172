"""What the words in a column's title say about it: Start Station ID, PULocationID, dropoff_latitude."""

import re
import unicodedata
from functools import lru_cache

START, END = "start", "end"

# Each meaning, and the words that have it.
_SPELLINGS = {
    START: "start started starting begin beginning pickup pick pu from source src origin orig originating "
    "departure depart departed departing dep checkout board boarding entry unlock "
    "origen origem retiro inicio von abfahrt partenza",
    END: "end ended ending dropoff drop do to target destination dest dst return returned arrival arrive "
    "arrived arriving arr checkin finish finished alight alighting exit lock "
    "delivery destino arribo fin nach ziel ende ankunft arrivee arrivo",
    "rental": "rental rent hire",
    "lat": "lat latitude latitud breite breitengrad",
    "lon": "lon lng long longitude longitud laengengrad langengrad",
    "x": "x easting",
    "y": "y northing",
    "z": "z",
    "id": "id ids number no num nr code key index idx objectid fid osmid uuid pk",
    "name": "name label title nombre nom",
    "time": "time datetime timestamp ts epoch when t hora zeit heure",
    "date": "date fecha datum",
    "station": "station dock kiosk terminal stand hub estacion",
    "stop": "stop",
    "place": "place location loc vertex node site point venue address at request",
    "area": "area zone tract borough district community census ward city state county zip zipcode postcode "
    "neighborhood neighbourhood region country",
    "measure": "duration count fare amount total distance miles km seconds sec minutes ms hour minute month "
    "year day weekday week battery speed travel wait waiting elapsed passenger passengers type",
    "stale": "install installed installation opened updated update modified last reported founded built "
    "birth removal",
    "": "tpep lpep up off of the coord coords coordinate coordinates pos position deg degrees local utc gps "
    "centroid m",
}
_MEANING = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()}
_GLUED = sorted({word for word in _MEANING if len(word) > 1} | {"trip", "ride"}, key=len, reverse=True)
_OTHER_TITLES = {"parent", "child", "parentid", "u", "v", "node1", "node2", "length", "weight", "dist", "len"}
_OTHER_TITLES |= {"w", "cost", "branchlength", "continent", "province", "town", "street", "building", "floor"}
_OTHER_TITLES |= {"room", *(f"level{number}" for number in range(10))}


def key(header: str) -> str:
    """Start Station ID, start_station_id and StartStationId are one column."""
    return re.sub(r"[\W_]", "", header.casefold())


def is_title(cell: str) -> bool:
    return len(cell) < 60 and (key(cell) in _OTHER_TITLES or Title(cell).is_plain)


class Title:
    def __init__(self, text: str) -> None:
        self.words = _words(text)
        self.meanings = {_MEANING.get(word, word) for word in self.words} - {""}
        sides = self.meanings & {START, END}
        self.side = sides.pop() if len(sides) == 1 else None
        self.rest = frozenset(word for word in self.meanings - {START, END, "rental"} if not word.isdigit())
        """What it has in common with its partner at a trip's other end."""

    def has(self, *meanings: str) -> bool:
        return not self.meanings.isdisjoint(meanings)

    @property
    def is_plain(self) -> bool:
        """All of its words are known."""
        return bool(self.meanings) and self.meanings <= _SPELLINGS.keys()


def titles(header: list[str]) -> list[Title]:
    """Some words take a side only beside a partner: stoptime beside starttime, or lat2 beside lat1."""
    found = [Title(text) for text in header]
    starts, ends = ({title.rest for title in found if title.side == side} for side in (START, END))
    for title in (title for title in found if title.side is None):
        if title.has("stop") and title.rest - {"stop"} in starts - ends:
            title.side, title.rest = END, title.rest - {"stop"}
        elif title.has("rental") and title.rest in ends - starts:
            title.side = START
    for first, second in ("12", "01", "od", "pd", "se", "ab"):
        marked = [
            title
            for title in found
            if title.side is None and (title.has("lat", "lon", "x", "y") or first == "o")
        ]
        groups = [[title for title in marked if title.has(mark)] for mark in (first, second)]
        if len(groups[0]) == len(groups[1]):
            for side, group in zip((START, END), groups, strict=True):
                for title in group:
                    title.side, title.rest = side, title.rest - {first, second}
    return found


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text[:120]) if not unicodedata.combining(c))
    spaced = re.sub("[A-Za-z]+", _apart, plain).casefold()
    spaced = re.sub(r"check[\W_]+(in|out)\b|time[\W_]+stamp", lambda m: re.sub(r"[\W_]", "", m[0]), spaced)
    spaced = re.sub(r"(?<![a-z])([odpse])(lat|lon|lng)(?![a-z])", r"\1 \2", spaced)
    spaced = re.sub(r"(?<![a-z])([xyz])(coord[a-z]*|pos|k?m)(?![a-z])", r"\1 \2", spaced)
    return tuple(part for word in re.findall(r"[^\W\d_]+|\d+", spaced) for part in _unglued(word) or [word])


def _apart(letters: re.Match[str]) -> str:
    """Known words are a better guide than capitals, which mislead in PUlocationID."""
    known = _unglued(letters[0].lower())
    return (
        " ".join(known)
        if known
        else re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", letters[0])
    )


@lru_cache(maxsize=4096)
def _unglued(word: str) -> tuple[str, ...] | None:
    """The known words that were run together, as in startstationid, if they make up all of it."""
    if word in _GLUED:
        return (word,)
    splits = ((head, _unglued(word[len(head) :])) for head in _GLUED if word.startswith(head))
    return next(((head, *rest) for head, rest in splits if rest), None)

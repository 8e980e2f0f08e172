"""A replay as one web page that fetches nothing. All is worked out here; page.js only shows it."""

import json
import zlib
from base64 import b64encode
from collections.abc import Iterator
from hashlib import sha256
from html import escape
from importlib.resources import files
from string import Template

from dctaxi.engine.numbers import short
from dctaxi.engine.online.trace import event_of
from dctaxi.engine.words.facts import Explanation, Sum, solved_facts, told
from dctaxi.engine.words.judgement import Judgement
from dctaxi.engine.words.outline_labels import in_words
from dctaxi.engine.words.printable import printable
from dctaxi.engine.words.topics import TOPICS
from dctaxi.saved.figures import captions
from dctaxi.saved.figures.excerpt import Excerpt
from dctaxi.saved.figures.geometry import COLOURS
from dctaxi.saved.figures.step_figures import Still, stills
from dctaxi.saved.figures.svg import svg_element

MAX_MOMENTS = 1_000
MOST_SOLVED = 10_000
"""For more requests than this, the explanations do without OPT."""


def page_lines(excerpt: Excerpt) -> Iterator[str]:
    excerpt.check_length(MAX_MOMENTS, "steps and rides")
    session, drawn = excerpt.ledger.tape.session, list(stills(excerpt, with_mountain=True))
    parts = list(_parts(excerpt, drawn))
    # A part changes little from step to step, so the data packs best part by part.
    data = {name: ["".join(moment[name]) for moment in parts] for name in parts[0]}
    packed = zlib.compress(json.dumps([[_landmarks(excerpt, still) for still in drawn], data]).encode(), 9)
    script = _resource("page.js")
    yield Template(_resource("page.html")).substitute(
        title=_text(session.title or "DoubleCoverage, step by step"),
        note=_text(session.note),
        styles="\n".join(_palette()) + _resource("page.css"),
        key="".join(line for entry in captions.key(session, True) for line in svg_element(entry)),
        tree_width=round(drawn[0].tree.width),
        last=len(drawn) - 1,
        requests="".join(_requests(excerpt, drawn)),
        topics="".join(
            f'<button data-topic="{name}" aria-keyshortcuts="{key}">{_text(topic.label)}</button>'
            for key, (name, topic) in enumerate(TOPICS.items(), 1)
        ),
        data=b64encode(packed).decode(),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )


def _resource(name: str) -> str:
    return files("dctaxi.saved.figures").joinpath(name).read_text("utf-8")


def _text(text: str) -> str:
    return escape(printable(text))


def _tag(name: str, text: str, look: str = "") -> str:
    return f'<{name} class="{look}">{_text(text)}</{name}>' if look else f"<{name}>{_text(text)}</{name}>"


def _palette() -> Iterator[str]:
    """The figures are those of the SVG export, so the dark theme knows each colour by its light value."""
    for name, (light, dark) in COLOURS.items():
        yield f":root {{ --{name}: #{light} }} .dark {{ --{name}: #{dark} }}"
        yield from (f'[{paint}="#{light}"] {{ {paint}: var(--{name}) }}' for paint in ("fill", "stroke"))


def _landmarks(excerpt: Excerpt, still: Still) -> dict[str, object]:
    """What the address, the slider and the keys go by."""
    moment = still.frame.moment
    return {
        "address": f"step-{moment.step}" if moment.kind in ("start", "step") else f"request-{moment.request}",
        "request": moment.request,
        "endsPhase": not event_of(moment).steps_left,
        "endsRequest": excerpt.ledger.tape.served_at(moment) == moment.request,
    }


def _parts(excerpt: Excerpt, drawn: list[Still]) -> Iterator[dict[str, list[str]]]:
    ledger, progress = excerpt.ledger, excerpt.progress
    facts_of = solved_facts(ledger, MOST_SOLVED, progress)
    for done, still in enumerate(drawn):
        progress("explaining", done, len(drawn))
        facts = facts_of(still.frame.moment)
        yield {
            "heading": [_text(captions.heading(ledger, still.frame.moment))],
            "story": [_tag("p", sentence) for sentence in still.sentences],
            "tree": list(svg_element(still.tree)),
            "mountain": list(svg_element(still.mountain)) if still.mountain else [],
            "figures": list(_figures(excerpt, still)),
            **{name: list(_explanation(topic.explain(facts))) for name, topic in TOPICS.items()},
        }


def _figures(excerpt: Excerpt, still: Still) -> Iterator[str]:
    ledger = excerpt.ledger
    yield _tag("p", f"DoubleCoverage so far. {captions.small_print(ledger)}", "faint") + "<dl>"
    for what, value, colour in captions.totals(ledger, still.frame):
        yield f"<div>{_tag('dt', what)}{_tag('dd', value, colour)}</div>"
    rule, judged = captions.verdict(ledger, still.frame)
    yield "</dl>" + (_tag("p", f"{rule}:", "faint") + _judged(judged, "checked") if judged else "")


def _judged(judgement: Judgement, look: str = "") -> str:
    return _tag("p", str(judgement), f"{'holds' if judgement.holds else 'fails'} {look}")


def _explanation(found: Explanation) -> Iterator[str]:
    yield _tag("h3", found.question) + _tag("p", found.words)
    yield f'<div class="formula">{"".join(_tag("p", row) for row in found.formula)}</div>'
    for part in found.working:
        if isinstance(part, Sum):
            yield f"<table>{_tag('caption', part.heading) if part.heading else ''}"
            for what, value in [*part.terms, part.result]:
                yield f"<tr>{_tag('th', what)}{_tag('td', told(value))}</tr>"
            yield "</table>"
        elif isinstance(part, Judgement):
            yield _judged(part)
        else:  # Several lines are a table, set out with spaces.
            rows = part.split("\n")
            yield _tag("p", part) if len(rows) == 1 else f"<pre>{'<br>'.join(map(_text, rows))}</pre>"


def _requests(excerpt: Excerpt, drawn: list[Still]) -> Iterator[str]:
    """Inside the sections of the outline, each of which knows the requests that it spans."""
    tape, session = excerpt.ledger.tape, excerpt.ledger.tape.session
    last_moment = {still.frame.moment.request: number for number, still in enumerate(drawn)}
    for index, cost in zip(excerpt.requests, tape.costs(excerpt.requests), strict=True):
        number, request, sections = index + 1, session.requests[index], session.outline.around(index + 1)
        for section in sections:
            if number == max(section.first, excerpt.requests.start + 1):
                whole = "true" if (section.first, section.last) == (1, len(session.requests)) else ""
                span = f'data-first="{section.first}" data-last="{section.last}"'
                yield f'<details {span} data-whole="{whole}">'
                yield _tag("summary", in_words(section.label)) + _tag("small", section.note)
        yield f'<button data-request="{number}" data-moment="{last_moment[number]}">'
        yield _tag("b", f"{number:,}") + _tag("span", str(request)) + _tag("i", f"cost {short(cost, 13)}")
        yield _tag("small", request.note) + "</button>"
        yield from ("</details>" for each in sections if number == min(each.last, excerpt.requests.stop))

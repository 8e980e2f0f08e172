"""What is on a page, in words. The working of a figure is given only once no answer is open."""

from collections.abc import Iterable, Iterator

from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.lesson import PANELS, Page
from dctaxi.engine.course.quantities import FIGURES, filled, shown
from dctaxi.engine.course.reasons import working
from dctaxi.engine.words.glossary import WORDS


def meanings(names: Iterable[str]) -> dict[str, str]:
    """A glossary entry for several words answers to each, unless that word has an entry of its own."""
    every = {word: meaning for words in WORDS.values() for word, meaning in words.items()}
    entry_of = {part: word for word in every for part in word.split()} | {word: word for word in every}
    return {entry_of[name]: every[entry_of[name]] for name in names if name in entry_of}


def guide(page: Page, now: Attempt, lesson_words: Iterable[str], is_open: bool) -> Iterator[tuple[str, str]]:
    """Terms, each with what it means here."""
    names = [*(page.question.figures if page.question else ()), *(page.score if "score" in page.show else ())]
    if page.after and not is_open:
        yield "the question", filled(page.text, page.start)
    for name in dict.fromkeys(names):
        if not is_open and (parts := working(name, now)):
            yield f"why {shown(name, now)}", f"{FIGURES[name].label}: {parts}"
    words = [word for name in names for word in FIGURES[name].words.split()]
    yield from meanings([*words, *lesson_words]).items()
    yield from ((panel.capitalize(), PANELS[panel]) for panel in page.show if PANELS[panel])
    if now.session.has_adversary:
        yield from meanings(["◇"]).items()

"""The lesson's page as it stands, for the panels."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from dctaxi.engine.course.lesson import Page
    from dctaxi.engine.course.stage import Stage
    from dctaxi.engine.pictures.scene import Lit


class Teaching(NamedTuple):
    heading: str
    pages: tuple[int, int]
    """This page's number, and how many there are."""
    page: Page
    text: str
    outcome: str
    """Empty, "passed", "shown" if the answer was given away, or "repeated" if it was before."""
    answer: str
    feedback: str
    wrong: bool
    """Whether the feedback is about a wrong answer, and no hint."""
    offer: tuple[str, str] | None
    """The key of an open question, and what it does."""
    tables: dict[str, tuple[str, list[tuple[str, str]]]]
    """The title and the rows of each table beside the picture."""
    stage: Stage | None
    lit: Lit
    pointing: bool
    """Whether the learner needs the cursor."""
    ahead: bool
    """Whether an open question is about the event that comes next."""
    predicting: bool
    """Whether the screen must hide what comes next."""
    hides_the_rise: bool
    """Whether the mountain must hide what the last step did to the ground."""

"""Repeating the last requests, to see the long run."""

from functools import partial

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.model.laps import repeated
from dctaxi.engine.numbers import counted
from dctaxi.engine.online.score import likely_lap
from dctaxi.tui.app.dialogs import Item, Menu, Prompt
from dctaxi.tui.app.host import Host

USUAL_LAPS = 5


def offer(app: Host, length: int | None = None) -> None:
    debugger, session = app.debugger, app.debugger.session
    if not session.requests:
        raise DctaxiError("there is nothing to repeat yet; press s to issue a request")
    if not debugger.known.tape.complete:
        raise DctaxiError("the session is still being simulated; try again in a moment")
    size = length or likely_lap(debugger.known.tape)

    def repeat(laps: int) -> None:
        longer = repeated(session, size, laps)
        debugger.edit(longer, f"{counted(laps, 'more lap')}", (len(longer.requests), None))
        debugger.forget_comparison()
        debugger.say(f"Added {counted(laps, 'lap')} of {counted(size, 'request')}. The last one is scored.")

    items = [
        Item("*", f"Repeat it {USUAL_LAPS} times, so that it can settle", partial(repeat, USUAL_LAPS)),
        Item("1", "Repeat it once", partial(repeat, 1)),
        Item("m", "Mark another lap", partial(mark, app)),
    ]
    text = (
        "The long-run ratio is one more lap's cost, over what it adds to OPT.\nThe "
        f"lap, {counted(size, 'request')}: {some(session.requests[-size:], 8)}"
    )
    app.ask(Menu("Repeat a lap", text, items))


def mark(app: Host) -> None:
    session = app.debugger.session

    def accept(text: str) -> None:
        if not (text.strip().isdecimal() and len(text) < 10):
            raise DctaxiError(f"{brief(text)} is not a number of requests")
        repeated(session, int(text), 0)
        offer(app, int(text))

    options = [
        (str(size), some(session.requests[-size:], 8))
        for size in range(1, min(len(session.requests), 12) + 1)
    ]
    app.ask(Prompt("Mark a lap", "How many of the last requests make the lap?", accept, options=options))

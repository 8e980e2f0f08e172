"""Letting the machine work: the worst sequence, the challenge, shrinking and comparing."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from dctaxi.engine.debug.conditions import parse_condition
from dctaxi.engine.debug.shrink import shrink_under
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.game.worst_case import WorstCase, search_worst_case, worst_case
from dctaxi.engine.limits import TooManyStates
from dctaxi.engine.metrics.comparison import Comparison, compare
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.numbers import counted
from dctaxi.engine.online.algorithms.interface import Algorithm
from dctaxi.engine.online.algorithms.registry import BUILT_IN
from dctaxi.engine.progress import Progress
from dctaxi.engine.words.game_words import ratio_sentence, root_is_no_leaf
from dctaxi.tui.app.actions import debugging, filing
from dctaxi.tui.app.dialogs import Item, Menu, Prompt, Report
from dctaxi.tui.app.host import Host
from dctaxi.tui.debugger.challenge import Challenge
from dctaxi.tui.drawing.comparison_chart import comparison_lines
from dctaxi.tui.drawing.lines import Line

SEARCH_SECONDS = 10


class _Game(NamedTuple):
    algorithm: Algorithm
    leaves: bool
    rides: bool


def worst(app: Host) -> None:
    session, rival = app.debugger.session, app.debugger.view.rival
    kinds = {
        "a": ("rides and requests anywhere", False, True),
        "l": ("rides and requests at leaves only", True, True),
        "n": ("no rides (the k-server problem)", False, False),
    }

    def items(algorithm: Algorithm, keyed: Callable[[str], str]) -> list[Item]:
        return [
            Item(
                keyed(key),
                f"{algorithm.label}: {told}",
                partial(_solve, app, _Game(algorithm, leaves, rides)),
            )
            for key, (told, leaves, rides) in kinds.items()
        ]

    text = f"For this tree and {counted(session.k, 'taxi')}. Against whom, and what may the adversary do?"
    if warning := root_is_no_leaf(session.tree):
        text += f" Mind that {warning}."
    offered = items(BUILT_IN["double_coverage"], str.lower) + (items(rival, str.upper) if rival else [])
    app.ask(Menu("Find the worst sequence", text, offered))


def _solve(app: Host, game: _Game, exact: bool = True) -> None:
    tree, k = app.debugger.session.tree, app.debugger.session.k

    def work(progress: Progress) -> tuple[WorstCase, Session | None] | TooManyStates:
        solve = worst_case if exact else partial(search_worst_case, seconds=SEARCH_SECONDS)
        try:
            case = solve(tree, k, **game._asdict(), progress=progress)
        except TooManyStates as error:
            if not game.algorithm.can_be_searched:
                raise
            return error
        return case, None if case.randomised else case.witness(progress=progress)

    def done(result: tuple[WorstCase, Session | None] | TooManyStates) -> None:
        if isinstance(result, TooManyStates):
            offer = f"Search for {SEARCH_SECONDS} seconds, for a lower bound"
            search = Item("s", offer, partial(_solve, app, game, exact=False))
            app.ask(Menu("Too large to solve", f"No exact ratio: {result}.", [search]))
        else:
            _open_witness(app, *result)

    app.start_task("exploring states", work, done)


def _open_witness(app: Host, case: WorstCase, witness: Session | None) -> None:
    def switch(witness: Session) -> None:
        app.debugger.load(witness, None, "open the worst sequence")
        app.debugger.say(ratio_sentence(case))

    if witness is None:
        app.debugger.say(f"{ratio_sentence(case)} No one sequence shows it.")
    else:
        filing.once_safe(app, "Open the worst sequence", partial(switch, witness))


def challenge(app: Host) -> None:
    debugger, session = app.debugger, app.debugger.session
    if debugger.challenge:
        debugger.challenge = None
        return

    def begin(case: WorstCase) -> None:
        empty = Session(session.tree, session.taxis, title="challenge", analysis="tree")
        debugger.load(empty, None, "start the challenge")
        debugger.challenge = Challenge(case)

    def solved(case: WorstCase) -> None:
        filing.once_safe(app, "Start the challenge, with no requests", partial(begin, case))

    def solve(progress: Progress) -> WorstCase:
        return worst_case(session.tree, session.k, progress=progress)

    app.start_task("finding DoubleCoverage's ratio", solve, solved)


def hint(app: Host) -> None:
    debugger, game = app.debugger, app.debugger.challenge
    if game is None:
        raise DctaxiError("hints belong to the challenge; press Y to start it")

    def tell(request: Request | None) -> None:
        if request is None:
            return debugger.say("No sequence costs DoubleCoverage anything in the long run here.")
        debugger.playback.seek(len(debugger.session.requests))
        debugger.point_at(request.end)
        debugger.selection = debugger.selection.with_pickup(request.at if request.is_ride else None)
        return debugger.say(f"Hint: {'ride' if request.is_ride else 'request'} {request}. Enter plays it.")

    session = debugger.session
    app.start_task("thinking", lambda _: game.next_request(session), tell)


def shrink(app: Host) -> None:
    debugger = app.debugger

    def done(small: Session) -> None:
        def switch() -> None:
            debugger.load(small, None, "shrink", saved=False)
            requests, taxis = counted(len(small.requests), "request"), counted(small.k, "taxi")
            sizes = f"{requests}, {taxis}, {counted(len(small.tree), 'vertex', 'vertices')}"
            debugger.say(f"Shrunk to {sizes}. Press c to run to the condition, or u for the original.")

        filing.once_safe(app, "Open the shrunk session", switch)

    def accept(text: str) -> None:
        parse_condition(text)
        work = partial(shrink_under, debugger.session, text.strip(), debugger.choice)
        app.start_task("shrinking", work, done)

    text = f"Make the session as small as it goes while this still holds somewhere.\n{debugging.WORDS}"
    app.ask(Prompt("Shrink", text, accept, options=debugging.EXAMPLES))


def side_by_side(app: Host) -> None:
    session = app.debugger.session
    if not session.requests:
        raise DctaxiError("there is nothing to compare yet; press s to issue a request")

    def show(result: Comparison) -> None:
        def lines(width: int, height: int) -> list[Line]:
            around_the_chart = len(comparison_lines(result, width, 2)) - 2
            return comparison_lines(result, width, max(height - around_the_chart, 4))

        app.ask(Report("Algorithms side by side" + (", in the real metric" if result.real else ""), lines))

    chosen = list(dict.fromkeys(filter(None, [app.debugger.own_rule, app.debugger.view.rival])))
    app.start_task("comparing", lambda report: compare(session, algorithms=chosen, progress=report), show)


def rival(app: Host) -> None:
    debugger = app.debugger

    def choose(algorithm: Algorithm | None) -> None:
        debugger.view = debugger.view._replace(rival=algorithm)
        if algorithm and algorithm.remark and debugger.playback.position:  # At the start, Notes has it.
            debugger.say(algorithm.remark)

    offered = dict.fromkeys([debugger.own_rule, *BUILT_IN.values()])
    others = [algorithm for algorithm in offered if algorithm and algorithm.name != "double_coverage"]
    items = [
        Item(str(number), f"{other.label}: {other.gist}", partial(choose, other))
        for number, other in enumerate(others, 1)
    ]
    text = (
        "Its taxis {1} drive beside DoubleCoverage's [1], on the same requests. "
        "Start dctaxi with --algorithm for a rule of your own."
    )
    app.ask(Menu("A rival", text, [*items, Item("n", "None", partial(choose, None))]))

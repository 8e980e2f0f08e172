"""Letting the machine work: the worst sequence, the challenge, shrinking and comparing."""

from functools import partial

from dctaxi.engine.debug.conditions import parse_condition
from dctaxi.engine.debug.shrink import shrink_under
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.game.worst_case import TooManyStates, WorstCase, search_worst_case, worst_case
from dctaxi.engine.metrics.comparison import Comparison, compare
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.numbers import counted
from dctaxi.engine.online.algorithms.interface import Algorithm
from dctaxi.engine.online.algorithms.registry import BUILT_IN
from dctaxi.engine.progress import Progress
from dctaxi.tui.app.actions import debugging, filing
from dctaxi.tui.app.dialogs import Item, Menu, Prompt, Report
from dctaxi.tui.app.host import Host
from dctaxi.tui.debugger.challenge import Challenge
from dctaxi.tui.drawing.comparison_chart import comparison_lines
from dctaxi.tui.drawing.lines import Line

SEARCH_SECONDS = 10


def worst(app: Host) -> None:
    tree, k = app.debugger.session.tree, app.debugger.session.k

    def work(leaves: bool, rides: bool, exact: bool, progress: Progress) -> tuple[WorstCase, Session] | str:
        solve = worst_case if exact else partial(search_worst_case, seconds=SEARCH_SECONDS)
        try:
            case = solve(tree, k, leaves=leaves, rides=rides, progress=progress)
        except TooManyStates as error:
            return str(error)
        return case, case.witness(progress=progress)

    def done(leaves: bool, rides: bool, result: tuple[WorstCase, Session] | str) -> None:
        if isinstance(result, str):
            search = Item(
                "s",
                f"Search for {SEARCH_SECONDS} seconds, for a lower bound",
                partial(start, leaves, rides, False),
            )
            app.ask(Menu("Too large to solve", f"No exact ratio: {result}.", [search]))
            return
        case, witness = result

        def switch() -> None:
            app.debugger.load(witness, None, "open the worst sequence")
            app.debugger.say(
                f"The ratio on this tree is {'exactly' if case.exact else 'at least'} {case.ratio}."
            )

        filing.once_safe(app, "Open the worst sequence", switch)

    def start(leaves: bool, rides: bool, exact: bool = True) -> None:
        app.start_task("exploring states", partial(work, leaves, rides, exact), partial(done, leaves, rides))

    items = [
        Item("a", "Rides and requests anywhere", partial(start, False, True)),
        Item("l", "Rides and requests at leaves only", partial(start, True, True)),
        Item("n", "No rides: the k-server problem", partial(start, False, False)),
    ]
    app.ask(
        Menu(
            "Find the worst sequence",
            f"For this tree and {counted(k, 'taxi')}. What may the adversary do?",
            items,
        )
    )


def challenge(app: Host) -> None:
    debugger, session = app.debugger, app.debugger.session
    if debugger.challenge:
        debugger.challenge = None
        return

    def begin(case: WorstCase) -> None:
        debugger.load(
            Session(session.tree, session.taxis, title="challenge", analysis="tree"),
            None,
            "start the challenge",
        )
        debugger.challenge = Challenge(case)

    def solved(case: WorstCase) -> None:
        filing.once_safe(app, "Start the challenge, with no requests", partial(begin, case))

    app.start_task(
        "finding the best ratio", lambda report: worst_case(session.tree, session.k, progress=report), solved
    )


def hint(app: Host) -> None:
    debugger, game = app.debugger, app.debugger.challenge
    if game is None:
        raise DctaxiError("hints belong to the challenge; press Y to start it")

    def tell(request: Request | None) -> None:
        if request is None:
            return debugger.say("No sequence gains anything in the long run here.")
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
            sizes = [
                counted(len(small.requests), "request"),
                counted(small.k, "taxi"),
                counted(len(small.tree), "vertex", "vertices"),
            ]
            debugger.say(
                f"Shrunk to {', '.join(sizes)}. Press c to run to the condition, or u for the original."
            )

        filing.once_safe(app, "Open the shrunk session", switch)

    def accept(text: str) -> None:
        parse_condition(text)
        app.start_task(
            "shrinking", partial(shrink_under, debugger.session, text.strip(), debugger.choice), done
        )

    text = f"Make the session as small as it goes while this still holds somewhere.\n{debugging.WORDS}"
    app.ask(Prompt("Shrink", text, accept, options=debugging.EXAMPLES))


def side_by_side(app: Host) -> None:
    session = app.debugger.session
    if not session.requests:
        raise DctaxiError("there is nothing to compare yet; press s to issue a request")

    def show(result: Comparison) -> None:
        def lines(width: int, height: int) -> list[Line]:
            return comparison_lines(
                result, width, max(height - len(comparison_lines(result, width, 2)) + 2, 4)
            )

        app.ask(Report("Algorithms side by side" + (", in the real metric" if result.real else ""), lines))

    app.start_task("comparing", lambda report: compare(session, progress=report), show)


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

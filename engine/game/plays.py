"""The adversary's game on one tree, one play at a time."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from dctaxi.engine.errors import AlgorithmError, some
from dctaxi.engine.game.states import Layout, Spots, State
from dctaxi.engine.model.tree import Point, Tree, preorder
from dctaxi.engine.numbers import Exact
from dctaxi.engine.online.algorithms.double_coverage import DoubleCoverage
from dctaxi.engine.online.algorithms.interface import Algorithm, moving_cost
from dctaxi.engine.online.phases import Fleet
from dctaxi.engine.solvers.symmetry import Symmetry


class Play(NamedTuple):
    kind: str
    """One of request, move, lift and drop."""
    start: int
    goal: int
    cost: int
    """What the algorithm pays or, if negative, what the adversary pays."""
    state: State


class Answer(NamedTuple):
    """One way for the algorithm to serve a request."""

    probability: Exact
    online: Spots
    memory: int
    server: int
    cost: int


class MetChance(Exception):
    """A rule that was taken for deterministic left a choice to chance."""


def _replaced(spots: Spots, old: int, new: int) -> Spots:
    place = spots.index(old)
    return (*spots[:place], new, *spots[place + 1 :])


class Game:
    def __init__(
        self, tree: Tree, k: int, algorithm: Algorithm, leaves: bool, rides: bool, merge: bool = True
    ) -> None:
        self.tree, self.k, self.algorithm, self.leaves, self.rides = tree, k, algorithm, leaves, rides
        self.is_double_coverage = isinstance(algorithm, DoubleCoverage)
        self.carries_freely = self.is_double_coverage and rides
        """Whether all states where the fleets agree lead to each other at no cost."""
        self.merge, self.has_drawn = merge, False
        self.rests_on_a_mark = algorithm.symmetric and not algorithm.is_built_in
        self.symmetry = Symmetry(preorder(tree), merge and algorithm.symmetric)
        self.order = order = self.symmetry.order
        self.places = [vertex for vertex, below in enumerate(order.children) if not (leaves and below)]
        self.layout = Layout(self.symmetry, k, algorithm.symmetric, not algorithm.memoryless)
        self.answered: dict[tuple[Spots, int, int], list[Answer]] = {}
        self.memories: list[Any] = [None]
        self._memory_numbers: dict[Any, int] = {None: 0}

    def spot(self, point: Point) -> int:
        return self.order.number[point.vertex] + len(self.order) * point.above

    def point(self, spot: int) -> Point:
        above, vertex = divmod(spot, len(self.order))
        return Point(self.order.names[vertex], above)

    def matched(self, taxis: Sequence[str]) -> State:
        vertices = [self.order.number[name] for name in taxis]
        return self.layout.state(vertices, vertices)

    def next_to(self, vertex: int) -> list[int]:
        """Where one move may lead. With `leaves` that is any leaf, the vertex itself included."""
        if self.leaves:
            return self.places
        children = self.order.children[vertex]
        return [self.order.parent[vertex], *children] if vertex else children

    def request(self, state: State, vertex: int, answer: Answer | None = None) -> Play:
        _, online, memory, _, cost = answer or self.answer(state.online, state.memory, vertex)
        return Play("request", vertex, vertex, cost, self.layout.state(online, state.offline, memory))

    def move(self, state: State, start: int, goal: int) -> Play:
        after = self.layout.state(state.online, _replaced(state.offline, start, goal), state.memory)
        return Play("move", start, goal, -self.order.distance(start, goal), after)

    def lift(self, state: State, vertex: int, answer: Answer | None = None) -> Play:
        """A ride's pickup. A rule may move its taxis even if one is waiting there."""
        _, online, memory, server, cost = answer or self.answer(state.online, state.memory, vertex)
        online = (*online[:server], self.layout.aloft, *online[server + 1 :])
        after = self.layout.state(online, _replaced(state.offline, vertex, self.layout.aloft), memory)
        return Play("lift", vertex, vertex, cost, after)

    def drop(self, state: State, vertex: int) -> Play:
        aloft = self.layout.aloft
        online, offline = _replaced(state.online, aloft, vertex), _replaced(state.offline, aloft, vertex)
        return Play("drop", vertex, vertex, 0, self.layout.state(online, offline, state.memory))

    def again(self, state: State, play: Play) -> Play:
        """The same play, from another state with the same offline taxis."""
        if play.kind == "move":
            return self.move(state, play.start, play.goal)
        if play.kind == "drop":
            return self.drop(state, play.goal)
        return self.lift(state, play.goal) if play.kind == "lift" else self.request(state, play.goal)

    def way_home(self, state: State, home: State) -> Iterator[Play]:
        """To a state where the fleets agree. Stops short if the taxis do not settle soon."""
        wanted = Counter(home.offline)
        for _ in range(40 * self.k):
            if uncovered := state.uncovered:
                play = self.request(state, uncovered[0])
            elif (found := Counter(state.offline)) == wanted:
                return
            elif self.rides:
                yield (lift := self.lift(state, min(found - wanted)))
                play = self.drop(lift.state, min(wanted - found))
            else:
                play = self.move(state, min(found - wanted), min(wanted - found))
            yield play
            state = play.state

    def play_like(self, state: State, cost: int, target: State) -> Play:
        """A play at that cost to a state like the target. Of twins that would do, it takes the first."""
        plays = [play for play in self._plays_towards(state, cost, target) if play.cost == cost]
        if len(plays) == 1 and self.is_double_coverage:
            return plays[0]
        rows = self.layout.rows([target, *(play.state for play in plays)])
        wanted, *forms = self.layout.forms(rows).tolist()
        if wanted not in forms:
            raise self._not_symmetric("it answers differently in two states that look alike")
        place: int = forms.index(wanted)
        return plays[place]

    def _plays_towards(self, state: State, cost: int, target: State) -> Iterator[Play]:
        starts = dict.fromkeys(state.offline)
        if state.is_lifted:
            yield from (self.drop(state, goal) for goal in self._goals(state, target))
        elif cost < 0:
            goals = self._goals(state, target)
            yield from (self.move(state, start, goal) for goal in goals for start in starts)
        else:
            play = self.lift if target.is_lifted else self.request
            yield from (play(state, vertex) for vertex in starts)

    def _goals(self, state: State, target: State) -> list[int]:
        """The vertices where an offline taxi could arrive to make the state like the target."""
        orbit, parent, occupied = self.symmetry.orbit, self.order.parent, {0}
        for spot in (*state.online, *state.offline):
            vertex = spot % len(self.order)
            while vertex not in occupied:
                occupied.add(vertex)
                vertex = parent[vertex]
        before, after = (Counter(orbit[v] for v in side.offline if v >= 0) for side in (state, target))
        return [goal for new in after - before or after for goal in self.symmetry.fresh_copies(new, occupied)]

    def answer(self, online: Spots, memory: int, pickup: int) -> Answer:
        """A deterministic algorithm's. Raises MetChance."""
        if self.is_double_coverage:
            after, cost = (online, 0) if pickup in online else self._double_coverage(online, pickup)
            return Answer(1, after, 0, after.index(pickup), cost)
        only, *others = self.answers(online, memory, pickup)
        if others:
            self.has_drawn = True
            raise MetChance
        return only

    def answers(self, online: Spots, memory: int, pickup: int) -> list[Answer]:
        is_new, answers = (online, memory, pickup) not in self.answered, self._ask(online, memory, pickup)
        if is_new and self.rests_on_a_mark:  # This catches the usual tie-breaks.
            self.check_image(online, pickup, online[::-1], self.symmetry.mirrored)
        return answers

    def _double_coverage(self, online: Spots, pickup: int) -> tuple[Spots, int]:
        """The same as `_ask`, without the cost of names and distances."""
        order, size = self.order, len(self.order)
        fleet = Fleet(order, [order.point[spot % size] - spot // size for spot in online])
        phases = fleet.serve(0, pickup, pickup)
        cost = sum(steps * (len(ups) + (1 if down else 0)) for _, steps, ups, down in phases)
        edges = ((order.edge_of(point), point) for point in fleet.points)
        return tuple([edge + size * (order.point[edge] - point) for edge, point in edges]), cost

    def _ask(self, online: Spots, memory: int, pickup: int) -> list[Answer]:
        if (online, memory, pickup) not in self.answered:
            before, name = tuple(map(self.point, online)), self.order.names[pickup]
            self.answered[online, memory, pickup] = [
                Answer(
                    outcome.probability,
                    tuple(map(self.spot, outcome.taxis)),
                    self._memory_number(outcome.memory),
                    outcome.server(name),
                    int(moving_cost(self.tree, before, outcome.taxis)),
                )
                for outcome in self.algorithm.outcomes(self.tree, before, name, self.memories[memory])
            ]
        return self.answered[online, memory, pickup]

    def _memory_number(self, memory: Any) -> int:
        number = self._memory_numbers.setdefault(memory, len(self.memories))
        if number == len(self.memories):
            self.memories.append(memory)
        return number

    def check_image(
        self, online: Spots, pickup: int, renumbered: Spots, image: Callable[[int], int]
    ) -> tuple[Spots, int]:
        """Ask about the image of a question under a symmetry, and return that. The answers must be alike."""
        other, other_pickup = tuple(map(image, renumbered)), image(pickup)
        chances: defaultdict[tuple[int, ...], Exact] = defaultdict(int)
        for answer in self._ask(online, 0, pickup):
            chances[answer.cost, *sorted(map(image, answer.online))] += answer.probability
        for answer in self._ask(other, 0, other_pickup):
            chances[answer.cost, *sorted(answer.online)] -= answer.probability
        if any(chances.values()):
            first, second = (
                f"the request {self.point(goal)} with the taxis at {some(map(self.point, taxis), 8)}"
                for taxis, goal in ((online, pickup), (other, other_pickup))
            )
            evidence = f"on {first}, it favours a taxi's number or a vertex's name"
            raise self._not_symmetric(evidence if first == second else f"{evidence}, as {second} shows")
        return other, other_pickup

    def _not_symmetric(self, evidence: str) -> AlgorithmError:
        name = self.algorithm.name
        return AlgorithmError(f"your rule {name} is not symmetric: {evidence}; remove `symmetric = True`")

"""The fast forms of the paper's two potentials, with their changes over a phase, and the user's own Ψ."""

from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from numbers import Rational

from dctaxi.engine.errors import PotentialError, brief, some, users_fault
from dctaxi.engine.model.tree import Point, Tree, decode, preorder
from dctaxi.engine.numbers import Exact, simplest
from dctaxi.engine.online.phases import Phase, advance
from dctaxi.engine.paper.s4_hsts import small_subsets

PotentialFunction = Callable[[Tree, tuple[Point, ...]], Exact]
Changes = Sequence[tuple[int, Exact]]
"""ΔΨ over a phase, as runs of (small steps, change in each)."""


class Potential(ABC):
    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self._order = preorder(tree)

    @abstractmethod
    def value(self, points: Sequence[int]) -> Exact:
        """Ψ, from its definition."""

    @abstractmethod
    def changes(self, start: Sequence[int], phases: Sequence[Phase]) -> Iterator[Changes]:
        """ΔΨ for each of consecutive phases. The proof checks their sum against `value`."""


class NoPotential(Potential):
    """§5 needs none."""

    def value(self, points: Sequence[int]) -> int:
        return 0

    def changes(self, start: Sequence[int], phases: Sequence[Phase]) -> Iterator[Changes]:
        return iter([((steps or 1, 0),) for _, steps, _, _ in phases])


class ServerPotential(Potential):
    """§4.2: minus the sum, over pairs of taxis, of the weighted depth of their lowest common ancestor."""

    def value(self, points: Sequence[int]) -> int:
        # In preorder, a pair meets at the least depth at which neighbours between them meet.
        total = running = 0
        stack: list[tuple[int, int]] = []
        for first, second in pairwise(sorted(points)):
            depth, pairs = self._order.meeting_depth(first, second), 1
            while stack and stack[-1][0] >= depth:
                deeper, count = stack.pop()
                running, pairs = running - deeper * count, pairs + count
            stack.append((depth, pairs))
            running += depth * pairs
            total += running
        return -total

    def changes(self, start: Sequence[int], phases: Sequence[Phase]) -> Iterator[Changes]:
        order, points, ranked = self._order, list(start), sorted(start)
        for phase in phases:
            _, steps, ups, down = phase
            # A taxi that climbs parts from each taxi below it; one that descends joins them.
            change = 0
            for unit, _, edge in ups:
                change += bisect_right(ranked, order.last[edge]) - bisect_left(ranked, unit) - 1
            if down:
                unit, taxi, edge = down
                if steps:
                    change -= bisect_right(ranked, order.last[edge]) - bisect_left(ranked, unit)
                elif unit != points[taxi]:
                    change = self._jump(points, taxi, unit)
            yield ((steps or 1, change),)
            movers = [*ups, down] if down else ups
            for _, taxi, _ in movers:
                del ranked[bisect_left(ranked, points[taxi])]
            advance(order, points, phase, steps)
            for _, taxi, _ in movers:
                insort(ranked, points[taxi])

    def _jump(self, points: list[int], taxi: int, goal: int) -> int:
        meet = self._order.meeting_depth
        others = points[:taxi] + points[taxi + 1 :]
        return sum(meet(points[taxi], other) - meet(goal, other) for other in others)


class HstPotential(Potential):
    """Equation (16): Σ_i Σ_ℓ c(i,ℓ) · max(α_ℓ, min(h_i, α_ℓ+1)), the taxis sorted by height."""

    def __init__(self, tree: Tree, k: int) -> None:
        super().__init__(tree)
        self._k = k
        self._alpha = [0, *accumulate(reversed(tree.level_lengths or ()))]

    @cached_property
    def _on_the_ground(self) -> int:
        """Ψ with every taxi at a leaf. From ℓ = k on, c(i,ℓ) no longer changes."""
        k, floors = self._k, self._alpha[:-1]
        weights = [*enumerate(floors[:k]), (k, sum(floors[k:]))]
        return sum(small_subsets(i, layer) * weight for layer, weight in weights if weight for i in range(k))

    def value(self, points: Sequence[int]) -> int:
        alpha, total = self._alpha, self._on_the_ground
        for i, height in enumerate(sorted(map(self._height, points))):
            layer = 0
            while alpha[layer] < height and layer < i:
                total += small_subsets(i, layer) * (min(height, alpha[layer + 1]) - alpha[layer])
                layer += 1
            total += small_subsets(i, layer) * max(height - alpha[layer], 0)
        return total

    def _height(self, point: int) -> int:
        return self._alpha[-1] - self._order.depth_of(point)

    def changes(self, start: Sequence[int], phases: Sequence[Phase]) -> Iterator[Changes]:
        heights = list(map(self._height, start))
        still, depth, level = sorted(heights), self.tree.depth, self._order.level
        points = list(start)
        for phase in phases:
            _, steps, ups, down = phase
            movers = sorted([(heights[taxi], depth - level[edge], 1, taxi) for _, taxi, edge in ups])
            if down:
                unit, lowered, edge = down
                movers.append((heights[lowered], depth - level[edge], -1, lowered))
            for height, *_ in movers:
                del still[bisect_left(still, height)]
            if steps:
                yield list(_equation_17(movers, still, steps))
                advance(self._order, points, phase, steps)
            else:
                yield ((1, self._jump(points, lowered, unit)),)
            for height, _, direction, taxi in movers:
                heights[taxi] = height + direction * steps if steps else self._height(points[taxi])
                insort(still, heights[taxi])

    def _jump(self, points: list[int], taxi: int, goal: int) -> int:
        before = None if self._height(points[taxi]) == self._height(goal) else self.value(points)
        points[taxi] = goal
        return 0 if before is None else self.value(points) - before


def _equation_17(
    movers: list[tuple[int, int, int, int]], still: list[int], steps: int
) -> Iterator[tuple[int, int]]:
    """ΔΨ = Σ_U c(i,ℓ_i) − Σ_B c(j,ℓ_j). A mover's rank changes as it passes a taxi that stands still."""
    done = 0
    while done < steps:
        count, change = steps - done, 0
        for lower_movers, (start, layer, direction, _) in enumerate(movers):
            height = start + direction * done
            lower = bisect_right(still, height) if direction > 0 else bisect_left(still, height)
            change += direction * small_subsets(lower + lower_movers, layer)
            ahead = lower if direction > 0 else lower - 1
            if 0 <= ahead < len(still):
                count = min(count, abs(still[ahead] - height))
        yield count, change
        done += count


class UserPotential(Potential):
    """A function of the tree and the taxis' points, called at every small step."""

    def __init__(self, tree: Tree, function: PotentialFunction) -> None:
        super().__init__(tree)
        self._function = function
        self._value = lru_cache(maxsize=1 << 18)(self._call)

    def value(self, points: Sequence[int]) -> Exact:
        return self._value(tuple(points))

    def _call(self, points: tuple[int, ...]) -> Exact:
        return users_value(self._function, self.tree, tuple(decode(self._order, point) for point in points))

    def __reduce__(self) -> tuple[object, ...]:
        return UserPotential, (self.tree, self._function)  # The cache does not pickle.

    def changes(self, start: Sequence[int], phases: Sequence[Phase]) -> Iterator[Changes]:
        points = list(start)
        for phase in phases:
            _, steps, _, _ = phase
            values = [self.value(points)]
            for done in range(1, steps + 1) if steps else [0]:
                advance(self._order, points, phase, done)
                values.append(self.value(points))
            yield [(1, after - before) for before, after in pairwise(values)]


def users_value(function: Callable[..., object], tree: Tree, *fleets: tuple[Point, ...]) -> Exact:
    """What a user's potential says of one fleet or two. Raises PotentialError unless that is exact."""
    try:
        result = function(tree, *fleets)
    except (Exception, SystemExit) as error:
        raise PotentialError(f"your potential failed {_where(fleets)}: {users_fault(error)}") from error
    if type(result) is int:
        return result
    if isinstance(result, Rational):
        return simplest(Fraction(int(result.numerator), int(result.denominator)))
    if isinstance(result, float) and result.is_integer():
        return int(result)
    raise PotentialError(
        f"your potential returned {brief(result)} {_where(fleets)}; "
        "return an int or a fractions.Fraction, so that every check is exact"
    )


def _where(fleets: Sequence[tuple[Point, ...]]) -> str:
    return "with the taxis at " + " and the offline ones at ".join(some(taxis, 8) for taxis in fleets)

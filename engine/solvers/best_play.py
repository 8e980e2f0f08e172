"""The best deterministic algorithm on a tree, as the winner of a duel on work functions.

A state is taken during a ride: a work function, and the rest of the algorithm's taxis. The adversary names
the drop-off and the next pickup, and pays the rise of OPT. The algorithm picks the taxi that serves; it loses
nothing by moving no other. Two starts differ by a constant in cost, so all states have one value.
"""

from collections.abc import Sequence

import numpy as np

from dctaxi.engine.limits import MAX_STATES, TooManyStates
from dctaxi.engine.model.tree import Tree, preorder
from dctaxi.engine.progress import Progress
from dctaxi.engine.solvers.duels import Duel, solve_duel
from dctaxi.engine.solvers.numbering import Numbering
from dctaxi.engine.solvers.symmetry import Array, Symmetry
from dctaxi.engine.solvers.work_tables import WorkTables, rest_count

NUMBERS_PER_BATCH = 1 << 20
STATES_PER_ROUND = 2_500
"""A round of exploring, however small, takes as long as so many states. Long edges need many rounds."""
ANSWERS_PER_STATE = 4


class BestPlay:
    """Work functions go by their numbers. Without rides, each also holds the last pickup, to drop at."""

    def __init__(
        self, tree: Tree, k: int, leaves: bool, rides: bool, merge: bool, max_states: int, progress: Progress
    ) -> None:
        places = tree.leaves if leaves else tree.vertices
        self._rides, self._rests = rides, rest_count(len(places), k)
        self._drops = len(places) if rides else 1
        # Work functions are listed before any are merged, so they get the full cap even in a quick game.
        self._room, self._size = max(max_states, MAX_STATES), self._drops * max(self._rests, len(places))
        self._check_room(self._rests * len(places) * max(self._rests * k, len(places)))
        self.tables = WorkTables(tree.distance, places, k)
        self._functions = Numbering(self._rests + 1, self.tables.lengths.dtype)
        self._next, self._rise = self._explore(progress)
        like = self._first_alike(Symmetry(preorder(tree), merge), progress)
        firsts = np.flatnonzero(like == np.arange(len(like)))
        self.states, self._node = len(firsts), firsts.searchsorted(like).astype(np.int32)
        if self.states > max_states:
            raise TooManyStates(f"the game has over {max_states:,} states: it has {self.states:,}")
        self._check_room(self.states * self._drops * len(places) * k // ANSWERS_PER_STATE)
        self._duel = self._duel_from(firsts)
        self.value = solve_duel(self._duel, progress)

    def _check_room(self, size: int) -> None:
        if size > self._room:
            raise TooManyStates(f"the game has too many work functions for the cap of {self._room:,} states")

    def _numbers(self, functions: Array, pickup: Array | int) -> Array:
        rows = np.zeros((len(functions), self._rests + 1), functions.dtype)
        rows[:, :-1], rows[:, -1] = functions, 0 if self._rides else pickup
        return self._functions.number(rows)

    def _dropoffs(self, rows: Array) -> Array:
        """[function, drop], where a single row stands for all."""
        return np.arange(self._drops)[None] if self._rides else rows[:, -1:].astype(np.intp)

    def _explore(self, progress: Progress) -> tuple[Array, Array]:
        """From every start: for each [function, drop, pickup], the next function and the rise of OPT."""
        tables, places = self.tables, range(len(self.tables.places))
        starts = np.array([tables.start(rest) for rest in range(self._rests)])
        self._starts = np.array([self._numbers(starts, place) for place in places])
        batch = NUMBERS_PER_BATCH // (self._size * (len(tables.members) + 1)) + 1
        done, nexts, rises = 0, [], []
        while len(rows := self._functions.rows[done : done + batch]):
            progress("listing work functions", done, 0)
            found = [tables.after(rows[:, None, :-1], self._dropoffs(rows), pickup) for pickup in places]
            numbers = [self._numbers(after.reshape(-1, self._rests), s) for s, (after, _) in enumerate(found)]
            nexts.append(np.stack(numbers, axis=-1).reshape(len(rows), self._drops, -1))
            rises.append(np.stack([rise for _, rise in found], axis=-1))
            done += len(rows)
            self._check_room(max(len(self._functions) * self._size, len(nexts) * STATES_PER_ROUND))
        return np.concatenate(nexts), np.concatenate(rises)

    def _first_alike(self, symmetry: Symmetry, progress: Progress) -> Array:
        """For each state, function · rests + rest, the first that swaps of twins lead to."""
        tables, rows, order, swaps = self.tables, self._functions.rows, symmetry.order, []
        for twin in symmetry.later_twins:
            progress("merging states", 0, 0)
            images = (symmetry.swapped(twin, order.number[name]) for name in tables.places)
            place = np.array([tables.place[order.names[image]] for image in images])
            rest = np.array([tables.rest(members) for members in place[tables.members.T].tolist()])
            swaps.append((self._numbers(rows[:, rest], place[rows[:, -1].astype(np.intp)]), rest))
        before, like = None, np.arange(len(rows) * self._rests, dtype=np.int32).reshape(len(rows), -1)
        while before is None or (like != before).any():
            before = like
            for function, rest in swaps:
                progress("merging states", 0, 0)
                like = np.minimum(like, like[function][:, rest])
        return like.ravel()

    def _duel_from(self, states: Array) -> Duel:
        """The answers are the taxis of the rest, and then the one at the drop-off."""
        tables, (function, rest) = self.tables, np.divmod(states, self._rests)
        dropoff, rest = np.broadcast_arrays(self._dropoffs(self._functions.rows[function]), rest[:, None])
        servers = np.concatenate([tables.members[:, rest], dropoff[None]])
        staying = np.concatenate([tables.exchanged(rest, dropoff), rest[None]])
        target = self._node.reshape(-1, self._rests)[self._next[function], staying[..., None]]
        shape = len(servers), len(states), -1
        rise = self._rise[function].reshape(len(states), -1)
        return Duel(rise, tables.lengths[servers].reshape(shape), target.reshape(shape))

    def start(self, fleet: Sequence[int]) -> int:
        """The work function before any request, as if taxi 0 had just been dropped where it is."""
        return int(self._starts[fleet[0], self.tables.rest(fleet[1:])])

    def serve(self, function: int, fleet: Sequence[int], last: int, pickup: int) -> tuple[int, int]:
        """The next function, and the taxi with the least drive + Φ after it: of several, the nearest."""
        function = int(self._next[function, fleet[last] if self._rides else 0, pickup])
        drives = self.tables.lengths[fleet, pickup].tolist()
        nodes = self._node[[function * self._rests + rest for rest in self.tables.rests_of(fleet)]]
        potentials, q = self.value.potential[nodes].tolist(), self.value.ratio.denominator
        scores = [(q * drive + after, drive) for drive, after in zip(drives, potentials, strict=True)]
        return function, scores.index(min(scores))

    def attack(self, function: int, others: Sequence[int]) -> tuple[int, int]:
        """The adversary's (drop-off, pickup): a move with the rise and the answers of its strategy's."""
        state = function * self._rests + self.tables.rest(others)

        def effect(duel: Duel, state: int, move: int) -> object:
            answers = zip(duel.drive[:, state, move], duel.target[:, state, move], strict=True)
            return duel.rise[state, move], sorted(answers)

        here, node = self._duel_from(np.array([state])), self._node[state]
        wanted = effect(self._duel, node, self.value.moves[node])
        move = next(move for move in range(here.rise.size) if effect(here, 0, move) == wanted)
        drop, pickup = divmod(move, len(self.tables.places))
        return int(self._dropoffs(self._functions.rows[[function]])[0, drop]), pickup

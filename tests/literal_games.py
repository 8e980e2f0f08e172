"""The games of the best algorithm, of memory and of chance, as their definitions read. For tiny trees."""

from copy import deepcopy
from functools import cache
from itertools import combinations_with_replacement, permutations, product
from math import inf

from scipy.optimize import linprog
from scipy.sparse import dok_array

from dctaxi.engine import Point


def trips(places, rides):
    return list(product(places, places)) if rides else [(place, place) for place in places]


def swapped(fleet, taxi, place):
    return tuple(sorted([*fleet[:taxi], place, *fleet[taxi + 1 :]]))


def work_function_game(tree, k, leaves, rides, only_work_function=False):
    """For each (work function, fleet) and each request: (the rise of OPT, [(drive, the next state)])."""
    places, d = sorted(tree.leaves if leaves else tree.vertices), cache(tree.distance)
    fleets = list(combinations_with_replacement(places, k))
    start = tuple(min(sum(map(d, fleets[0], order)) for order in permutations(fleet)) for fleet in fleets)
    queue, game = [(start, fleets[0])], {}

    @cache
    def after(values, s, t):
        w = dict(zip(fleets, values, strict=True))
        new = [min(w[swapped(X, i, s)] + d(t, x) for i, x in enumerate(X)) for X in fleets]
        return tuple(value - min(new) for value in new), min(new)

    for values, fleet in queue:
        if (values, fleet) in game:
            continue
        moves = game[values, fleet] = []
        for s, t in trips(places, rides):
            (following, rise), taxis = after(values, s, t), range(k)
            if only_work_function:
                scores = [values[fleets.index(swapped(fleet, i, s))] + d(fleet[i], s) for i in taxis]
                taxis = [i for i in taxis if scores[i] == min(scores)]
            moves.append((rise, [(d(fleet[i], s), (following, swapped(fleet, i, t))) for i in taxis]))
            queue += [state for _, state in moves[-1][1] if state not in game]
    number = {state: index for index, state in enumerate(game)}
    return [
        [(rise, [(drive, number[state]) for drive, state in answers]) for rise, answers in moves]
        for moves in game.values()
    ]


def can_keep(game, ratio, ceiling, choose=min):
    """Whether a potential rests before it passes the ceiling. With `max`, the adversary picks the answers."""
    (p, q), potential, is_rising = ratio.as_integer_ratio(), [0] * len(game), True
    while is_rising and max(potential) <= ceiling * q:
        is_rising = False
        for state, moves in enumerate(game):
            for rise, answers in moves:
                need = choose(q * drive + potential[after] for drive, after in answers) - p * rise
                if need > potential[state]:
                    potential[state], is_rising = need, True
    return not is_rising


def adaptive_ratio(tree, taxis, rule, leaves, rides):
    """One LP: the least c with E[cost + ΔΦ] ≤ c · offline cost for every whole request and offline server.

    The rule takes a memory, a dict of hashable values, and returns (probability, taxis) pairs.
    """
    places, start = tree.leaves if leaves else tree.vertices, tuple(map(Point, taxis))
    states, rows = {(start, tuple(sorted(taxis)), ()): 1}, []
    for online, offline, remembered in (queue := list(states)):
        for (s, t), taxi in product(trips(places, rides), range(len(taxis))):
            memory = deepcopy(dict(remembered))
            row, cost = [(0, -tree.distance(offline[taxi], s)), (states[online, offline, remembered], -1)], 0
            for probability, after in rule(tree, online, s, memory):
                after = [Point(point) if isinstance(point, str) else point for point in after]
                cost += probability * sum(map(tree.distance, online, after))
                after[after.index(Point(s))] = Point(t)
                state = tuple(after), swapped(offline, taxi, t), tuple(memory.items())
                if state not in states:
                    states[state] = len(states) + 1
                    queue.append(state)
                row.append((states[state], probability))
            rows.append((row, cost))
    matrix = dok_array((len(rows), len(states) + 1))
    for index, (row, _) in enumerate(rows):
        for column, value in row:
            matrix[index, column] += float(value)
    found = linprog([1] + [0] * len(states), matrix, [-float(cost) for _, cost in rows])
    return found.fun if found.success else inf

"""The paper, to the letter: unit edges, one small step at a time, an altitude for every point.

It shares no code with the engine and is the standard that the engine is held to.
"""

from itertools import combinations, product
from math import comb


class UnitTree:
    """Points are (vertex, above)."""

    def __init__(self, root, edges):
        self.root, self.up, self.level = (root, 0), {}, {(root, 0): 0}
        self.vertices, pending = [root], list(edges)
        for vertex in self.vertices:
            for parent, child, length in pending:
                if parent == vertex:
                    self.vertices.append(child)
                    for above in range(length):
                        self.up[child, above] = (child, above + 1) if above + 1 < length else (parent, 0)
                        self.level[child, above] = self.level[parent, 0] + 1
        self.points = list(self.level)
        self.d = max(self.level.values())
        self.ancestors = {point: self._ancestors(point) for point in self.points}

    def _ancestors(self, point):
        chain = [point]
        while chain[-1] != self.root:
            chain.append(self.up[chain[-1]])
        return chain

    def depth(self, point):
        return len(self.ancestors[point]) - 1

    def lca(self, a, b):
        return next(point for point in self.ancestors[a] if point in self.ancestors[b])

    def path(self, a, b):
        top, left, right = self.lca(a, b), self.ancestors[a], self.ancestors[b]
        return left[: left.index(top) + 1] + right[: right.index(top)][::-1]


def c_kd(k, d):
    return sum(comb(k, h) for h in range(1, min(k, d) + 1))


def band(analysis, k, d, i):
    if analysis != "tree":
        return 0, 1
    if k == 2:
        return -2 * (d - i) - 1, 2 * (d + i) - 1
    low = (-2 * (k - 1) ** (d - i + 1) + k) // (k - 2)
    return low, (2 * k * (k - 1) ** d - 2 * (k - 1) ** (d - i + 1) - k) // (k - 2)


def potential(analysis, tree, taxis):
    if analysis == "tree":
        return 0
    if analysis == "server":
        return -sum(tree.depth(tree.lca(a, b)) for a, b in combinations(taxis, 2))
    height = max(map(tree.depth, tree.points))
    alpha = sorted({height - tree.depth((vertex, 0)) for vertex in tree.vertices})
    heights = sorted(height - tree.depth(taxi) for taxi in taxis)
    return sum(
        c_kd(i, layer) * max(alpha[layer], min(h, alpha[layer + 1]))
        for i, h in enumerate(heights)
        for layer in range(tree.d)
    )


def events(tree, starts, requests):
    """One dict for each small step, relocation and free request."""
    taxis, found = [(vertex, 0) for vertex in starts], []
    for number, (at, to) in enumerate(requests, 1):
        goal, first = (at, 0), len(found)
        while goal not in taxis:
            before, up, down = list(taxis), [], []
            for taxi, point in enumerate(before):
                path = tree.path(point, goal)
                if before.index(point) == taxi and not set(path[1:]) & set(before):
                    taxis[taxi] = path[1]
                    (up if path[1] == tree.up.get(point) else down).append(taxi + 1)
            found.append({"request": number, "up": up, "down": down, "before": before, "after": list(taxis)})
            found[-1]["goal"] = goal
        if to not in (None, at) or len(found) == first:
            before = list(taxis)
            taxis[taxis.index(goal)] = (to or at, 0)
            found.append({"request": number, "up": [], "down": [], "before": before, "after": list(taxis)})
    return found


def run(session, analysis):
    """The events, each with ΔΨ, ΔD by its definition, and the altitudes after it."""
    tree, k = UnitTree(session.tree.root, session.tree.edges), len(session.taxis)
    found = events(tree, session.taxis, [(request.at, request.to) for request in session.requests])
    altitude = dict.fromkeys(tree.points, 0)
    for event in reversed(found):
        before, after = event["before"], event["after"]
        event["dpsi"] = potential(analysis, tree, after) - potential(analysis, tree, before)
        event["altitudes"], event["ddual"] = altitude, 0
        if "goal" not in event:
            continue
        ups, downs = [before[i - 1] for i in event["up"]], [after[j - 1] for j in event["down"]]
        slope = {point: altitude[point] - altitude[tree.up[point]] for point in ups + downs}
        bands = {point: band(analysis, k, tree.d, tree.level[point]) for point in ups + downs}
        delta = min([bands[p][1] - slope[p] for p in ups] + [slope[p] - bands[p][0] for p in downs])
        event["delta"] = delta
        later, altitude = altitude, dict(altitude)
        for point, chain in tree.ancestors.items():
            if not any(cut in chain for cut in ups) and all(cut in chain for cut in downs):
                altitude[point] -= delta
        moved = sum(later[new] - altitude[old] for old, new in zip(before, after, strict=True))
        event["ddual"] = later[event["goal"]] - altitude[event["goal"]] - moved
    return found


def brute_force_optimum(starts, trips, distance):
    """The least cost over every way of giving the trips to the taxis."""

    def cost(servers):
        places, total = list(starts), 0
        for taxi, (at, end) in zip(servers, trips, strict=True):
            total += distance(places[taxi], at)
            places[taxi] = end
        return total

    return min(map(cost, product(range(len(starts)), repeat=len(trips))))

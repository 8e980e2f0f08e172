"""The lower bound on HSTs: Lemma 17 (§6.2)."""

from math import comb

from dctaxi.engine.adversary.script import SMALLER, GrowingTree, Script, check_parameters
from dctaxi.engine.errors import whole
from dctaxi.engine.limits import MAX_REQUESTS, check_count
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.shapes import level_lengths
from dctaxi.engine.paper.s4_hsts import hst_ratio
from dctaxi.engine.paper.s6_lower_bounds import hst_height, hst_round_cost
from dctaxi.engine.progress import Progress, silent


def hst_adversary(k: int, d: int, alpha: int = 4, rounds: int = 1, *, progress: Progress = silent) -> Session:
    """Lemma 17's sequence. A round costs OPT_up the height W, and cost_up / W tends to c(k,d) as α grows.

    Raises TooLarge, before building anything, if it would pass the limits.

    >>> from dctaxi.engine import simulate
    >>> simulate(hst_adversary(3, 2, alpha=4)).cost_up
    24
    """
    k, d, rounds = check_parameters(k, 1, d, rounds)
    alpha = whole(alpha, "α", 2)
    tree = GrowingTree(level_lengths(d, alpha))
    check_count(rounds * round_requests(k, d, alpha), MAX_REQUESTS, "requests (an upper estimate)", SMALLER)
    script = Script(progress)
    spare, *starts = (tree.first_leaf(tree.child("r", number)) for number in range(1, k + 2))
    pairs = starts
    formula = (
        f"By our count a round costs {hst_round_cost(k, d, alpha)} inward against {hst_height(d, alpha)}. "
        f"Lemma 17 promises at least {lemma_17_promise(k, d, alpha)}."
    )
    for round_ in range(1, rounds + 1):
        with script.section(f"round {round_}", formula):
            pairs, spare = _lemma_17(script, tree, alpha, "r", pairs, spare)
    note = "The adversary pays for one trip over the root. Everything after that is free for it."
    return script.session(tree.grown(), starts, f"Lemma 17, k={k}, d={d}, α={alpha}", note)


def lemma_17_promise(k: int, d: int, alpha: int) -> int:
    """Lemma 17(a): a round's upward cost is at least this. The exact count, `hst_round_cost`, is our own."""
    power: int = (alpha - 1) ** (d - 1)
    return power * hst_ratio(k, d)


def round_requests(k: int, d: int, alpha: int) -> int:
    """At most this many requests in a round. At nesting level n, C(k−1−i, n−1) call chains have i taxis."""

    def own(taxis: int, level: int) -> int:
        return 2 * taxis + (comb(taxis, 2) if level < d - 1 else 0)

    return own(k, 0) + sum(
        (alpha - 1) ** level * comb(k - 1 - taxis, level - 1) * own(taxis, level)
        for level in range(1, d)
        for taxis in range(1, k)
    )


def _lemma_17(
    script: Script, tree: GrowingTree, alpha: int, top: str, pairs: list[str], spare: str
) -> tuple[list[str], str]:
    """Play below `top` with these matched pairs and an offline taxi at the leaf `spare`.

    At the root there is no such taxi, and the adversary pays to send one. Returns the pairs, and the leaf
    that now holds the spare taxi. The recursion is no deeper than the tree, at most 41.
    """
    k, home = len(pairs), spare
    while tree.parent[home] != top:
        home = tree.parent[home]
    subtrees = [child for number in range(1, k + 2) if (child := tree.child(top, number)) != home][:k]
    leaves = [tree.first_leaf(subtree) for subtree in subtrees]
    script.relocate(pairs, leaves, f"Free for both: put each pair in a subtree of its own below {top}.")
    if top == "r":
        script.move(leaves[-1], spare)
        note = "DoubleCoverage sends all of its taxis in to r."
    else:
        note = f"Free for the adversary. Each pair's online taxi drives in to {top}; the lured one comes out."
    script.request(spare, note=note)
    matched = [spare]
    for subtree, leaf in zip(subtrees[:-1], leaves, strict=False):
        with script.section(f"stage {len(matched)}: lure to {subtree}"):
            if tree.height[subtree]:
                for pull in range(1, alpha):
                    with script.section(f"pull {pull}/{alpha - 1}"):
                        matched, leaf = _lemma_17(script, tree, alpha, subtree, matched, leaf)
                away = [spare] * len(matched)
                script.relocate(matched, away, f"The lured taxi is 1 short of {subtree}. Clear its way.")
                matched = away
            script.request(leaf, note="Call the lured taxi out to its partner: one more matched pair.")
            matched = [*matched, leaf]
    return matched, leaves[-1]

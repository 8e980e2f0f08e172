"""What Ψ and c are, and the inequality as an account."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, islice
from math import comb

from dctaxi.engine.debt.prices import debt_ratio
from dctaxi.engine.errors import TooLarge
from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.model.tree import Point, Tree, preorder
from dctaxi.engine.numbers import Exact, counted, signed
from dctaxi.engine.online.trace import event_of
from dctaxi.engine.paper.s4_dual import inequality_15
from dctaxi.engine.paper.s4_hsts import hst_potential, hst_ratio, lemma_11
from dctaxi.engine.paper.s4_servers import server_potential
from dctaxi.engine.paper.s5_trees import inequality_22
from dctaxi.engine.pictures.scene import Lit
from dctaxi.engine.proof.inspection import paper_case
from dctaxi.engine.proof.potentials import HstPotential
from dctaxi.engine.words.facts import Explanation, Facts, Part, Sum, Term, folded, more, named, told
from dctaxi.engine.words.judgement import Judgement

MOST_LIT_EDGES = 40
_ACCOUNT = "Ψ is a savings account: some steps earn nothing, so earlier steps must save for them. "


def potential(facts: Facts) -> Explanation:
    name, frame = facts.analysis.name, facts.frame
    if name == "tree":
        words = (
            "A ride earns nothing, so it must not change the savings. Here a ride may end anywhere, and both "
            "Ψ of the paper would change. So this proof saves nothing: every step pays for itself out of ΔD. "
            "For that the ground must be steeper, up to c, and only D/c is a bound on OPT. A potential that "
            "also sees the offline taxis does survive rides: the debts."
        )
        drives, gain = told(frame.check.charged), told(frame.check.dual_change)
        paid = f"This {facts.analysis.grain} drives {drives}, and ΔD is {gain}."
        return Explanation("Why is there no Ψ?", words, ["Ψ = 0, and |U| + |B| ≤ ΔD"], [paid])
    terms, lit = potential_terms(facts)
    working: list[Part] = [Sum(terms, Term("Ψ", frame.potential))]
    if frame.moment.position:
        event = {"step": "step", "relocation": "ride", "free": "request"}[frame.moment.kind]
        before = told(frame.potential - frame.potential_change)
        working.append(f"It was {before} before this {event}: ΔΨ = {signed(frame.potential_change)}.")
    words, formula = {
        "hst": (
            "A taxi saves as it drives inward, at a rate that grows with the taxis further out, and gets "
            "that back on its way out. Only distances from the leaves count, so a ride between leaves "
            "changes nothing.",
            [
                "Ψ = Σ rate × units from the leaves + constant",
                "rate(i,ℓ): for rank i, which has i taxis further out, in layer ℓ (0 at the leaves); the "
                "paper's (16)",
            ],
        ),
        "server": (
            "A step that parts two taxis saves 1; a step that brings them together takes it back. A ride "
            "can part them for free, and that breaks this proof.",
            ["Ψ = −Σ over pairs of taxis of the way to the root that they share (§4.2)"],
        ),
        "custom": ("This one is your own function of where the taxis stand.", ["Ψ = psi(tree, taxis)"]),
    }[name]
    return Explanation("What is Ψ?", _ACCOUNT + words, formula, working, lit)


def potential_terms(facts: Facts) -> tuple[list[Term], Lit]:
    """They add up to Ψ."""
    if facts.analysis.name == "hst":
        return _by_taxi(facts)
    if facts.analysis.name == "server":
        return _by_pair(facts)
    if facts.analysis.name == "custom":
        return [Term("your function", facts.frame.potential)], Lit()
    return [], Lit()


def _by_pair(facts: Facts) -> tuple[list[Term], Lit]:
    tree, order, count = facts.session.tree, preorder(facts.session.tree), comb(facts.session.k, 2)
    every_pair = server_potential(tree, facts.frame.moment.taxis)
    pairs = list(islice(every_pair, count if count <= facts.most else facts.most - 1))
    terms, shares = [], Counter[int]()
    for first, second, meeting, value in pairs:
        how = f"share the way from {named(meeting)}" if value else "meet only at the root"
        terms.append(Term(f"taxis {first} and {second} {how}", value))
        shares[order.number[meeting.vertex]] += value
    if len(pairs) < count:
        # Finish the last listed taxi's pairs. The pairs among the later taxis are those taxis' own Ψ.
        last = pairs[-1]
        unlisted: Exact = sum(pair.value for pair in islice(every_pair, facts.session.k - last.second))
        unlisted += facts.analysis.potential.value(event_of(facts.frame.moment).after[last.first :])
        terms.append(more(count - len(pairs), "pairs", unlisted))
    edges = {edge for vertex in shares for edge in islice(_way_up(order, vertex), MOST_LIT_EDGES)}
    lit = Lit(edges, {vertex: f"Ψ {told(share)}" for vertex, share in shares.items()})
    return terms, lit


def _by_taxi(facts: Facts) -> tuple[list[Term], Lit]:
    """Taxis at a leaf save nothing, so a large fleet is folded from the bottom."""
    session, taxis = facts.session, facts.frame.moment.taxis
    order = preorder(session.tree)
    constant = facts.analysis.potential.value([order.point[-1]] * session.k)
    terms, shares, edges = [], {}, set[int]()
    listed = session.k if session.k <= facts.most else facts.most - 1
    highest_first = hst_potential(session.tree, taxis, from_the_top=True)
    for taxi, group in islice(groupby(highest_first, key=lambda term: term.taxi), listed):
        layers = [term for term in group if term.climbed]
        share = sum(term.rate * term.climbed for term in layers)
        products = " + ".join(f"{told(term.rate)}×{told(term.climbed)}" for term in layers[:4])
        if len(layers) > 4:
            products += " + …"
        where = f"has rank {layers[0].rank}: {products}" if layers else "is at a leaf"
        terms.append(Term(f"taxi {taxi} {where}", share))
        shares[taxi] = f"Ψ {signed(share)}"
        edges.update(islice(_way_down(session.tree, taxis[taxi - 1]), MOST_LIT_EDGES))
    if lowest := [at for taxi, at in enumerate(event_of(facts.frame.moment).after, 1) if taxi not in shares]:
        psi = HstPotential(session.tree, len(lowest)).value  # Their ranks are the same without the others.
        terms.append(more(len(lowest), "taxis", psi(lowest) - psi([order.point[-1]] * len(lowest))))
    return [*terms, Term("the constant, which never changes", constant)], Lit(edges, taxis=shares)


def _way_up(order: Preorder, vertex: int) -> Iterator[int]:
    while vertex:
        yield vertex
        vertex = order.parent[vertex]


def _way_down(tree: Tree, point: Point) -> Iterator[int]:
    order = preorder(tree)
    vertex = order.number[point.vertex]
    if point.above:
        yield vertex
    while order.children[vertex]:
        yield (vertex := vertex + 1)


def ratio(facts: Facts) -> Explanation:
    analysis, k, d = facts.analysis, facts.session.k, facts.session.tree.depth
    if analysis.name == "tree":
        return _bands(facts)
    words = "Each unit of D brings c coins, so c must cover the dearest step. "
    working: list[Part]
    if analysis.name == "custom":
        words += "You chose this c. If every check holds, it bounds the inward driving only."
        formula, working, is_proven = [analysis.inequality], [Sum([], Term("c", analysis.c))], False
    elif analysis.name == "server":
        words += (
            "In it, each taxi either drives inward, which costs 1, or is left "
            "behind by one that does, which must be saved."
        )
        formula, is_proven = ["c = k, the number of taxis (Theorem 5)"], not facts.session.has_rides
        working = [Sum([Term(f"{counted(k, 'taxi')} × 1 coin", k)], Term("c", analysis.c))]
    else:
        words += "In it, all k taxis drive inward next to the root, and each must also save."
        formula = [
            "c = k + Σ rate(i,d−1) over the ranks i < k",
            "Each rate is made the same way, and rate(i,0) = 0 (Lemma 11).",
        ]
        climbing, *rates = lemma_11(k, d) if d else [0]
        terms = [Term(f"{counted(k, 'taxi')} drive one unit inward", climbing)]
        saving = [Term(f"rank {i} saves rate({i},{d - 1})", rate) for i, rate in enumerate(rates)]
        terms += folded(saving, facts.most, "savings")
        working = [Sum(terms, Term(f"c, with k = {k} and d = {d}", analysis.c)), _rate_table(k, d)]
        is_proven = facts.session.only_leaves
    if is_proven:
        words += " In the long run DoubleCoverage pays at most c times OPT."
    return Explanation("What is c?", words, formula, working)


def _rate_table(k: int, d: int) -> str:
    """The savings rates of a small fleet, for the top layers."""
    taxis, layers = range(min(k, 5)), range(d - 1, max(d - 5, -1), -1)
    head = "rank        " + "".join(f"{i:>4}" for i in taxis)
    rows = (f"layer {layer:<6}" + "".join(f"{hst_ratio(i, layer):>4}" for i in taxis) for layer in layers)
    return "\n".join(["The savings rates:", head, *rows])


def _bands(facts: Facts) -> Explanation:
    analysis, order, d = facts.analysis, preorder(facts.session.tree), facts.session.tree.depth
    words = (
        "With no savings, ΔD must pay for every move, so the ground must be steep. Each edge has a band: the "
        "slopes that it may take. The bands are wide enough that every step gains what it costs (Lemma 13). "
        "c is the steepest slope of all, and bounds the ratio."
    )
    levels = sorted({*range(1, min(d, 3) + 1), d} - {0})
    bands = [analysis.bands[order.rows[level][0]] for level in levels]
    table = "\n".join(
        f"depth {level:,}: {told(low)} to {told(high)}"
        for level, (low, high) in zip(levels, bands, strict=True)
    )
    formula = {1: "c = 1", 2: "c = 4d − 1"}.get(facts.session.k, "c = (2k(k−1)^d − 3k + 2) ÷ (k − 2)")
    result = Sum([], Term(f"c, with k = {facts.session.k} and d = {d:,}", analysis.c))
    working: list[Part] = [f"The bands:\n{table}", result]
    with suppress(TooLarge):
        if (better := debt_ratio(facts.session.k, d)) < analysis.c:
            working.append(
                f"The debt potential, which is not in the paper, brings this down to {told(better)}."
            )
    return Explanation("What are c and the bands?", words, [f"{formula} (Theorem 12)"], working)


def account(facts: Facts) -> Explanation:
    analysis, check = facts.analysis, facts.frame.check
    if analysis.upward:
        sides = inequality_15(check.charged, check.potential_change, analysis.c, check.dual_change)
        words = (
            "Each unit of D brings c coins, and each unit driven inward costs one. If no step overdraws, "
            "that driving is at most c·D ≤ c·OPT_in, give or take Ψ. Only inward counts: if no ride ends "
            "nearer the root or further from it, a fleet drives as far out as in."
        )
        saved = "saved into Ψ" if check.potential_change >= 0 else "taken out of Ψ"
        terms = [Term(f"income c·ΔD = {told(analysis.c)}·{told(check.dual_change)}", sides.right)]
        terms += [Term("spent on driving inward, |U|", -check.charged), Term(saved, -check.potential_change)]
    else:
        sides = inequality_22(check.charged, check.dual_change)
        words = (
            "Each unit of D brings one coin, and each unit driven costs one. Nothing is saved. If no step "
            "overdraws, the cost is at most D. And D/c ≤ OPT, so the cost is at most c·OPT."
        )
        terms = [Term("income ΔD", sides.right), Term("spent on driving, |U| + |B|", -check.charged)]
    formula = [analysis.inequality, "spent + saved ≤ income" if analysis.upward else "spent ≤ income"]
    working = [Sum(terms, Term("left over", sides.slack)), _verdict(facts)]
    return Explanation("Who pays for this step?", words, formula, working)


def _verdict(facts: Facts) -> Part:
    analysis, check, moment = facts.analysis, facts.frame.check, facts.frame.moment
    if moment.kind == "start":
        return "Nothing has happened yet."
    if check.holds:
        event = analysis.grain if moment.kind == "step" else "event"
        return Judgement(True, f"This {event} is paid for. In the paper: {paper_case(analysis, moment)}.")
    if moment.kind == "relocation":
        unpaid = " These are savings that nobody paid in." if check.potential_change > 0 else ""
        return Judgement(False, f"A ride earns nothing, so it must leave Ψ as it is.{unpaid}")
    return Judgement(False, "This step overdraws." if check.slack < 0 else "A slope has left its band.")

"""What a potential over both fleets is, and why an event keeps its inequality."""

from dctaxi.engine.both_fleets.fleet_ledger import FleetFrame, Violation
from dctaxi.engine.both_fleets.fleet_potentials import DEBT, MATCHING
from dctaxi.engine.debt.cases import Case, case_of
from dctaxi.engine.debt.debts import Debt, debts
from dctaxi.engine.debt.prices import debt_prices
from dctaxi.engine.model.tree import decode, preorder
from dctaxi.engine.numbers import counted, signed
from dctaxi.engine.offline.matching import least_matching
from dctaxi.engine.online.trace import event_of
from dctaxi.engine.words.facts import Explanation, Part, Sum, Term, folded, named, told
from dctaxi.engine.words.judgement import Judgement

INEQUALITY = "cost + ΔΦ ≤ c·drive"
TITLES = {DEBT: "Debts Φ", MATCHING: "Matching Φ", "custom": "Your own Φ"}
_MEANINGS = {
    DEBT: (
        "Where the two fleets differ, DoubleCoverage owes drives, and Φ holds the coins for them. A drive "
        "out can draw other taxis in, so its price covers them too. A ride moves both fleets alike, and "
        "changes no debt.",
        "Φ = Σ units owed × their price",
    ),
    MATCHING: (
        "Pair each taxi with a ◇ so that their distances add up to the least. Φ holds c coins for each unit "
        "of that. It pays for a request only if serving it shortens the matching.",
        "Φ = c × the least matching",
    ),
    "custom": ("This is your own function of both fleets, taken as it is.", "Φ = phi(tree, online, offline)"),
}
_CASES = {
    Case.ALL_IN: (
        "no taxi drives out. Then one that drives in repays a debt, whose price covers every move "
        "and the others' new debts."
    ),
    Case.OUT_UNOWED: (
        "a taxi drives out where that is not owed, so it owes the way back. One beyond it repays a "
        "dearer drive in, which covers that, every move and the others' new debts."
    ),
    Case.OUT_OWED: (
        "a taxi drives out where that is owed. That debt's price covers its move, the taxis that it "
        "draws in, and their new debts."
    ),
}


def potential(frame: FleetFrame, most: int) -> Explanation:
    words, formula = _MEANINGS[frame.ledger.choice.name]
    working: list[Part] = [Sum(potential_terms(frame, most), Term("Φ", frame.potential))]
    if frame.request:
        working.append(f"ΔΦ = {signed(frame.last.change)}. {_case(frame)}".strip())
    return Explanation("What is Φ?", words, [formula], working)


def potential_terms(frame: FleetFrame, most: int) -> list[Term]:
    """They add up to Φ."""
    ledger, tree = frame.ledger, frame.ledger.tape.session.tree
    online, offline = frame.fleets
    if ledger.choice.name == DEBT:
        dearest_first = sorted(debts(tree, online, offline), key=lambda debt: -debt.value)
        return folded([Term(_owed(debt), debt.value) for debt in dearest_first], most, "debts")
    if ledger.choice.name == MATCHING:
        pairs = least_matching(tree, online, offline).pairs
        apart = {taxi + 1: tree.distance(online[taxi], offline[partner]) for taxi, partner in pairs}
        terms = [
            Term(f"taxi {taxi} is {told(length)} from its ◇, × {told(ledger.c)}", length * ledger.c)
            for taxi, length in apart.items()
            if length
        ]
        return folded(terms, most, "taxis")
    return [Term("your function", frame.potential)]


def _owed(debt: Debt) -> str:
    way = "in from" if debt.inward else "out to"
    return f"{counted(debt.units, 'unit')} {way} {named(debt.edge)}, at {told(debt.price)}"


def _case(frame: FleetFrame) -> str:
    """Which part of the debts' proof this event is."""
    moment, tree = frame.moment, frame.ledger.tape.session.tree
    if frame.ledger.choice.name != DEBT:
        return ""
    if frame.event is None:
        return "Each unit that ◇ drives changes one debt by one, so it adds at most the dearest price."
    if moment.kind != "step":
        return "Both fleets have a taxi here, and those two stay together, so no debt changes."
    before = [decode(preorder(tree), point) for point in event_of(moment).before]
    descent = next((moment.taxis[taxi - 1] for taxi in moment.down), None)
    case = case_of(tree, before, frame.fleets[1], descent)
    return f"Case {case.value} of the proof: {_CASES[case]}"


def ratio(frame: FleetFrame, most: int) -> Explanation:
    ledger, session = frame.ledger, frame.ledger.tape.session
    words = "Each unit that ◇ drives brings c coins, so c must cover the most that one unit can add to Φ. "
    result = Sum([], Term("c", ledger.c))
    if ledger.choice.c is not None:
        return Explanation("What is c?", words + "This c was chosen, not proved.", [INEQUALITY], [result])
    if ledger.choice.name != DEBT:
        usual = "2^k − 1, which the matching proves for Flow" if ledger.choice.name == MATCHING else "k"
        words += f"Unless -c gives another, it is {usual}."
        return Explanation("What is c?", words, [INEQUALITY], [result])
    words += (
        "That is the dearest price. Level 0 is the outermost. A second debt out on one level is cheaper, "
        "since its ◇ ties up a taxi that could have been drawn in. This proof is not in the paper."
    )
    formula = [
        "out(i,h) = 1 + Σ (1 + out(j,h−1)) over j ≤ k−i",
        "in(d−1) = out(1,d)",
        "in(h−1) = in(h) + 1 + out(2,h)",
    ]
    prices = _price_list(session.k, session.tree.depth, most)
    return Explanation("What are c and the prices?", words, formula, [prices, result])


def _price_list(k: int, d: int, most: int) -> str:
    prices, rows = debt_prices(k or 1, d), ["The prices:"]
    for level in reversed(range(min(d, most))):
        ranks = ", ".join(map(told, prices.outward[level][:most])) + (", …" if k > most else "")
        rows.append(f"level {level}: in {told(prices.inward[level])}; out {ranks}")
    return "\n".join(rows)


def account(frame: FleetFrame, most: int) -> Explanation:
    last, whose = frame.last, frame.ledger.whose
    words = (
        f"The {whose} ◇ moves first. Each unit that it drives brings c coins, which Φ may save. "
        "DoubleCoverage's own steps bring nothing, so Φ must pay for them. If nothing overdraws, the cost "
        "is at most c times ◇'s driving, give or take Φ."
    )
    terms = [
        Term(f"income c·drive = {told(last.c)}·{told(last.drive)}", last.c * last.drive),
        Term("spent on driving", -last.cost),
        Term("saved into Φ" if last.change >= 0 else "taken out of Φ", -last.change),
    ]
    working: list[Part] = [Sum(terms, Term("left over", last.slack)), _verdict(frame)]
    return Explanation("Who pays for this?", words, [INEQUALITY], working)


def _verdict(frame: FleetFrame) -> Part:
    if not frame.request:
        return "Nothing has happened yet."
    if frame.last.holds:
        return Judgement(True, f"It is paid for. {_case(frame)}")
    if is_made_up(frame):
        return "This step overdraws, but the other steps of its request make up for it, and that is enough."
    if frame.event is None:
        return Judgement(False, "This move adds more to Φ than it brings.")
    if frame.moment.kind != "step":
        return Judgement(False, "A ride brings nothing, so it must not raise Φ.")
    whole = f"costs {told(frame.drive.cost)} and changes Φ by {signed(frame.drive.change)}"
    return Judgement(False, f"This step overdraws, and so does its request, which {whole}.")


def is_made_up(frame: FleetFrame) -> bool:
    """Whether this is an overdrawn step of a request that is paid for as a whole."""
    is_overdrawn = frame.event is not None and not frame.event.holds
    return is_overdrawn and frame.moment.kind == "step" and frame.drive.holds


def failing(violation: Violation) -> str:
    part = {"move": "◇'s move for request", "drive": "request", "ride": "the ride of request"}[violation.part]
    return f"{part} {violation.request:,} fails"


def move_story(frame: FleetFrame) -> str:
    names, moves = preorder(frame.ledger.tape.session.tree).names, frame.ledger.moves[frame.request]
    start, goal = (named(names[vertex]) for vertex in moves[0])
    trip = f"from {start} to {goal}" if len(moves) == 1 else f"in {len(moves)} moves"
    change = frame.move.change
    effect = f"puts {told(change)} into Φ" if change >= 0 else f"takes {told(-change)} out of Φ"
    return f"Before request {frame.request:,}, ◇ drives {told(frame.move.drive)}, {trip}. That {effect}."


TOPICS = {"potential": potential, "c": ratio, "proof": account}
"""These take the place of the paper's topics of the same names."""

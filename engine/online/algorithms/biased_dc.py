"""BiasedDC, of Coester and Koutsoupias, for two taxis.

Both drive towards the pickup, the one that served last at speed 1 and the other at speed 2, until one
arrives. The slower wins a tie. The cost is the lazy one: a real taxi moves only when its twin serves.
"""

from collections.abc import Iterator
from fractions import Fraction

from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import Point
from dctaxi.engine.numbers import Exact, simplest
from dctaxi.engine.online.algorithms.interface import Algorithm, Service, Trial

FINEST = 2**64


class BiasedDC(Algorithm):
    name, label = "biased_dc", "BiasedDC"
    gist = "for two taxis; the last to serve drives slower"
    remark = "Its cost is the lazy one: a real taxi drives only when the twin that is shown serves."
    why_no_game = "its taxis stop at ever finer fractions of an edge"
    lazy = True

    def why_not(self, session: Session) -> str | None:
        return None if session.k == 2 else f"it is defined for 2 taxis, not {session.k:,}"

    def services(self, trial: Trial) -> Iterator[Service]:
        tree, requests = trial.session.tree, trial.session.requests
        real, twins, slow = list(trial.session.taxis), list(map(Point, trial.session.taxis)), 0
        for done, request in enumerate(requests):
            trial.progress(self.label, done, len(requests))
            fast = 1 - slow
            near, far = tree.distance(twins[slow], request.at), tree.distance(twins[fast], request.at)
            server, other, way = (slow, fast, 2 * near) if 2 * near <= far else (fast, slow, _half(far))
            twins[other] = tree.towards(twins[other], request.at, way)
            cost = trial.distance(real[server], request.at)
            real[server], twins[server], slow = request.end, Point(request.end), server
            yield Service(server, cost, dict(enumerate(twins)))


def _half(length: Exact) -> Exact:
    """Exact for 64 halvings, and then rounded to an odd multiple of 2^−64, so that the time stays linear.

    No choice changes: the slow taxi is on a vertex, so only the whole units that the fast one lies
    between matter, and halving never brings the lower digits back up.
    """
    scaled = length.numerator * (FINEST // length.denominator)
    return simplest(Fraction(scaled // 2 | scaled % 2, FINEST))

"""The cut-set method: a master over node sets, fed by the scout and checked by the oracle."""

import numpy as np
import scipy.sparse as sp

from ..network import Mask, Vector
from ..search import Search
from .covering import Covering
from .inequalities import separate
from .pool import Pool
from .scout import Scout
from .tables import from_mask


def cutset(search: Search) -> None:
    instance, clock = search.instance, search.clock
    pool, scout = Pool(instance, search.allowed, clock), Scout(instance, search.allowed, clock)
    master = Covering(search, pool)
    pool.add(scout.seeds())

    def cut(x: Vector) -> int:
        return master.add(separate(pool, pool.sets, x))

    def look(x: Vector | Mask) -> int:
        with search.timing("oracle"):
            return pool.add(scout.look(instance.capacity * x))

    while True:
        for _ in range(30):
            with search.timing("master"):
                relaxed = master.relax()
                if cut(relaxed):
                    continue
            if not (look(relaxed) and cut(relaxed)):
                break
        with search.timing("master"):
            x = master.solve()
        look(x)
        breach = search.challenge(x, search.allowed)
        if breach:
            pool.add([from_mask(breach.side)])
            cut(x * 1.0)
            helpful = instance.crossing(breach.side) & ~breach.attacked & ~x
            master.add(sp.csr_array(helpful[np.newaxis] * 1.0))
        search.record(x, breach, scenarios=len(pool.sets.need), cuts=master.rows.shape[0])
        if not breach:
            return

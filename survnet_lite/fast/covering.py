"""The master: the cheapest x that meets rows of the form ``row @ x >= 1``."""

import highspy
import numpy as np
import scipy.sparse as sp

from ..errors import NetworkError
from ..network import Mask, Vector
from ..search import Search
from ..solver import new_highs, run
from .pool import Pool

OPTIONS = {"mip_heuristic_run_feasibility_jump": False}


class Covering:
    def __init__(self, search: Search, pool: Pool) -> None:
        self.search, self.existing = search, search.instance.net.existing
        size = len(self.existing)
        later = np.flatnonzero((pool.previous >= 0) & ~self.existing)
        identity = sp.eye_array(size, format="csr")
        self.chains = identity[pool.previous[later]] - identity[later]
        self.rows = sp.csr_array((0, size))
        self.lp = self._model(np.zeros(size, bool))

    def _model(self, integer: Mask) -> highspy.Highs:
        lower = np.repeat([0.0, 1.0], [self.chains.shape[0], self.rows.shape[0]])
        return new_highs(
            self.search.costs,
            sp.vstack([self.chains, self.rows]),
            (lower, np.full(len(lower), np.inf)),
            (self.existing, np.ones(len(integer))),
            integer,
        )

    def add(self, rows: sp.csr_array) -> int:
        count = rows.shape[0]
        self.rows = sp.vstack([self.rows, rows], format="csr")
        self.lp.addRows(
            count,
            np.ones(count),
            np.full(count, np.inf),
            rows.nnz,
            rows.indptr[:-1],
            rows.indices,
            rows.data,
        )
        return count

    def _solve(self, highs: highspy.Highs) -> Vector:
        run(highs, self.search.clock, self.search.raise_bound)
        if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
            raise NetworkError(f"HiGHS stopped with '{highs.modelStatusToString(status)}'.")
        self.search.raise_bound(highs.getObjectiveValue())
        return np.clip(highs.getSolution().col_value, 0, 1)

    def relax(self) -> Vector:
        return self._solve(self.lp)

    def solve(self) -> Mask:
        highs = self._model(~self.existing)
        for option, value in OPTIONS.items():
            highs.setOptionValue(option, value)
        return self._solve(highs) > 0.5

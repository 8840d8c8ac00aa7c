"""The strong NDP of paper/strong_ndp.py, tuned for equal attack costs, straight in HiGHS.

    minimise    b @ rho + capacity @ z - u @ d
    subject to  z[i -> j] - z[j -> i] = rho[j] - rho[i]    for each pair of neighbours
                d <= min(count, k) z                       for each kind of edge
                sum(d) <= k

Only the sides rho are binary. z is 1 on an arc into the sink's side. The ``count`` edges of one arc
and one capacity u are one *kind*, and d says how many of them are destroyed.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp

from ...network import Mask, Vector
from ...solving.problem import Problem
from ...solving.scaling import Attacker
from ...solving.solver import NO_HEURISTICS, new_highs, prove
from ...solving.units import TOLERANCE
from .greedy_growth import harmful_sides

# The search tree has a few nodes only, so trial branching would take longer than it saves.
OPTIONS = NO_HEURISTICS | {"mip_feasibility_tolerance": TOLERANCE, "mip_pscost_minreliable": 0}
REMEMBERED = 10  # harmful sides from the MILP: the next design's weak cut is often near one


def strong_milp(problem: Problem, b: Vector, most_nodes: int | None = None) -> Attacker:
    options = OPTIONS | ({"mip_max_nodes": most_nodes} if most_nodes else {})
    tails, arc = problem.corridors.tails, problem.corridors.arcs
    k, nodes, arcs = problem.threat.most_losses(), len(b), len(tails)
    # A row for each corridor: its first arc less its second, and the tail of each likewise.
    difference = sp.kron(sp.eye_array(arcs // 2), [[1, -1]], format="csr")
    ends = difference @ sp.csr_array((np.ones(arcs), (np.arange(arcs), tails)), (arcs, nodes))
    earlier: deque[Mask] = deque(maxlen=REMEMBERED)

    def attacker(capacity: Vector) -> Iterator[Mask]:
        if problem.proportional:  # any harmful attack will do, so the MILP may not be needed
            for side in harmful_sides(problem, b, capacity, k, earlier):
                inflow = problem.inflow(side, capacity)
                attacked = problem.threat.largest_edges(inflow)  # which spares protected edges
                if b[side].sum() + inflow[~attacked].sum() < 0:
                    yield attacked
        standing = capacity * (problem.net.attack_cost > 0)
        targets = (standing > 0) & problem.threat.attackable
        kinds, count = np.unique([arc[targets], standing[targets]], axis=1, return_counts=True)
        entries = -np.minimum(count, k), (np.arange(len(count)), kinds[0].astype(int))
        matrix = sp.block_array(
            [
                [ends, difference, None],
                [None, sp.csr_array(entries, (len(count), arcs)), sp.eye_array(len(count))],
                [None, None, sp.csr_array(np.ones((1, len(count))))],
            ]
        )
        equal = np.zeros(arcs // 2)
        lower = np.concatenate([equal, np.full(len(count) + 1, -np.inf)])
        upper = np.concatenate([equal, 0 * count, [k]])
        cost = np.concatenate([b, np.bincount(arc.ravel(), standing.ravel(), arcs), -kinds[1]])
        bounds = 0, np.concatenate([np.ones(nodes + arcs), count])
        binary = np.arange(len(cost)) < nodes
        for _, z in prove(new_highs(cost, matrix, (lower, upper), bounds, binary, **options)):
            if z is not None:
                if cost @ z < 0:
                    earlier.append(z[:nodes] > 0.5)
                yield problem.threat.largest_edges(problem.inflow(z[:nodes] > 0.5, capacity))

    return attacker

"""What the two attacker MILPs share: the attack variables and the budget."""

import cvxpy as cp
import numpy as np

from .clock import Clock
from .errors import NetworkError
from .network import Mask
from .shortage import TOLERANCE, Instance
from .solver import solve

WIDEST_SPAN = 1e9


def best_attack(
    instance: Instance,
    clock: Clock,
    d: cp.Variable,
    objective: cp.Minimize | cp.Maximize,
    constraints: list[cp.Constraint],
) -> Mask:
    """Add r @ d <= budget to a model over the binary vector ``d``, solve it, and return ``d``."""
    smallest = np.abs(instance.supply[instance.supply != 0]).min()
    if instance.demand > WIDEST_SPAN * smallest:
        raise NetworkError(
            f"All demand is {instance.demand / smallest:.3g} times the smallest supply or demand, "
            "which a MILP solver could overlook. Round that one to zero, or use 'enumerate'."
        )
    shares = np.where(instance.attackable, instance.net.attack_cost, 0) / (instance.budget or 1)
    constraints = [*constraints, d <= instance.attackable, shares @ d <= 1]
    while True:
        # At HiGHS's default of 1e-6, a sliver of a large edge can outweigh a small village.
        solve(cp.Problem(objective, constraints), clock, mip_feasibility_tolerance=TOLERANCE)
        attacked = np.asarray(d.value) > 0.5
        if instance.affordable(attacked):
            return attacked
        constraints.append(attacked @ d <= attacked.sum() - 1)  # over budget by a tolerance

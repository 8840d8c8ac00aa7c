"""The strong NDP (notebook 06): the attacker chooses a cut and the edges to destroy in it."""

import cvxpy as cp
import numpy as np

from .attacker import best_attack
from .clock import Clock
from .network import Mask, Vector
from .shortage import Instance, Oracle


def strong_oracle(instance: Instance, clock: Clock) -> Oracle:
    """Minimise the capacity of a source-sink cut, less the edges destroyed."""
    A, b = instance.net.incidence, instance.supply
    supply, demand = np.maximum(b, 0), np.maximum(-b, 0)

    def oracle(capacity: Vector) -> tuple[Mask, Mask]:
        rho = cp.Variable(len(b), boolean=True)  # 1 on the sink's side
        d = cp.Variable(len(capacity), boolean=True)
        omega = cp.Variable(len(capacity), nonneg=True)  # 1 if the edge crosses and survives
        cut_capacity = supply @ rho + capacity @ omega + demand @ (1 - rho)
        paid_or_destroyed = [omega + d >= A.T @ rho, omega + d >= -A.T @ rho]
        attacked = best_attack(instance, clock, d, cp.Minimize(cut_capacity), paid_or_destroyed)
        return np.asarray(rho.value) > 0.5, attacked

    return oracle

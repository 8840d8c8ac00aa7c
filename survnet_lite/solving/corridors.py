"""Parallel edges form one *corridor* c, whose two directions are the *arcs* 2c and 2c + 1."""

import numpy as np
from numpy.typing import NDArray

from ..network import Network

Integers = NDArray[np.intp]


class Corridors:
    def __init__(self, net: Network) -> None:
        size, (sources, targets) = len(net.nodes), net.ends
        keys = np.minimum(sources, targets) * size + np.maximum(sources, targets)
        pairs, self.of_edge = np.unique(keys, return_inverse=True)
        forward = 2 * self.of_edge + (sources > targets)
        self.tails: Integers = np.column_stack(np.divmod(pairs, size)).ravel()  # of each arc
        self.arcs: Integers = np.array([forward, forward ^ 1])  # of each edge, there and back

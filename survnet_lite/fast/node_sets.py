"""Node sets as bitsets: a Python integer, with one bit for each node."""

from collections.abc import Iterator

import numpy as np

from ..network import Mask
from ..solving import clock
from ..solving.problem import Problem

PRIME = 999_999_893  # the powers of two leave many different remainders


def to_mask(nodes: int, size: int) -> Mask:
    packed = np.frombuffer(nodes.to_bytes(size // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, count=size, bitorder="little").view(bool)


def from_mask(side: Mask) -> int:
    return int.from_bytes(np.packbits(side, bitorder="little").tobytes(), "little")


def members(nodes: int) -> list[int]:
    if nodes.bit_count() > 30:
        return np.flatnonzero(to_mask(nodes, nodes.bit_length())).tolist()
    found = []
    while nodes:
        found.append(nodes.bit_length() - 1)
        nodes ^= 1 << found[-1]
    return found


class Seen:
    """A set of node sets. Python's own hash of ``1 << i`` takes only 61 values, so it is slow."""

    def __init__(self) -> None:
        self.keys: set[tuple[int, int]] = set()

    def is_new(self, nodes: int) -> bool:
        """Whether this is the first time that it is asked about ``nodes``."""
        clock.check()
        count = len(self.keys)
        self.keys.add((nodes % PRIME, nodes))
        return len(self.keys) > count


def adjacency(problem: Problem) -> list[set[int]]:
    """The neighbours of each node, whichever way the edges run."""
    around: list[set[int]] = [set() for _ in problem.supply]
    for i, j in problem.corridors.tails.reshape(-1, 2).tolist():
        if i != j:
            around[i].add(j)
            around[j].add(i)
    return around


class Graph:
    """Connectivity, on bitsets."""

    def __init__(self, problem: Problem) -> None:
        self.near = [sum(1 << other for other in near) for near in adjacency(problem)]
        self.everything = (1 << len(self.near)) - 1

    def neighbours(self, nodes: int) -> int:
        """The nodes outside a set that have an edge to it."""
        found = 0
        for node in members(nodes):
            found |= self.near[node]
        return found & ~nodes

    def components(self, nodes: int) -> Iterator[int]:
        """The connected parts of a set."""
        while nodes:
            part = frontier = nodes & -nodes
            while frontier:
                frontier = self.neighbours(frontier) & nodes & ~part
                part |= frontier
            yield part
            nodes ^= part

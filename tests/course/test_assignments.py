import hashlib
import itertools
import math

import numpy as np
import pytest

import survnet_lite as sn
from survnet_lite.course.assignments import assignment
from tests.brute_force import BruteForce, subsets


def fingerprint(net):
    rows = [(n.id, n.supply, n.x, n.y) for n in net.nodes]
    rows += [
        (e.id, e.source, e.target, e.capacity, e.cost, e.attack_cost, e.existing) for e in net.edges
    ]
    return hashlib.sha256(repr(rows).encode()).hexdigest()[:12]


class SmallAttacks(BruteForce):
    """The same reference, listing pairs of edges without first listing all two million subsets."""

    def __init__(self, net, budget):
        super().__init__(sn.Network(net.nodes, net.edges[:1]), budget, "total")
        sides = [set(side) for side in subsets(net.node_ids)]
        sides = [side for side in sides if sum(n.supply for n in net.nodes if n.id in side) < 0]
        self.net, self.attacks = net, list(itertools.combinations(net.edge_ids, budget))
        self.across = np.array(
            [[e.capacity * ((e.source in s) != (e.target in s)) for e in net.edges] for s in sides]
        )

    def survives(self, built):
        return not any(self.shortage(built, attack) for attack in self.attacks)


@pytest.mark.parametrize(
    ("seed", "expected"),
    [
        (0, "08bf23867833"),
        (3, "33deca94ee3d"),
        ("s1234567", "81d06207fe38"),
        ("Zoë", "c76db3e7d9ec"),
    ],
)
def test_a_seed_gives_the_same_network_for_ever(seed, expected):
    assert fingerprint(assignment(seed).network) == expected


def test_other_spellings_of_a_seed():
    assert assignment(3) == assignment("3") == assignment(np.int64(3))
    assert assignment("Zo\u00eb") == assignment("Zoe\u0308")


def test_each_student_gets_a_different_network_that_can_be_drawn():
    nets = [assignment(seed).network for seed in [*range(8), -3, "03"]]
    assert len({(*net.supply, *net.capacity) for net in nets}) == len(nets)
    for net in nets:
        assert (len(net.nodes), net.existing.sum(), len(net.candidates)) == (9, 12, 9)
        places = [(node.x, node.y) for node in net.nodes]
        assert min(itertools.starmap(math.dist, itertools.combinations(places, 2))) > 20


@pytest.mark.parametrize("seed", [0, 3, 4, "s1234567"])
def test_the_key_against_brute_force(seed):
    task = assignment(seed)
    net, key = task.network, task.answer_key()
    reference = SmallAttacks(net, task.budget)
    assert reference.shortage((), ()) == 0
    assert key.single_shortage == pytest.approx(SmallAttacks(net, 1).worst(()))
    assert key.pair_shortage == pytest.approx(reference.worst(()))

    costs = {edge.id: edge.cost for edge in net.edges if not edge.existing}
    no_dearer = [built for built in subsets(costs) if sum(map(costs.get, built)) <= key.cost]
    assert list(filter(reference.survives, no_dearer)) == [key.built]
    assert sum(map(costs.get, key.built)) == key.cost and 3 <= len(key.built) <= 6

    greedy = set(costs)
    for id in sorted(costs, key=costs.get, reverse=True):
        if reference.survives(greedy - {id}):
            greedy.remove(id)
    assert sum(map(costs.get, greedy)) == key.greedy_cost > key.cost


@pytest.mark.parametrize("seed", [None, 1.5, math.nan, True, "", ["a"]])
def test_a_bad_seed_is_named(seed):
    with pytest.raises(sn.NetworkError, match="The seed is .* whole number"):
        assignment(seed)

"""What the lab on real physics proves on paper, tried on grids other than its own."""

from itertools import product
from types import SimpleNamespace

import cvxpy as cp
import numpy as np
import pytest

import survnet_lite as sn
from tests.exercises.lessons import EXERCISES


@pytest.fixture(scope="module")
def lab():
    return SimpleNamespace(**EXERCISES["DC.1"].namespace())


def grid(pairs, capacity, reactance, load, generation):
    nodes = [sn.Node(n, b) for n, b in enumerate(np.subtract(generation, load).tolist())]
    edges = [sn.Edge(e, i, j, capacity[e], 1) for e, (i, j) in enumerate(pairs)]
    net = sn.Network(nodes, edges)
    return SimpleNamespace(net=net, reactance=reactance, load=load, generation=generation)


def random_ring(rng):
    """Five buses on a ring, with three chords: no circuit is a bridge."""
    pairs = [(n, (n + 1) % 5) for n in range(5)]
    pairs += [rng.choice(5, 2, replace=False).tolist() for _ in range(3)]
    load = rng.integers(1, 5, 5)
    generation = rng.permutation([0, 0, 0, load.sum(), load.sum()])
    return grid(pairs, rng.uniform(2, 9, 8), rng.uniform(0.1, 2, 8), load, generation)


def shift_factor_shortage(lab, grid, cases):
    """The worst shortage among the vectors z, with no angles and no big-M."""
    incidence = grid.net.incidence.toarray()
    gamma, constraints = cp.Variable(nonneg=True), []
    for z in cases:
        A, u = incidence[:, z > 0.5], grid.net.capacity[z > 0.5]
        W = np.diag(1 / grid.reactance[z > 0.5])
        H = W @ A.T @ np.linalg.pinv(A @ W @ A.T, 1e-10)
        g = cp.Variable(len(A), bounds=[0, np.array(grid.generation)])
        q = g - (1 - gamma) * grid.load
        constraints += [H @ q <= u, -H @ q <= u, A @ H @ q == q]
    return lab.solve(cp.Minimize(gamma), constraints)


def test_the_three_formulations_agree_and_transport_is_a_relaxation(lab):
    seen = set()
    for seed in range(60):
        rng = np.random.default_rng(seed)
        ring, z = random_ring(rng), 1.0 * (rng.random(8) < 0.7)
        gamma, transport = (lab.dc_flow(ring, z, law)[0] for law in (True, False))
        block = cp.Problem(cp.Minimize(0), lab.serves_all(ring, z))
        block.solve(solver=cp.HIGHS)
        assert (block.status == cp.OPTIMAL) == (gamma < 1e-9)
        assert shift_factor_shortage(lab, ring, [z]) == pytest.approx(gamma, abs=1e-7)
        assert transport <= gamma + 1e-9
        seen.add((transport > 0, gamma > 0))
    assert len(seen) == 3


def test_the_big_m_is_needed_in_full_on_a_path(lab):
    pairs, ends = [(0, 1), (1, 2), (2, 3), (0, 3)], np.array([0, 0, 0, 5])
    path, z = grid(pairs, [5] * 4, np.ones(4), ends, ends[::-1]), np.array([1, 1, 1, 0])
    block = lab.serves_all(path, z)
    assert lab.solve(cp.Minimize(0), block) == 0
    (phi,) = (v for v in cp.Problem(cp.Minimize(0), block).variables() if v.attributes["bounds"])
    assert np.ptp(phi.value) == pytest.approx(lab.big_m(path))


@pytest.mark.parametrize("K", [1, 10, 1000])
@pytest.mark.parametrize("extra", [0, 1e-3])
def test_a_dual_variable_grows_with_a_reactance(lab, K, extra):
    pairs, load = [(0, 1), (1, 2), (0, 2)], np.array([0, 0, 10])
    triangle = grid(pairs, [5 / (K + 2), 99, 99], np.array([1, K, 1]), load, [10, extra, 0])
    assert lab.dc_flow(triangle, np.ones(3))[0] == pytest.approx(0.5 - (K + 1) * extra / 10)


@pytest.mark.parametrize("seed", range(10))
def test_the_intact_flow_is_an_average_of_the_flows_after_each_loss(seed):
    rng = np.random.default_rng(seed)
    ring = random_ring(rng)
    A, X = ring.net.incidence.toarray(), ring.reactance
    injections = A @ rng.normal(size=8)

    def flow(z):
        return z / X * (A.T @ np.linalg.lstsq(A * (z / X) @ A.T, injections, 1e-10)[0])

    scaled = A / np.sqrt(X)
    weights = np.diag(np.eye(8) - np.linalg.pinv(scaled, 1e-10) @ scaled)
    after = [flow(z) for z in 1 - np.eye(8)]
    assert weights.min() > 1e-6
    assert np.average(after, axis=0, weights=weights) == pytest.approx(flow(np.ones(8)))


def random_corridors(rng):
    """A triangle with one circuit on each side, and two candidates beside each."""
    nodes = [sn.Node(n, b) for n, b in enumerate([12, -3, -6])]
    edges = [
        sn.Edge(f"{i}-{j}#{n}", i, j, capacity, cost, existing=n == 1)
        for (i, j), capacity, cost in zip(
            [(0, 1), (1, 2), (0, 2)], rng.uniform(2, 8, 3), rng.uniform(1, 3, 3), strict=True
        )
        for n in (1, 2, 3)
    ]
    reactance, net = np.repeat(rng.uniform(0.1, 2, 3), 3), sn.Network(nodes, edges)
    return SimpleNamespace(
        net=net, reactance=reactance, load=np.array([0, 3, 6]), generation=[12, 0, 0]
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_loop_agrees_with_trying_every_design(lab, seed):
    small = random_corridors(np.random.default_rng(seed))
    net, A = small.net, small.net.incidence.toarray()

    def within_capacities(z):
        conductance = z / small.reactance
        angles = np.linalg.lstsq(A * conductance @ A.T, [9, -3, -6], 1e-10)[0]
        return (abs(conductance * (A.T @ angles)) <= net.capacity).all()

    designs = [(np.arange(3) < np.c_[list(n)]).ravel() for n in product((1, 2, 3), repeat=3)]
    kept = [np.ones(9), *(1 - np.eye(9))]
    costs = [net.build_cost @ x for x in designs if all(within_capacities(x * z) for z in kept)]
    for head_start in (False, True):
        if costs:
            assert net.build_cost @ lab.ccg(small, 1, head_start)[0] == pytest.approx(min(costs))
        else:
            with pytest.raises(ValueError):
                lab.ccg(small, 1, head_start)


def test_the_loop_stops_if_its_blocks_restrict_nothing():
    names = EXERCISES["DC.1"].namespace()
    names["serves_all"] = lambda grid, z: []
    with pytest.raises(RuntimeError, match="come back"):
        names["ccg"](random_corridors(np.random.default_rng(0)), 1)


@pytest.fixture
def garver(lab):
    lab.garver.__globals__["Grid"] = lambda *parts: SimpleNamespace(
        **dict(zip(["net", "reactance", "load", "generation"], parts, strict=True))
    )
    return lab.garver


@pytest.mark.long
def test_garvers_grid_with_generators_that_have_nothing_to_spare(lab, garver):
    fixed = garver([50, 0, 165, 0, 0, 545])
    design, _ = lab.ccg(fixed, 1, head_start=True)
    assert (sn.design(fixed.net, 1).cost, fixed.net.build_cost @ design) == (250, 298)
    more = design + fixed.net.indicator(["3-6#2"])
    assert lab.oracle(fixed, more, 1)[0] == pytest.approx(0.025, abs=5e-4)


@pytest.mark.long
def test_shift_factors_confirm_the_optimum_on_garvers_grid(lab, garver):
    six = garver([150, 0, 360, 0, 0, 600])
    design, _ = lab.ccg(six, 1, head_start=True)
    (only,) = (
        x
        for x in lab.transport_survivors(six.net, 180)
        if shift_factor_shortage(lab, six, [x * (1 - d) for d in lab.losses(six.net, x, 1)]) < 1e-6
    )
    assert (only == design).all() and six.net.build_cost @ design == 180


@pytest.mark.parametrize(
    "answer, cause",
    [
        ((20, 2), "as a fraction"),
        ((0.15, 2), "overload"),
        ((0.2, 1), "coil"),
        ((0, 4.5), "less reactance"),
        ((0.1, 1.33), "add up"),
    ],
)
def test_a_slip_on_the_triangle_gets_its_cause(answer, cause):
    assert cause in EXERCISES["DC.1"].check(answer)


@pytest.mark.parametrize(
    "number, old, new, cause",
    [
        ("DC.2", "nx.MultiGraph()", "nx.Graph()", "overwrites"),
        ("DC.2", "edge.capacity * X", "X", "Multiply by its capacity"),
        ("DC.2", "edge.capacity * X", "edge.capacity", "Multiply by its reactance"),
        ("DC.3", "boolean=True", "bounds=[0, 1]", "no boolean variable"),
        ("DC.3", "M * (1 - z)", "1000", "or it restricts nothing"),
    ],
)
def test_a_slip_in_a_function_gets_its_cause(number, old, new, cause):
    exercise = EXERCISES[number]
    said = exercise.run(exercise.solution.replace(old, new))
    assert cause in said and "Another slip" not in said

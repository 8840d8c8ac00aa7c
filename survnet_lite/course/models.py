"""Our version of each function of the student's program, in the order of the lessons.

They are for reading: unlike the package's own, they trust the solver's tolerances.
`python run.py refresh` makes this file from the lessons, so edit the cells and not the file.
"""

from dataclasses import replace
from itertools import combinations

import cvxpy as cp
import networkx as nx
import numpy as np

import survnet_lite as sn


def solve(objective, constraints):
    problem = cp.Problem(objective, constraints)
    problem.solve(solver=cp.HIGHS, mip_rel_gap=0)  # with integer variables: accept no gap
    return round(float(problem.value), 9) + 0.0  # tidy away rounding noise and -0.0


def shortage(net, x, d):
    A, b, u = net.incidence, net.supply, net.capacity
    w = u * x * (1 - d)
    f_fwd = cp.Variable(len(u), nonneg=True)
    f_bwd = cp.Variable(len(u), nonneg=True)
    gamma = cp.Variable(nonneg=True)
    balance = A @ (f_fwd - f_bwd) <= b * (1 - gamma)
    forward = f_fwd <= w
    backward = f_bwd <= w
    return solve(cp.Minimize(gamma), [balance, forward, backward])


def solve_dual(net, x, d):
    A, b, w = net.incidence, net.supply, net.capacity * x * (1 - d)
    alpha = cp.Variable(len(b), nonpos=True)
    beta_fwd, beta_bwd = cp.Variable(len(w), nonpos=True), cp.Variable(len(w), nonpos=True)
    objective = cp.Maximize(b @ alpha + w @ (beta_fwd + beta_bwd))
    constraints = [A.T @ alpha + beta_fwd <= 0, -A.T @ alpha + beta_bwd <= 0, b @ alpha <= 1]
    bound = solve(objective, constraints)
    return bound, alpha.value


def general_ndp(net, x, budget, M, relax=False):  # only "Going deeper" uses relax
    A, b, u, r = net.incidence, net.supply, net.capacity, net.attack_cost
    d = cp.Variable(len(u), boolean=not relax)
    alpha = cp.Variable(len(b), nonpos=True)
    beta_fwd = cp.Variable(len(u), nonpos=True)
    beta_bwd = cp.Variable(len(u), nonpos=True)
    objective = cp.Maximize(b @ alpha + (u * x) @ (beta_fwd + beta_bwd))
    constraints = [
        A.T @ alpha + beta_fwd <= M * d,
        -A.T @ alpha + beta_bwd <= M * d,
        b @ alpha <= 1,
        r @ d <= budget,
        d >= 0,
        d <= x,
    ]
    gamma = solve(objective, constraints)
    return gamma, d.value.round()


def attacks(net, budget):
    size = min(budget, len(net.edges))
    return [net.indicator(ids) for ids in combinations(net.edge_ids, size)]


def extensive_form(net, scenarios, p, relax=False):  # only "Going deeper" uses relax
    A, b, u, c = net.incidence, net.supply, net.capacity, net.build_cost
    x = cp.Variable(len(u), boolean=not relax)
    theta = cp.Variable(nonneg=True)
    constraints = [x >= net.existing, x <= 1]
    for d in scenarios:
        f_fwd = cp.Variable(len(u), nonneg=True)
        f_bwd = cp.Variable(len(u), nonneg=True)
        gamma = cp.Variable(nonneg=True)
        constraints += [
            A @ (f_fwd - f_bwd) <= b * (1 - gamma),
            f_fwd <= cp.multiply(u * (1 - d), x),
            f_bwd <= cp.multiply(u * (1 - d), x),
            gamma <= theta,
        ]
    objective = solve(cp.Minimize(c @ x + p * theta), constraints)
    return x.value, abs(float(theta.value)), objective


def benders_cut(net, x, d):
    A, b, u = net.incidence, net.supply, net.capacity
    _, alpha = solve_dual(net, x, d)
    constant = b @ alpha
    slope = -u * (1 - d) * abs(A.T @ alpha)
    return constant, slope


def solve_rmp(net, cuts, p):
    x = cp.Variable(len(net.edges), boolean=True)
    theta = cp.Variable(nonneg=True)
    constraints = [x >= net.existing]
    constraints += [theta >= constant + slope @ x for constant, slope in cuts]
    lower = solve(cp.Minimize(net.build_cost @ x + p * theta), constraints)
    return x.value.round(), float(theta.value), lower


def dsg(net, budget, p, oracle):
    scenarios, cuts, rounds = [], [], []
    while True:
        x, theta, lower = solve_rmp(net, cuts, p)
        gamma, d = oracle(net, x, budget)
        upper = net.build_cost @ x + p * gamma
        rounds.append(dict(x=x, d=d, gamma=gamma, lower=lower, upper=upper))
        if gamma <= theta + 1e-5:
            return x, rounds
        if any(np.array_equal(x, r["x"]) for r in rounds[:-1]):  # impossible in exact arithmetic
            raise RuntimeError("A design failed twice, so a round added nothing. Is M too large?")
        if not any(np.array_equal(d, known) for known in scenarios):
            scenarios.append(d)
        for scenario in scenarios:
            constant, slope = benders_cut(net, x, scenario)
            if constant + slope @ x > theta + 1e-6:
                cuts.append((constant, slope))


def strong_ndp(net, x, k):
    A, b, u = net.incidence, net.supply, net.capacity
    rho = cp.Variable(len(b), boolean=True)
    d = cp.Variable(len(u), nonneg=True)
    omega = cp.Variable(len(u), nonneg=True)
    constraints = [omega >= A.T @ rho - d, omega >= -A.T @ rho - d, cp.sum(d) <= k, d <= x]
    harm = solve(cp.Maximize(-b @ rho - (u * x) @ omega), constraints)
    return harm, rho.value.round()


def offered(net, design, T, k):
    capacity = net.capacity * abs(net.incidence.T @ T)  # 0 for an edge outside the cut
    built = capacity * design  # the attacker gains nothing from an edge that is not built
    largest_first = np.argsort(-built, kind="stable")  # the positions, with ties in their order
    capacity[largest_first[:k]] = 0  # the attack
    return capacity


def is_short(net, design, T, k):
    return offered(net, design, T, k) @ design < -net.supply @ T - 1e-6


def solve_master(net, x, constraints):
    if solve(cp.Minimize(net.build_cost @ x), constraints) == np.inf:
        raise ValueError("No design survives, even if every candidate is built.")
    x.value = x.value.round()
    if any(np.any(c.violation() > 1e-6) for c in constraints):  # or the loop would never end
        raise RuntimeError("A cut is too close to its net demand for the solver to tell.")
    return x.value


def dsg_on_sets(net, k):
    x = cp.Variable(len(net.edges), boolean=True)
    constraints, sets = [x >= net.existing], []
    while True:
        design = solve_master(net, x, constraints)
        if not any(is_short(net, design, T, k) for T in sets):
            _, T = strong_ndp(net, design, k)
            if not is_short(net, design, T, k):
                return design
            sets.append(T)
        for T in sets:
            if is_short(net, design, T, k):
                constraints.append(offered(net, design, T, k) @ x >= -net.supply @ T)


def components(net, T):
    graph = nx.empty_graph(len(T))
    graph.add_edges_from(net.ends.T)  # existing edges and candidates alike
    parts = nx.connected_components(graph.subgraph(np.flatnonzero(T)))
    return [np.isin(range(len(T)), list(part)) * 1.0 for part in parts]


def pieces(net, T):
    found = []
    for P in components(net, T):
        found.append(P)
        for R in components(net, 1 - P):
            found.append(1 - R)
    return np.unique(found, axis=0)


def equal_twins(net):
    pairs, latest = [], {}
    for j, edge in enumerate(net.edges):
        if not edge.existing:
            kind = frozenset([edge.source, edge.target]), edge.capacity, edge.cost
            if kind in latest:
                pairs.append((latest[kind], j))
            latest[kind] = j
    return pairs


def lines_needed(net, T, k):
    need = -net.supply @ T
    capacity = net.capacity * abs(net.incidence.T @ T)  # 0 for an edge outside the cut
    if need <= 1e-6 or not capacity.any():
        return 0
    return k + np.ceil(need / capacity.max() - 1e-9)


def in_solver_units(net):
    two_way = (net.reverse_capacity == net.capacity).all()
    if not (net.edges and two_way and (net.attack_cost == 1).all()):
        raise ValueError("Each edge must be two-way, with one capacity and an attack cost of 1.")
    unit = 10 ** np.floor(np.log10(net.demand / 1000)) if net.demand else 1
    nodes = [replace(n, supply=n.supply / unit) for n in net.nodes]
    most = 10 * net.demand  # as good as unlimited, and small enough for the solver
    edges = [replace(e, capacity=min(e.capacity, most) / unit) for e in net.edges]
    return sn.Network(nodes, edges)


def cheapest_design(net, k):
    net = in_solver_units(net)
    x = cp.Variable(len(net.edges), boolean=True)
    constraints, sets = [x >= net.existing], []
    constraints += [x[i] >= x[j] for i, j in equal_twins(net)]  # order
    while True:
        design = solve_master(net, x, constraints)
        if not any(is_short(net, design, T, k) for T in sets):
            _, found = strong_ndp(net, design, k)
            if not is_short(net, design, found, k):
                return design
            for T in pieces(net, found):  # pieces
                sets.append(T)
                constraints.append(abs(net.incidence.T @ T) @ x >= lines_needed(net, T, k))  # count
        for T in sets:
            if is_short(net, design, T, k):
                constraints.append(offered(net, design, T, k) @ x >= -net.supply @ T)

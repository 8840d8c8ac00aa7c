"""Each check refuses the wrong methods that a learner may use in place of the one that is taught.

A mutant of the worked solution is never greedy, so the mutants cannot show this. Here an answer
is put together from a model and a search. With the right model and the exact search it must
pass. With one part exchanged for a wrong one it must fail.
"""

import copy
import math
from dataclasses import dataclass
from functools import cache, partial
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linprog

from survnet_lite.exercises import _EXERCISES, kirchhoff
from survnet_lite.exercises import reference as ref
from survnet_lite.exercises.answers import Wrong
from survnet_lite.exercises.designs import SURVIVABLE
from survnet_lite.exercises.designs import survivor as judge_design
from survnet_lite.exercises.marking import OnCases
from tests.sweeps import sample

EPS = 1e-9

# Which node sets are looked at. Each takes the supplies, and the sets as rows of a mask.
SETS = {
    "single nodes": lambda b, T: T.sum(axis=1) == 1,
    "one or two nodes": lambda b, T: T.sum(axis=1) <= 2,
    "one node, or all but one": lambda b, T: (T.sum(axis=1) == 1) | ((~T).sum(axis=1) == 1),
    "sets with no supply": lambda b, T: T @ (b > 0) == 0,
    "sets with no junction": lambda b, T: T @ (b == 0) == 0,
    "sets with every demand": lambda b, T: ~T @ (b < 0) == 0,
    "sets with one demand": lambda b, T: T @ (1 * (b < 0)) == 1,
}


@cache
def cuts(net, sets=None, way=0):
    """The need of each set that has one, and the capacity that each edge offers it."""
    T, across = ref.cuts(net, way)
    keep = (T @ net.supply < -EPS) & (SETS[sets](net.supply, T) if sets else True)
    return -(T @ net.supply)[keep], across[keep]


def shortage(net, alive, sets=None):
    need, across = cuts(net, sets)
    return (1 - alive @ across.T / need).max(initial=0)


# Searches for the choice with the least score. A choice is a tuple of items.


def exact(items, score):
    return min(ref.subsets(items), key=score)


def at_most(size, items, score):
    return min((s for s in ref.subsets(items) if len(s) <= size), key=score)


def without(chosen, item):
    return tuple(other for other in chosen if other != item)


def descend(chosen, moves, score):
    while score(step := min([chosen, *moves(chosen)], key=score)) < score(chosen) - EPS:
        chosen = step
    return chosen


def add_while_it_helps(items, score):
    return descend((), lambda s: [(*s, i) for i in items if i not in s], score)


def add_to_the_end(items, score):
    """Go on through ties and losses, and keep the best choice on the way."""
    path = [()]
    for _ in items:
        path.append(min(((*path[-1], i) for i in items if i not in path[-1]), key=score))
    return min(path, key=score)


def rank_singly(items, score):
    order = tuple(sorted(items, key=lambda i: score((i,))))
    return min((order[:n] for n in range(len(items) + 1)), key=score)


def swap(items, score, start=None):
    """Add, drop or exchange one item while that helps."""

    def moves(chosen):
        rests = [chosen, *(without(chosen, i) for i in chosen)]
        return rests + [(*rest, i) for rest in rests for i in items if i not in chosen]

    return descend(add_while_it_helps(items, score) if start is None else start, moves, score)


SEARCHES = {
    "add while it helps": add_while_it_helps,
    "add to the end": add_to_the_end,
    "rank singly": rank_singly,
    "local search": swap,
    "at most one": partial(at_most, 1),
}


@dataclass
class Cover:
    """Choose the cheapest items that leave no ``lack``."""

    items: tuple
    price: dict
    size: dict
    lack: object

    def cost(self, chosen):
        return sum(self.price[i] for i in chosen)

    def enough(self, chosen):
        return self.lack(chosen) <= EPS

    def score(self, chosen):
        return self.cost(chosen) if self.enough(chosen) else math.inf

    def add(self, key):
        chosen = ()
        while not self.enough(chosen) and (rest := [i for i in self.items if i not in chosen]):
            chosen += (min(rest, key=partial(key, self, chosen)),)
        return chosen

    def drop(self, key, start=None):
        chosen = self.items if start is None else start
        for item in sorted(chosen, key=partial(key, self, ()), reverse=True):
            if self.enough(without(chosen, item)):
                chosen = without(chosen, item)
        return chosen


def cheapest(cover, chosen, item):
    return cover.price[item]


def largest(cover, chosen, item):
    return -cover.size[item]


def cheapest_unit(cover, chosen, item):
    return cover.price[item] / cover.size[item]


def most_help(cover, chosen, item):
    return cover.lack((*chosen, item)), cover.price[item]


def best_ratio(cover, chosen, item):
    gain = cover.lack(chosen) - cover.lack((*chosen, item))
    return -gain / cover.price[item], cover.price[item]


def add_and_prune(cover, key):
    return cover.drop(cheapest, cover.add(key))


def exact_cover(cover):
    return exact(cover.items, cover.score)


ORDERS = [cheapest, largest, cheapest_unit, most_help, best_ratio]
COVERS = {
    **{f"add by {key.__name__}": partial(Cover.add, key=key) for key in ORDERS},
    **{f"add by {key.__name__}, prune": partial(add_and_prune, key=key) for key in ORDERS},
    **{f"drop, keep {key.__name__}": partial(Cover.drop, key=key) for key in ORDERS[:3]},
    "local search from a drop": lambda c: swap(c.items, c.score, c.drop(cheapest)),
    "local search from an add": lambda c: swap(c.items, c.score, c.add(best_ratio)),
    "the better of add and drop": lambda c: min(
        add_and_prune(c, best_ratio), c.drop(cheapest), key=c.score
    ),
    "fewest items": lambda c: exact(c.items, lambda s: (not c.enough(s), len(s), c.cost(s))),
    "at most two": lambda c: at_most(2, c.items, c.score),
}


# Which attacks on the design x are looked at, one in each row.


def every_attack(net, x, budget):
    return ref.attacks(net.attack_cost, budget)


def only(keep):
    def attacks(net, x, budget):
        every = every_attack(net, x, budget)
        return every[keep(net, every)]

    return attacks


def in_order(key):
    def attacks(net, x, budget):
        d = np.zeros(len(x))
        for e in np.argsort(key(net), kind="stable"):
            d[e] = x[e] and net.attack_cost @ d + net.attack_cost[e] <= budget
        return d[None]

    return attacks


def edge_by_edge(net, x, budget):
    d = np.zeros(len(x))
    while steps := [s for s in d + np.eye(len(x))[x > d] if net.attack_cost @ s <= budget]:
        d = max(steps, key=lambda s: -ref.headroom(net, x * (1 - s)))
    return d[None]


ATTACKS = {
    "existing edges": only(lambda net, d: d @ ~net.existing == 0),
    "one edge": only(lambda net, d: d.sum(axis=1) <= 1),
    "edges at a plant": only(lambda net, d: d @ (net.supply[net.ends] <= 0).all(axis=0) == 0),
    "edges at a town": only(lambda net, d: d @ (net.supply[net.ends] >= 0).all(axis=0) == 0),
    "the largest edges": in_order(lambda net: -net.capacity),
    "most capacity for the cost": in_order(lambda net: -net.capacity / net.attack_cost),
    "edge by edge": edge_by_edge,
}


def worst(net, built, budget, attacks=every_attack, sets=None):
    x = ref.design(net, built)
    return shortage(net, x * (1 - attacks(net, x, budget)), sets)


def cover_of(net, items, lack, prices=None):
    prices = net.build_cost if prices is None else prices
    price, size = (dict(zip(net.edge_ids, v, strict=True)) for v in (prices, net.capacity))
    return Cover(items, price, size, cache(lack))


def relaxed(net, standards):
    """The design of the LP relaxation. A standard is a budget and the shortage that it allows."""
    need, across = cuts(net)
    rows, limits = [], []
    for budget, allowed in standards:
        for d in ref.attacks(net.attack_cost, budget):
            rows.extend(-across * (1 - d))
            limits.extend((allowed - 1) * need)
    x = linprog(net.build_cost, rows, limits, bounds=[(int(old), 1) for old in net.existing]).x
    return np.ones(len(net.edges)) if x is None else x


ROUNDINGS = {
    "relax, round up": lambda cover, above: above(1e-6),
    "relax, round": lambda cover, above: above(0.5 - 1e-6),
    "relax, round up, prune": lambda cover, above: cover.drop(cheapest, above(1e-6)),
}


def design(net, standards, search=exact_cover, rounding=None, slack=0, **model):
    def lack(built):
        return max(worst(net, built, k, **model) - allowed for k, allowed in standards) - slack

    cover = cover_of(net, net.candidates, lambda built: max(0, lack(built)))
    if not cover.enough(net.candidates):
        return None
    if rounding is None:
        return ref.design(net, search(cover))
    x = relaxed(net, standards) * ~net.existing
    return ref.design(net, rounding(cover, lambda least: net.chosen(x > least)))


# The answers. With no option, each is right.


def headroom(net, x, sets=None):
    need, across = cuts(net, sets)
    return (across @ x / need).min(initial=99)


def compact_shortage(net, x, d, sets=None, total=False):
    return ref.total(net, x * (1 - d)) if total else shortage(net, x * (1 - d), sets)


def certificate(net, guess, prices=lambda net, guess: guess / (net.supply @ guess)):
    alpha = prices(net, guess)
    drop = net.incidence.T @ alpha
    return alpha, np.minimum(0, -drop), np.minimum(0, drop)


def cheapest_upgrade(net, x, price, sets=None, method="lp"):
    need, across = cuts(net, sets)
    gaps, crosses = need - across @ x, (across > 0) * x
    if not (gaps > EPS).any():
        return 0
    if method in ("lp", "whole units"):
        cost = linprog(price, -crosses, -gaps, integrality=int(method != "lp")).fun
        return math.inf if cost is None else cost
    prices, cost = np.where(crosses, price, np.inf), 0
    if method == "the dearest cut":
        return (gaps * prices.min(axis=1))[gaps > EPS].max()
    while gaps.max() > EPS and cost < math.inf:  # widen the worst cut's cheapest edge
        T = gaps.argmax()
        cost, gaps = (
            cost + gaps[T] * prices[T].min(),
            gaps - gaps[T] * crosses[:, prices[T].argmin()],
        )
    return cost


def cheapest_attack(net, x, target, search=exact_cover, sets=None, slack=0):
    def lack(ids):
        return max(0, target - slack - shortage(net, x * (1 - net.indicator(ids)), sets))

    return net.indicator(search(cover_of(net, net.chosen(x), lack, net.attack_cost)))


def safe_big_m(net, sets=None, least=None):
    return 1 / (least(net.supply) if least else cuts(net, sets)[0].min(initial=1e9))


def worst_junctions(net, x, count, search=exact, sets=None, by_capacity=False):
    def score(nodes):
        alive = x * ~np.isin(net.ends, nodes).any(axis=0)
        if len(nodes) > count:
            return math.inf
        return net.capacity @ alive if by_capacity else -shortage(net, alive, sets)

    return np.isin(range(len(net.nodes)), search(tuple(np.flatnonzero(net.supply == 0)), score))


def fill(key):
    """Buy in this order, whatever is still affordable."""

    def search(cover, money):
        chosen = ()
        while rest := [
            i for i in cover.items if i not in chosen and cover.cost((*chosen, i)) <= money
        ]:
            chosen += (min(rest, key=partial(key, cover, chosen)),)
        return chosen

    return search


def best_for_money(net, budget, money, search=exact, buy=None, **model):
    cover = cover_of(net, net.candidates, lambda built: worst(net, built, budget, **model))

    def score(built):
        return cover.lack(built) if cover.cost(built) <= money else math.inf

    built = buy(cover, money) if buy else search(net.candidates, score)
    return ref.design(net, built), cover.lack(built)


def survivor(net, budget, **options):
    return design(net, [(budget, 0)], **options)


def weatherproof(net, storms, chances, p, search=exact, sets=None, weather=None):
    if weather:
        storms, chances = weather(np.array(storms), chances)

    def score(built):
        losses = [shortage(net, ref.design(net, built) * (1 - d), sets) for d in storms]
        return ref.cost(net, built) + p * np.dot(chances, losses)

    return ref.design(net, search(net.candidates, score))


def build_or_harden(
    net, budget, price, search=exact_cover, slack=0, attacks=every_attack, sets=None
):
    def lack(paid):
        x, soft = ref.design(net, paid), 1 - net.indicator(paid) * net.existing
        return max(0, shortage(net, x * (1 - soft * attacks(net, x * soft, budget)), sets) - slack)

    paid = search(cover_of(net, net.edge_ids, lack, np.where(net.existing, price, net.build_cost)))
    return ref.design(net, paid), net.indicator(paid) * net.existing


def never_both(cover):
    kinds = [tuple(i for i in cover.items if i[0] == kind) for kind in "ec"]
    return min((exact(items, cover.score) for items in kinds), key=cover.score)


def cut(net, x, d, total, sets=None, slope_from=None):
    need, across = cuts(net, sets)
    share = np.full(len(need), net.demand) if total else need
    every = [(0, 0 * x), *zip(need / share, -across * (1 - d) / share[:, None], strict=True)]
    constant, slope = max(every, key=lambda cut: cut[0] + cut[1] @ x)
    if slope_from is None:
        return constant, slope
    other = slope_from(lambda y: max(c + s @ y for c, s in every), net, x)
    return constant + (slope - other) @ x, other


def differences(value, net, x):
    """What switching each edge alone does to the shortage."""
    return np.array([value(np.maximum(x, e)) - value(x * (1 - e)) for e in np.eye(len(x))])


def tighten(net, constant, slope, shrink=lambda slope, gap: np.maximum(slope, -gap)):
    new = slope.copy()
    new[~net.existing] = shrink(slope[~net.existing], constant + slope @ net.existing)
    return constant, new


def grow_scenarios(net, budget, search=exact_cover, slack=0, attacks=every_attack, sets=None):
    scenarios = [np.zeros(len(net.edges))]

    def harm(built, d):
        return max(0, shortage(net, ref.design(net, built) * (1 - np.array(d)), sets) - slack)

    while True:
        built = search(cover_of(net, net.candidates, lambda built: harm(built, scenarios)))
        x = ref.design(net, built)
        d = max(x * attacks(net, x, budget), key=partial(harm, built))
        if harm(built, d) <= harm(built, scenarios) + EPS:
            return x, scenarios
        scenarios.append(d)


def early_dsg(net, budget, p, gap, oracle, search=exact, stop=None):
    scenarios, tried, lowers, uppers = [], [], [], []

    def master(built):
        return ref.objective(net, np.array(scenarios), p, built) if tried else ref.cost(net, built)

    while True:
        built = search(net.candidates, master)
        lowers.append(master(built))
        gamma, d = oracle(net, ref.design(net, built), budget)
        uppers.append(ref.cost(net, built) + p * gamma)
        scenarios.append(d)
        tried.append(built)
        proved = min(uppers) <= (1 + gap) * lowers[-1] + EPS
        if proved or (stop and len(tried) > 1 and stop(lowers, uppers, gap)):
            return ref.design(net, tried[np.argmin(uppers)])


def two_standards(net, allowed, oracle, method=design, **options):
    x = method(net, [(1, 0), (2, allowed)], **options)
    x = net.existing * 1.0 if x is None else x
    oracle(net, x, 2)
    return x


def one_standard_first(net, standards):
    kept = net.chosen(design(net, standards[:1]) * ~net.existing)
    return design(net, standards, lambda c: kept + exact(c.items, lambda s: c.score(kept + s)))


def unserved(net, x, budget, price=math.inf, *, way, search=exact, sets=None, spend=float):
    """The items are the edges, and then the nodes."""
    m, (T, across) = len(x), ref.cuts(net, way)
    keep = SETS[sets](net.supply, T) if sets else slice(None)
    costs = np.r_[net.attack_cost, np.where(net.supply > 0, price, math.inf)]

    def score(hit):
        if costs[list(hit)].sum() > spend(budget):
            return math.inf
        up = np.ones(len(costs))
        up[list(hit)] = 0
        return -(-(T @ (net.supply * up[m:])) - across @ (x * up[:m]))[keep].max(initial=0)

    usable = (costs <= spend(budget)) & np.r_[x > 0, net.supply > 0]
    return -score(search(tuple(np.flatnonzero(usable)), score))


def angle_limit(net, reactance, i, j, method="each loss"):
    length, old = net.capacity * reactance, np.flatnonzero(net.existing)

    def paths(node, seen):
        if node == net.node_ids.index(j):
            yield ()
            return
        for e in old:
            for here, there in (net.ends[:, e], net.ends[::-1, e]):
                if here == node and there not in seen:
                    yield from ((e, *rest) for rest in paths(there, {*seen, there}))

    def long(path):
        return length[list(path)].sum()

    start = net.node_ids.index(i)
    every = sorted(paths(start, {start}), key=long)

    def avoiding(*lost):
        return min((long(p) for p in every if not set(p) & set(lost)), default=math.inf)

    return {
        "each loss": max(map(avoiding, old)),
        "the second shortest path": long(every[1]),
        "the longest path": long(every[-1]),
        "a path apart from the shortest": avoiding(*every[0]),
        "the best two disjoint paths": min(
            long(q) for p, q in combinations(every, 2) if not set(p) & set(q)
        ),
        "lose the path's first edge": avoiding(every[0][0]),
        "lose the path's last edge": avoiding(every[0][-1]),
        "lose the path's shortest edge": avoiding(min(every[0], key=length.__getitem__)),
        "lose the path's longest edge": avoiding(max(every[0], key=length.__getitem__)),
    }[method]


def switching(net, reactance, M, search=exact, trees=False):
    every, m = kirchhoff._shortages(net, reactance), len(net.edges)

    def score(opened):
        if trees and 0 < len(opened) < m - len(net.nodes) + 1:
            return math.inf
        # Rounded, or the machine's arithmetic would break a search's ties.
        return round(every[-1 - sum(2 ** (m - 1 - e) for e in opened)], 9)

    return score(search(tuple(range(m)), score))


def solve_dual(net, x, d, sets=None):
    T, across = ref.cuts(net)
    need = -(T @ net.supply)
    keep = (need > EPS) & (SETS[sets](net.supply, T) if sets else True)
    bounds = 1 - across[keep] @ (x * (1 - d)) / need[keep]
    choices = [(0, 0 * net.supply), *zip(bounds, -1.0 * T[keep] / need[keep, None], strict=True)]
    return max(choices, key=lambda choice: choice[0])


def general_ndp(net, x, budget, M, attacks=every_attack, sets=None):
    d = max(attacks(net, x, budget), key=lambda d: shortage(net, x * (1 - d), sets))
    return shortage(net, x * (1 - d), sets), d


def penalised(net, p, theta, search):
    def objective(built):
        return ref.cost(net, built) + p * theta(ref.design(net, built))

    x = ref.design(net, built := search(net.candidates, objective))
    return x, theta(x), objective(built)


def extensive_form(net, scenarios, p, search=exact, sets=None):
    def theta(x):
        return max((shortage(net, x * (1 - d), sets) for d in scenarios), default=0)

    return penalised(net, p, theta, search)


def solve_rmp(net, cuts, p, search=exact):
    return penalised(net, p, lambda x: max([0, *(c + slope @ x for c, slope in cuts)]), search)


def dsg(net, budget, p, oracle, search=exact):
    x, gamma, value = penalised(net, p, lambda x: oracle(net, x, budget)[0], search)
    return x, [dict(x=x, d=0 * x, gamma=gamma, lower=value, upper=value)]


def strong_ndp(net, x, k, attacks=every_attack, sets=None):
    T, across = ref.cuts(net)
    harm = -(T @ net.supply) - ((x * (1 - attacks(net, x, k))) @ across.T).min(axis=0)
    harm *= SETS[sets](net.supply, T) if sets else 1
    return harm.max(), 1.0 * T[harm.argmax()]


def each(option, values):
    values = values if isinstance(values, dict) else {value: value for value in values}
    return {f"{option}: {name}": {option: value} for name, value in values.items()}


FEW_SETS, FEW_ATTACKS = each("sets", list(SETS)), each("attacks", ATTACKS)
GREEDY, GREEDY_COVER = each("search", SEARCHES), each("search", COVERS)
TWO = each("search", {"at most two": partial(at_most, 2)})
LOOSE = each("slack", [0.01, 0.02, 0.05])
DESIGNS = GREEDY_COVER | FEW_SETS | FEW_ATTACKS | LOOSE
RELAXED = each("rounding", ROUNDINGS)
ROUNDED = each("spend", {"round up": math.ceil, "round": round})
SLOPES = {
    "differences": differences,
    "flat": lambda value, net, x: 0 * x,
    "every edge helps in full": lambda value, net, x: -net.capacity / net.demand,
}
PRICES = {
    "largest price 1": lambda net, guess: guess / -guess.min(),
    "over the demand": lambda net, guess: guess / -guess.min() / net.demand,
    "prices that sum to 1": lambda net, guess: guess / -guess.sum(),
}
LEAST_NEEDS = {
    "the smallest entry": lambda b: abs(b[b != 0]).min(),
    "the common step": lambda b: math.gcd(*np.rint(100 * b).astype(int)) / 100,
    "at most 1": lambda b: min(1, *(n for n in -(ref.masks(len(b)) @ b) if n > EPS)),
    "ignore 0.01": lambda b: min(n for n in -(ref.masks(len(b)) @ b) if n > 0.011),
}
WEATHER = {
    "the likeliest storm": lambda storms, q: ([storms[q.argmax()]], [1]),
    "the mean storm": lambda storms, q: ([q @ storms], [1]),
    "all storms at once": lambda storms, q: ([storms.max(axis=0)], [1]),
    "no rare storm": lambda storms, q: (storms, q * (q > 0.1)),
}
SHRINKS = {
    "scale all": lambda slope, gap: slope * gap / max(gap, -slope.min()),
    "share the gap": lambda slope, gap: slope * gap / max(gap, -slope.sum()),
    "the steepest only": lambda s, gap: np.where(s == s.min(), np.maximum(s, -gap), s),
    "stop at -1": lambda slope, gap: np.maximum(slope, -1),
}
STOPS = {
    "two rounds": lambda lowers, uppers, gap: True,
    "three rounds": lambda lowers, uppers, gap: len(uppers) == 3,
    "no better design": lambda lowers, uppers, gap: uppers[-1] >= min(uppers[:-1]),
    "the upper bound stalls": lambda lowers, uppers, gap: (
        min(uppers[:-1]) <= (1 + gap) * min(uppers)
    ),
    "the lower bound stalls": lambda lowers, uppers, gap: lowers[-1] <= (1 + gap) * lowers[-2],
}
PATHS = ["the second shortest path", "the longest path", "a path apart from the shortest"]
PATHS += ["the best two disjoint paths"]
PATHS += [f"lose the path's {which} edge" for which in ("first", "last", "shortest", "longest")]

METHODS = {
    "1.A": (compact_shortage, FEW_SETS | each("total", [True])),
    "1.B": (solve_dual, FEW_SETS),
    "2.A": (general_ndp, FEW_SETS | FEW_ATTACKS),
    "3.A": (extensive_form, GREEDY | TWO | FEW_SETS),
    "4.A": (partial(cut, total=False), FEW_SETS | each("slope_from", SLOPES)),
    "4.B": (solve_rmp, GREEDY | TWO),
    "5.A": (dsg, GREEDY | TWO),
    "6.A": (strong_ndp, FEW_SETS | FEW_ATTACKS),
    "6.B": (survivor, DESIGNS | RELAXED),
    "7.C": (survivor, DESIGNS | RELAXED),
    "1.2": (headroom, FEW_SETS),
    "1.3": (compact_shortage, FEW_SETS | each("total", [True])),
    "1.4": (certificate, each("prices", PRICES)),
    "1.5": (
        cheapest_upgrade,
        FEW_SETS | each("method", ["whole units", "the dearest cut", "cut by cut"]),
    ),
    "2.2": (cheapest_attack, GREEDY_COVER | FEW_SETS | LOOSE),
    "2.3": (safe_big_m, FEW_SETS | each("least", LEAST_NEEDS)),
    "2.4": (worst_junctions, GREEDY | FEW_SETS | each("by_capacity", [True])),
    "3.2": (
        best_for_money,
        GREEDY | TWO | FEW_SETS | FEW_ATTACKS | each("buy", {k.__name__: fill(k) for k in ORDERS}),
    ),
    "3.3": (survivor, DESIGNS | RELAXED),
    "3.4": (weatherproof, GREEDY | TWO | FEW_SETS | each("weather", WEATHER)),
    "3.5": (build_or_harden, DESIGNS | each("search", {"never both": never_both})),
    "3.9": (survivor, DESIGNS | RELAXED),
    "4.2": (partial(cut, total=True), FEW_SETS | each("slope_from", SLOPES)),
    "4.3": (partial(cut, total=False), FEW_SETS | each("slope_from", SLOPES)),
    "4.4": (survivor, DESIGNS | RELAXED),
    "4.5": (tighten, each("shrink", SHRINKS)),
    "5.2": (grow_scenarios, DESIGNS),
    "5.3": (early_dsg, GREEDY | each("stop", STOPS)),
    "5.4": (two_standards, DESIGNS | RELAXED | each("method", {"in turn": one_standard_first})),
    "6.2": (partial(unserved, way=1), GREEDY | TWO | FEW_SETS | ROUNDED),
    "6.4": (
        partial(unserved, way=0),
        GREEDY | TWO | FEW_SETS | ROUNDED | each("spend", {"round down": math.floor}),
    ),
    "DC.2": (angle_limit, each("method", PATHS)),
    "DC.3": (switching, GREEDY | TWO | each("trees", [True])),
}
del METHODS["2.3"][1]["sets: sets with no junction"]  # right: a junction changes no need


def accepts(number, case, **options):
    """As the check judges, but with no watch kept, and no exception taken for a wrong result."""
    net, *arguments = case
    case = net, *copy.deepcopy(arguments)  # an oracle records its calls
    try:
        _EXERCISES[number].judge(METHODS[number][0](*case, **options), *case)
    except Wrong:
        return False
    return True


def passes(number, **options):
    return all(accepts(number, case, **options) for case in _EXERCISES[number].cases)


def test_every_check_of_a_function_is_tried():
    functions = [number for number, mark in _EXERCISES.items() if isinstance(mark, OnCases)]
    # See test_threat_checks.py and test_own.py.
    functions = [n for n in functions if not n.startswith(("OT.", "X."))]
    assert sorted([*METHODS, "7.A", "7.B"]) == sorted(functions)  # these two search for nothing


@pytest.mark.parametrize("number", sample([(number,) for number in METHODS], every=4))
def test_the_right_method_passes_and_no_wrong_one_does(number):
    assert passes(number)
    assert [name for name, options in METHODS[number][1].items() if passes(number, **options)] == []


def test_the_shared_cases_alone_defeat_every_wrong_method_of_design():
    def right(options):
        try:
            for case in SURVIVABLE:
                judge_design(survivor(*case, **options), *case)
        except Wrong:
            return False
        return True

    assert right({})
    assert [name for name, options in (DESIGNS | RELAXED).items() if right(options)] == []


@pytest.mark.parametrize("number", ["3.3", "3.9", "5.2"])
def test_the_cases_keep_the_promise_of_the_text(number):
    for net, budget in _EXERCISES[number].cases:
        penalised = partial(ref.objective, net, ref.attacks(net.attack_cost, budget), 1000)
        assert len(net.edges) <= 7 and ref.worst(net, ref.best(net, penalised), budget) <= EPS


NAMED = [
    (number, method, cause)
    for method, cause in [
        ("search: drop, keep cheapest", "one by one"),
        ("slack: 0.02", "counts as survival"),
        ("sets: sets with no supply", "holds a supply"),
    ]
    for number in ("3.3", "3.9", "4.4")
]
NAMED += [(number, "spend: round up", "rounded up") for number in ("6.2", "6.4")]


@pytest.mark.parametrize("number, method, cause", sample(NAMED, every=4))
def test_the_feedback_names_the_method_and_no_other(number, method, cause):
    answer, methods = METHODS[number]
    with pytest.raises(Wrong, match=cause) as caught:
        _EXERCISES[number](partial(answer, **methods[method]))
    assert "Another slip" not in str(caught.value)

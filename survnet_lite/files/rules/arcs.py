"""Which way each edge carries flow."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from itertools import chain, compress
from typing import Any

from ...network import Edge
from ..places import quoted
from .account import Account
from .columns import Table
from .headings import split_heading

BACK = "reverse_capacity"
# The headers that `write` gives the edges, in format versions 1 and 2. Its rows mean what they say.
WRITTEN = [[field.name for field in fields(Edge)][:width] for width in (7, 8)]


def directions(table: Table, arrows: Sequence[bool]) -> tuple[list[float | None], list[bool]]:
    """Each row's reverse capacity, and whether it may be one half of a two-way edge.

    ``arrows`` says which edges a graph draws as arcs.
    """
    account, usual = table.account, table.account.defaults.get("directed")
    source, target = (split_heading(table.heading(end))[0] for end in ("source", "target"))
    if usual is None and "directed" not in table.columns:
        usual = True if source.startswith("tail") and target.startswith("head") else None
    marks, backs = table.flags("directed", usual), table.numbers(BACK, None, infinite=True)
    arcs = [arrow or bool(mark) for arrow, mark in zip(arrows, marks, strict=True)]
    # Under `oneway`, as in OSMnx's tables, a street that says no is still listed both ways.
    streets = "oneway" in split_heading(table.heading("directed"))[0]
    _check_marks(table, backs, streets)
    unsaid = [
        not arc and (streets or (mark is None and back is None))
        for arc, mark, back in zip(arcs, marks, backs, strict=True)
    ]
    twice, halves = _listed_twice(table, unsaid, streets), []
    for index, (arc, mark) in enumerate(zip(arcs, marks, strict=True)):
        two_way = not arc or account.undirected or mark is False
        halves.append(backs[index] is None and two_way and (arc or twice))
        if backs[index] is None and not two_way:
            backs[index] = 0.0
    return backs, halves


def _check_marks(table: Table, backs: Sequence[float | None], streets: bool) -> None:
    """A row's own mark must agree with its capacities. `directed` may only tell the ends apart."""
    rows = zip(table.flags("directed", None), backs, strict=True)
    odd = [at for at, (mark, back) in enumerate(rows) if back is not None and mark == (back > 0)]
    capacities = table.numbers("capacity", 1.0, infinite=True) if odd else []
    for at in [at for at in odd if capacities[at] > 0][:1]:
        heading, back = table.heading("directed"), f"{quoted(table.heading(BACK))} is {backs[at]:g}"
        problem = f"This says {'one' if backs[at] else 'two'}-way, but {back}: correct one of them"
        clash = table.error(at, "directed", f"{problem}, or pass columns={ {heading: None} }.")
        if streets and backs[at]:
            raise clash
        table.account.remarks.append(f"{clash} The number was read.")


def _listed_twice(table: Table, unsaid: Iterable[bool], streets: bool) -> bool:
    """Whether the ``unsaid`` rows are to be joined in opposite pairs. If not, a pair is named."""
    ends = zip(*(map(str, ids) for ids in table.ends), strict=True)
    pairs = {(a, b) for a, b in compress(ends, unsaid) if a != b and table.header not in WRITTEN}
    opposite, account = [(a, b) for a, b in pairs if (b, a) in pairs], table.account
    asked = account.undirected and not table.columns.keys() & {"directed", BACK}
    if (streets or asked) and pairs and len(opposite) == len(pairs):
        return True
    if opposite and "directed" not in account.defaults:
        a, b = map(quoted, min(opposite))
        cure = (
            "For one-way edges, pass defaults={'directed': True}; add undirected=True to join them."
        )
        account.remarks.append(
            f"Rows that run in opposite directions, as between {a} and {b}, became parallel "
            "two-way edges. If they are, pass defaults={'directed': False}. "
            + ("If a pair is one street, keep only one of its rows." if streets else cure)
        )
    return False


def join_arcs(links: Sequence[Edge], halves: Sequence[bool], account: Account) -> list[Edge]:
    """Two opposite halves become one edge. Among parallel ones, those that agree pair off first."""
    edges, unequal = dict(enumerate(links)), []
    single = [at for at, arc in enumerate(links) if halves[at] and arc.source != arc.target]
    # An existing arc and a candidate are two lines, whichever way they were drawn.
    for likeness in (_numbers, lambda arc: arc.existing):
        waiting: defaultdict[tuple[Any, ...], deque[int]] = defaultdict(deque)
        for at in single:
            back = links[at]
            if not (opposite := waiting[back.target, back.source, likeness(back)]):
                waiting[back.source, back.target, likeness(back)].append(at)
                continue
            arc = links[first := opposite.popleft()]
            cost, attack = max(arc.cost, back.cost), min(arc.attack_cost, back.attack_cost)
            (capacity, *costs), (back_capacity, *back_costs) = _numbers(arc), _numbers(back)
            reverse = None if capacity == back_capacity else back.capacity
            edges[first] = replace(arc, cost=cost, attack_cost=attack, reverse_capacity=reverse)
            del edges[at]
            unequal += [arc] if costs != back_costs else []
        single = sorted(chain(*waiting.values()))
    if unequal:
        account.remarks.append(
            f"Opposite arcs differ in cost or attack cost on {len(unequal)} of the edges, such as "
            f"{quoted(unequal[0].id)}. Each got the higher cost and the lower attack cost."
        )
    return list(edges.values())


def _numbers(arc: Edge) -> tuple[str, ...]:
    """Without the last digits, in which a street's length differs when summed from either end."""
    return tuple(f"{n:.9g}" for n in (arc.capacity, arc.cost, arc.attack_cost, arc.existing))

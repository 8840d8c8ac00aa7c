"""The cost of security: cost against allowed shortage, and the shortage that a given sum buys."""

import itertools
import math
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, wait
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

import numpy as np
from matplotlib.axes import Axes

from .api import design, seconds
from .drawing.style import INK, SERIES, new_axes
from .errors import NetworkError, check_number
from .network import Network
from .results import Design, Status
from .solving.driver import with_bound
from .solving.units import TOLERANCE, exceeds

if TYPE_CHECKING:
    import pandas as pd

Key = TypeVar("Key")
RESOLUTION = 1e-6  # a least shortage is proved to this fraction of itself


def tradeoff(
    net: Network,
    budgets: float | Iterable[float],
    allowed_shortages: float | Iterable[float] = (0, 0.01, 0.02, 0.05, 0.1),
    method: str = "auto",
    measure: str = "proportional",
    *,
    time_limit: float | None = None,
    executor: Executor | None = None,
    gap: float = 0.0,
) -> "Tradeoff":
    """Find the cheapest design for each attack budget and each allowed shortage.

    An interrupt ends the sweep, and returns the designs found so far. An executor may still
    finish the few that it has already taken up.

    Args:
        net: The network, with its candidates.
        budgets: The attacker's budgets.
        allowed_shortages: Fractions from 0 to 1.
        method: As in ``design``.
        measure: As in ``operate``.
        time_limit: Seconds for each design.
        executor: A ``concurrent.futures`` executor to share the designs out, such as a
            ``ProcessPoolExecutor`` or a Dask client's ``get_executor()``. It is left open.
        gap: As in ``design``. The table then shows a range for each cost that is not proved.
    """
    points = itertools.product(
        _numbers(budgets, "budgets"), _numbers(allowed_shortages, "allowed_shortages", high=1)
    )
    solve = partial(design, net, method=method, measure=measure, time_limit=time_limit, gap=gap)
    designs = _run({(k, a): partial(solve, k, allowed_shortage=a) for k, a in points}, executor)
    return Tradeoff(net, measure, method, {point: _tighten(designs, *point) for point in designs})


@dataclass(frozen=True, repr=False)
class Tradeoff:
    """What ``tradeoff`` returns. It prints as a table of costs.

    Attributes:
        network: The network that was solved.
        measure: ``"proportional"`` or ``"total"``.
        method: The method that was asked for.
        designs: The ``Design`` for each pair (budget, allowed shortage).
    """

    network: Network
    measure: str
    method: str
    designs: dict[tuple[float, float], Design]

    def to_frame(self) -> "pd.DataFrame":
        """One row for each design. The cost is ``inf`` where none is known to survive."""
        import pandas as pd  # slow to import

        columns = ["budget", "allowed_shortage", "status", "cost", "lower_bound", "shortage"]
        rows = [
            (*point, found.status, found.objective, found.lower_bound, found.shortage)
            for point, found in self.designs.items()
        ]
        return pd.DataFrame(rows, columns=columns)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Cost against allowed shortage. An unproved cost has a ring, and a bar to its bound."""
        ax, frame = ax or new_axes(), self.to_frame()
        looks = itertools.islice(itertools.cycle(SERIES), len(ax.lines), None)  # the next unused
        for (budget, rows), look in zip(frame.groupby("budget"), looks, strict=False):
            known = rows[rows["cost"] < math.inf]
            label = f"budget {budget:g}" + ("" if len(known) else ": no design")
            # A design serves every larger allowance too, so each step can really be had.
            points = known["allowed_shortage"], known["cost"]
            ax.plot(*points, drawstyle="steps-post", markersize=5, label=label, **look)
        unproved = frame[(frame["status"] != "optimal") & (frame["cost"] < math.inf)]
        if len(unproved):
            at, low, cost = unproved["allowed_shortage"], unproved["lower_bound"], unproved["cost"]
            ax.vlines(at, low, cost, color=INK)
            ax.scatter(at, cost, 110, "none", edgecolors=INK, label="not proved", zorder=3)
            ax.scatter(at, low, 250, INK, marker="_", label="its lower bound", zorder=3)
        ax.set(xlabel=f"allowed shortage ({self.measure})", ylabel="cost")
        ax.xaxis.set_major_formatter(lambda allowed, _: _percent(allowed))
        if len(frame):
            ax.legend(frameon=False)
        return ax

    def least_shortage(
        self,
        investment: float,
        *,
        time_limit: float | None = None,
        executor: Executor | None = None,
    ) -> dict[float, Design]:
        """For each budget, the design of least worst shortage that costs at most ``investment``.

        It is not read off the table: more designs are solved, until the shortage is proved least
        to one part in a million. The ``objective`` and ``lower_bound`` of each are shortages.

        Args:
            investment: The most that may be spent.
            time_limit: Seconds for each budget.
            executor: As in ``tradeoff``; it shares the budgets out.
        """
        investment = check_number(investment, "The investment", infinite=True)
        limit = seconds(time_limit)
        jobs = {k: partial(self._least_shortage, k, investment, limit) for k, _ in self.designs}
        return _run(jobs, executor)

    def _least_shortage(self, budget: float, investment: float, limit: float) -> Design:
        def solve(allowed: float) -> Design:
            left = max(deadline - time.monotonic(), 0)
            return design(self.network, budget, self.method, self.measure, allowed, None, left)

        def affordable(found: Design) -> bool:
            return found.objective < math.inf and not exceeds(found.cost, investment)

        def too_expensive(found: Design) -> bool:
            return found.status == "infeasible" or exceeds(found.lower_bound, investment)

        deadline, step = time.monotonic() + limit, RESOLUTION
        tried = {allowed: found for (k, allowed), found in self.designs.items() if k == budget}
        if not any(map(affordable, tried.values())):
            tried[1.0] = free = solve(1.0)  # building nothing will do
            if not affordable(free):  # it was stopped, so no design is known
                unknown = replace(free, built=(), attacked=(), cut=(), shortage=math.nan)
                return replace(unknown, cost=math.inf, objective=math.inf, lower_bound=0.0)
            if free.status == "interrupted":
                return replace(free, objective=free.shortage, lower_bound=0.0)
        best = min(filter(affordable, tried.values()), key=lambda found: found.shortage)
        low = max(
            (allowed for allowed, found in tried.items() if too_expensive(found)), default=0.0
        )
        status: Status = "optimal"
        advice = ""
        # Halve the gap. But shortages are few, so every other step tries to close it at once.
        for closing in itertools.cycle([False, True]):
            just_below = best.shortage * (1 - step)
            if low >= just_below:
                break
            level = just_below if closing else min((low + best.shortage) / 2, just_below)
            found = solve(level)
            if affordable(found) and found.shortage >= best.shortage:
                step *= 2  # the level was within the tolerance of a very small shortage
            elif affordable(found):
                best = found
            elif too_expensive(found):
                low = level
            if found.status in ("time_limit", "interrupted"):
                status, advice = found.status, found.advice
                break
        best = replace(best, objective=best.shortage, status=status, advice=advice)
        return with_bound(best, low, noise=TOLERANCE, resolution=step)

    def _table(self) -> "pd.DataFrame":
        frame = self.to_frame().assign(text=[_cell(found) for found in self.designs.values()])
        table = frame.pivot(index="allowed_shortage", columns="budget", values="text")
        table = table.rename(index=_percent, columns="budget {:.10g}".format)
        return table.rename_axis(index=None, columns=f"allowed ({self.measure})").fillna("not run")

    def __repr__(self) -> str:
        return str(self._table().to_string())

    def _repr_html_(self) -> str:
        return str(self._table().to_html())


def _tighten(designs: dict[tuple[float, float], Design], budget: float, allowed: float) -> Design:
    """An unproved design, with what the other allowances show: a cheaper one, or a better bound."""
    own = designs[budget, allowed]
    if own.status in ("optimal", "infeasible"):
        return own
    others = {a: d for (k, a), d in designs.items() if k == budget and d.status != "infeasible"}
    serving = (d for d in others.values() if d.cost < own.cost and not exceeds(d.shortage, allowed))
    best = min(serving, key=lambda found: found.cost, default=own)
    bound = max(found.lower_bound for level, found in others.items() if level >= allowed)
    best = replace(best, status=own.status, history=own.history, advice=own.advice)
    return with_bound(best, bound)


def _cell(found: Design) -> str:
    proved = {"optimal": f"{found.cost:.10g}", "infeasible": "infeasible"}
    return proved.get(found.status, f"{found.lower_bound:.6g} to {found.objective:.10g}")


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.10g}%"


def _numbers(values: float | Iterable[float], name: str, high: float = math.inf) -> list[float]:
    listed = values if np.iterable(values) and not isinstance(values, str) else [values]
    if numbers := {check_number(value, f"One of the {name}", high=high) for value in listed}:
        return sorted(numbers)
    raise NetworkError(f"There are no {name}: give at least one.")


def _run(jobs: Mapping[Key, Callable[[], Design]], executor: Executor | None) -> dict[Key, Design]:
    """The result of each job or, after an interrupt, of those that have ended."""
    if executor is None:
        results = {}
        with suppress(KeyboardInterrupt):
            for key, job in jobs.items():
                results[key] = job()
                if results[key].status == "interrupted":
                    break
        return results
    if not isinstance(executor, Executor):
        raise NetworkError(
            f"The executor is a {type(executor).__name__}: give a concurrent.futures executor, "
            "such as ProcessPoolExecutor(), or a Dask client's get_executor()."
        )
    futures = {}
    with suppress(KeyboardInterrupt), ExitStack() as on_exit:
        for key, job in jobs.items():
            futures[key] = executor.submit(job)
            on_exit.callback(futures[key].cancel)
        for future in futures.values():
            while not future.done():
                wait([future], timeout=0.1)  # on Windows, Stop cannot end a wait that has no end
            future.result()  # an error ends the sweep at once
    ended = {key: f for key, f in futures.items() if f.done() and not f.cancelled()}
    return {key: future.result() for key, future in ended.items() if not future.exception()}

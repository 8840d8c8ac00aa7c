"""The lessons' charts. They plot what a cell has computed, and solve nothing themselves."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import scipy.sparse as sp
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ..drawing.style import BLUE, GREY, INK, PALE, RED, SERIES, new_axes, new_panels
from ..network import Network, Vector

Cut = tuple[float, Vector]  # a Benders cut's constant and slope
Round = Mapping[str, Any]  # the record of one round of a lesson's loop

ABOVE: dict[str, Any] = {
    "frameon": False,
    "ncols": 3,
    "loc": "lower left",
    "bbox_to_anchor": (0, 1),
}
HATCHES = ["", "///", "..."]


def curves(
    x: ArrayLike, series: Mapping[str, ArrayLike], ax: Axes | None = None, **axis: Any
) -> Axes:
    """One curve for each entry of ``series``. ``axis`` goes to ``Axes.set``."""
    ax = ax or new_axes((7, 3.6))
    for (label, values), look in zip(series.items(), SERIES, strict=False):
        ax.plot(x, values, label=label, markersize=4.5, **look)
    ax.set(**axis)
    if np.issubdtype(np.asarray(x).dtype, np.integer) and ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    ax.legend(frameon=False)
    return ax


def bars(
    groups: Sequence[str],
    series: Mapping[str, ArrayLike],
    ax: Axes | None = None,
    numbers: str = "{:,.0f}",
    **axis: Any,
) -> Axes:
    """A group of labelled bars for each name, with one bar from each series.

    A logarithmic axis has no zero for a bar to stand on, so there each value is a dot.
    """
    ax = ax or new_axes((7, 3.6))
    width, places = 0.84 / len(series), np.arange(len(groups))
    logarithmic = axis.get("yscale") == "log"
    for n, (label, values) in enumerate(series.items()):
        at = places - 0.42 + (n + 0.5) * width
        if logarithmic:
            ax.plot(at, values, SERIES[n]["marker"], color=SERIES[n]["color"], label=label, ms=8)
        else:
            look = {"color": SERIES[n]["color"], "hatch": HATCHES[n], "edgecolor": "white"}
            ax.bar(at, values, width, label=label, **look)
        above: dict[str, Any] = {"xytext": (0, 7 if logarithmic else 2), "ha": "center"}
        for spot in zip(at, np.asarray(values), strict=True):
            text = numbers.format(spot[1]) if "{" in numbers else numbers % spot[1]
            ax.annotate(text, spot, textcoords="offset points", fontsize=8.5, **above)
    if logarithmic:
        for place in places[1:]:
            ax.axvline(place - 0.5, color=PALE, linewidth=0.8)
        ax.set_xlim(-0.5, len(groups) - 0.5)
    ax.set(**axis)
    ax.set_xticks(places, groups)
    ax.margins(y=0.22 if logarithmic else 0.13)
    ax.legend(**ABOVE)
    return ax


def ranked_attacks(damage: Mapping[tuple[Hashable, ...], float], marked: Hashable) -> None:
    """Attacks from the worst to the mildest. Those that include the edge ``marked`` stand out."""
    ranked = sorted(damage, key=lambda attack: -damage[attack])
    ax = new_axes((7.5, 3.6))
    for includes, label, colour, hatch in [
        (False, "other attacks", BLUE, ""),
        (True, f"attacks that include {marked}", RED, "///"),
    ]:
        ranks = [n for n, attack in enumerate(ranked, 1) if (marked in attack) == includes]
        heights = [damage[ranked[n - 1]] for n in ranks]
        ax.bar(ranks, heights, 0.95, label=label, color=colour, hatch=hatch, ec="w", lw=0.3)
    for attack in {ranked[0], next(attack for attack in ranked if marked in attack)}:
        rank, top = ranked.index(attack) + 1, damage[attack]
        arrow = {"arrowstyle": "-", "color": GREY}
        name = " + ".join(map(str, attack))
        ax.annotate(name, (rank, top), (rank + 5, top + 0.04), arrowprops=arrow, fontsize=9)
    ax.set(xlabel="rank of the attack", ylabel="shortage γ", xlim=(0, len(ranked) + 1))
    ax.set_ylim(0, 1.12)
    ax.legend(frameon=False)


def big_m(values: Mapping[float, float], truth: float, safe: float) -> None:
    """The general NDP's answer for each M, beside the truth and the M that is proved enough."""
    series = {"the MILP's answer": list(values.values())}
    ax = curves(list(values), series, xscale="log", xlabel="M", ylabel="worst shortage")
    ax.axhline(truth, color=RED, linestyle="--", zorder=0, label="the truth, by enumeration")
    ax.axvline(safe, color=INK, linestyle=":", label=f"proved enough: M = {safe:g}")
    ax.legend(loc="upper center", frameon=False, fontsize=9)


def penalty(prices: Sequence[float], costs: ArrayLike, shortages: ArrayLike) -> None:
    """The objective of each design that was optimal at some penalty, and the least of them.

    A ring marks where the cheapest and the most expensive design would tie if there were no other.
    """
    designs = np.unique(np.column_stack([costs, shortages]).round(7), axis=0)
    designs = designs[np.unique(designs[:, 0], return_index=True)[1]]  # at p = 0, equal costs tie
    cost, risk = designs.T
    breaks = -np.diff(cost) / np.diff(risk)
    p = np.array([min(prices), *breaks, max(prices)])
    lines = cost + np.outer(p, risk)
    least = lines.min(axis=1)
    ax = new_axes((7, 4))
    ax.plot(p, least, color=PALE, linewidth=9, label="the optimum: the lowest line")
    for line, (c, theta), look in zip(lines.T, designs, cycle(SERIES), strict=False):
        label = f"cost {c:g}, worst shortage {theta:.3g}"
        ax.plot(p, line, look["linestyle"], color=look["color"], label=label)
    marks = [(at, height, INK, -18) for at, height in zip(breaks, least[1:], strict=False)]
    if len(designs) > 2:
        tie = (cost[-1] - cost[0]) / (risk[0] - risk[-1])
        marks.append((tie, cost[0] + tie * risk[0], "white", 9))
    for at, height, fill, shift in marks:
        ax.plot(at, height, "o", color=INK, mfc=fill)
        side = "left" if shift < 0 else "right"
        ax.annotate(f"p = {at:.3g}", (at, height), (0, shift), textcoords="offset points", ha=side)
    top = least.max() + 0.6 * np.ptp(least)
    ax.set(xlabel="penalty p", ylabel="cost + p × worst shortage")
    if top > least.max():
        ax.set_ylim(least.min() - 0.05 * np.ptp(least), top)
    ax.legend(frameon=False, loc="lower right")


def block_structure(net: Network, scenarios: Sequence[Vector]) -> None:
    """The non-zero entries of the extensive form's constraint matrix."""
    A, b, edges = net.incidence, net.supply[:, None], len(net.edges)
    eye, one = sp.eye_array(edges), np.ones((1, 1))
    own = sp.block_array([[A, -A, b], [eye, None, None], [None, eye, None], [None, None, one]])
    shared = [
        sp.block_diag([np.vstack([np.zeros((len(b), edges)), *[np.diag(1 - d)] * 2]), one])
        for d in scenarios
    ]
    ax, (height, width) = new_axes((7.5, 5.2)), own.shape
    for matrix, shift, label, colour, marker in [
        (sp.vstack(shared), 0, "shared by all scenarios: x and θ", RED, "x"),
        (sp.block_diag([own] * len(shared)), edges + 1, "one scenario's own: f and γ", BLUE, "o"),
    ]:
        rows, columns = matrix.nonzero()
        ax.scatter(columns + shift, rows, s=5, linewidths=0.7, label=label, c=colour, marker=marker)
    for n, d in enumerate(scenarios):
        left, top = edges + 0.5 + n * width, n * height - 0.5
        ax.fill_between([left, left + width], top, top + height, color=PALE, alpha=0.3, zorder=0)
        name = " + ".join(map(str, net.chosen(d)))
        ax.text(left + width + 2, top + height / 2, f"attack on\n{name}", fontsize=9, va="center")
    ax.set(xlabel="variables", ylabel="constraints", xlim=(-2, edges + width * (len(shared) + 0.6)))
    ax.invert_yaxis()
    ax.legend(frameon=False, loc="upper right", markerscale=2.5)


def cuts_closing_in(
    amounts: Vector, truth: ArrayLike, cuts: Sequence[tuple[float, Cut]], xlabel: str
) -> None:
    """One panel for each cut. A cut is (where it was made, (its value at 0, its slope))."""
    panels = new_panels(1, len(cuts), (3.9 * len(cuts), 3.4))
    known = np.zeros(len(amounts))
    for number, (ax, (at, (constant, slope))) in enumerate(zip(panels, cuts, strict=True), 1):
        line = constant + slope * amounts
        known = np.maximum(known, line)
        ax.plot(amounts, truth, color=INK, linewidth=2.2, label="true shortage")
        ax.fill_between(amounts, known, color=BLUE, alpha=0.2, lw=0, label="ruled out so far")
        ax.plot(amounts, line, color=RED, linestyle="--", label="the new Benders cut")
        ax.plot(at, constant + slope * at, "o", color=RED, label="where it was made")
        ax.set(title=f"Benders cut {number}", xlabel=xlabel, ylim=(-0.02, 1.1 * np.max(truth)))
    panels[0].set_ylabel("shortage")
    panels[-1].legend(frameon=False, fontsize=8.5)


def bounds(rounds: Sequence[Round]) -> None:
    """The master's bound and the best objective so far, round by round."""
    numbers = np.arange(1, len(rounds) + 1)
    lower, upper = (np.array([r[key] for r in rounds]) for key in ("lower", "upper"))
    best = np.minimum.accumulate(upper)
    series = {"lower bound": lower, "upper bound (best so far)": best}
    ax = curves(numbers, series, xlabel="round", ylabel="cost + p × worst shortage")
    if (upper > best).any():
        ax.plot(numbers, upper, "s", color=RED, mfc="none", ms=8, label="this round's design")
    ax.fill_between(numbers, lower, best, color=PALE, alpha=0.3, lw=0, label="optimality gap")
    ax.legend(**ABOVE | {"ncols": 2})


def truth_and_bound(
    whole: ArrayLike, fine: ArrayLike, panels: Mapping[str, tuple[ArrayLike, ArrayLike]]
) -> None:
    """A panel for each model: its value at the budgets ``whole``, and its LP bound at ``fine``."""
    axes = new_panels(1, len(panels), (4.2 * len(panels), 3.5))
    for ax, (title, (truth, bound)) in zip(axes, panels.items(), strict=True):
        ax.plot(fine, bound, color=RED, linestyle="--", label="LP relaxation")
        ax.plot(whole, truth, "o", color=BLUE, label="worst real attack")
        ax.set(title=title, xlabel="budget")
        ax.legend(frameon=False, loc="lower right")


def bound_and_work(
    cases: Sequence[str],
    bounds: Mapping[str, ArrayLike],
    seconds: Mapping[str, ArrayLike],
    measures: Sequence[str] = (),
) -> None:
    """Each formulation's LP bound, on an axis for its own measure, above its MILP's time."""
    *tops, bottom = new_panels(len(bounds) + 1, 1, (7.5, 2.3 * len(bounds) + 2.3))
    for n, (ax, (name, values)) in enumerate(zip(tops, bounds.items(), strict=True)):
        label = f"LP bound on\n{measures[n] if measures else 'the shortage'}"
        drawn = ax.bar(cases, values, 0.5, color=SERIES[n]["color"], label=name)
        ax.bar_label(drawn, fmt="{:.2f}", fontsize=8.5, padding=2)
        ax.set(ylabel=label, xlim=(-0.5, len(cases) - 0.5), ylim=(0, 1.15), xticks=[])
        ax.legend(**ABOVE)
    bars(cases, seconds, bottom, "{:.2f}", ylabel="seconds to prove\nthe true 0", yscale="log")

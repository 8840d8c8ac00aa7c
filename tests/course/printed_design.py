"""Judging the twins that `python my_program.py K` lists below its first line."""

import re

import survnet_lite as sn


def cost_and_shortage(printed, k):
    built = []
    for row in printed.splitlines()[1:]:
        count, line = re.fullmatch(r"  (\d+) beside (.+)", row).groups()
        built += [f"{line}#{number + 1}" for number in range(int(count))]
    grid = sn.load("north_germany").with_candidates(k)
    return grid.build_cost @ grid.indicator(built), sn.worst_attack(grid, k, built).shortage

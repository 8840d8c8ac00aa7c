import importlib
import inspect
import json
import pickle
import subprocess
import sys
from functools import reduce
from pathlib import Path

import pytest

import survnet_lite as sn
from tools import ROOT
from tools.benchmark.cases import SECTIONS
from tools.launcher import COMMANDS

from .freeze import parameters, public

RELEASES = [Path(__file__).with_name(commit) for commit in ["912e5e9", "8b4adc5", "3ce5ca1"]]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def still_callable(old, new):
    """Every call that ``old`` took must mean the same to ``new``."""
    placed = [p for p in old if p[1].startswith("POSITIONAL")]
    kept = all(p in new or (len(p) == 2 and p in [q[:2] for q in new]) for p in old)
    optional = all(len(p) == 3 or p[1].startswith("VAR") or p in old for p in new)
    return kept and optional and [p[0] for p in placed] == [p[0] for p in new[: len(placed)]]


@pytest.mark.parametrize(
    "new, verdict",
    [
        (lambda a, b=1, c=2, *, d=3: 0, True),
        (lambda a=0, b=1: 0, True),
        (lambda a, c=2, b=1: 0, False),
        (lambda a, b=2: 0, False),
        (lambda a, *, b=1: 0, False),
        (lambda a, b=1, *, c: 0, False),
        (lambda a: 0, False),
    ],
)
def test_a_break_would_be_seen(new, verdict):
    assert still_callable(parameters(lambda a, b=1: 0), parameters(new)) == verdict


@each_release
def test_every_name_and_signature_is_kept(release):
    surface = json.loads(release.with_suffix(".json").read_text())
    assert set(surface.pop("commands")) <= {*COMMANDS, "handout"}
    assert set(surface.pop("sections")) <= set(SECTIONS)
    for path, old in surface.items():
        module, dotted = path.split(":")
        *owners, name = dotted.split(".")
        owner = reduce(getattr, owners, importlib.import_module(module))
        assert hasattr(owner, name) or (inspect.isclass(owner) and name in public(owner)), path
        assert old is None or still_callable(old, parameters(getattr(owner, name))), path


@pytest.mark.parametrize(
    "command, flags",
    [
        (["run.py"], ["handout DIR"]),
        (["run.py", "handout"], ["DIR"]),
        (["-m", "tools.refresh"], ["[notebooks ...]"]),
        (["-m", "tools.benchmark"], ["[sections ...]", "--save", "--stored"]),
    ],
)
@pytest.mark.long
def test_every_flag_is_kept(command, flags):
    usage = subprocess.check_output([sys.executable, *command, "--help"], cwd=ROOT, text=True)
    assert [flag for flag in flags if flag not in usage] == []


@each_release
def test_what_was_pickled_opens_and_works(release):
    net, design, attack, flow, curve = pickle.loads(release.with_suffix(".pickle").read_bytes())
    valley = sn.load("valley")
    assert (net.edges, net.supply.tolist()) == (valley.edges, valley.supply.tolist())
    fresh = sn.design(net, 1)
    assert repr(design) == repr(fresh) and design.to_frame().equals(fresh.to_frame())
    assert design.history[-1].upper_bound == curve.designs[1, 0].cost == fresh.cost
    assert attack.shortage == sn.operate(net, attacked=attack.attacked).shortage > 0
    assert flow.to_frame()["flow"].abs().sum() >= net.demand
    assert curve.to_frame()["cost"].tolist() == [fresh.cost]

"""Run the methods side by side, one process at a time, and judge each target."""

import argparse
import json
import os
import platform
import re
import signal
import subprocess
import sys
import tempfile
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

from .cases import INSTANCES, SECTIONS, Case, Run
from .targets import TARGETS

RESULTS = Path(__file__).parents[2] / "notebooks/labs/data/benchmark_runs.json"
PACKAGES = ("highspy", "cvxpy", "numpy", "scipy", "pyscipopt")
FORMS = {"printed": "binary attack", "sides": "only sides binary", "bundled": "bundled"}


def measure(case: Case) -> Run:
    """Run a case in a fresh process, so that its peak memory is its own."""
    run = asdict(case)
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", f"{__package__}.worker", json.dumps(run), folder]
        environment = os.environ | {"OMP_NUM_THREADS": "1"}
        with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as worker:
            lines = worker.stdout.readlines()
            _, status, usage = os.wait4(worker.pid, 0)
    killed = os.waitstatus_to_exitcode(status) == -signal.SIGALRM
    if (case.grid, case.k) in INSTANCES:
        run["instance"] = INSTANCES.index((case.grid, case.k)) + 1
    run |= {"status": "time_limit", "seconds": case.cap} if killed else {"status": "failed"}
    for line in lines:
        run |= json.loads(line)
    run.setdefault("seconds", 0)
    run["peak_mb"] = round(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)
    return run


def label(run: Run) -> str:
    """What ran. The names of the sections and methods are kept for the notebooks that read them."""
    method = run["method"]
    if method == "dsg" and (run.get("oracle") or run.get("options", {}).get("tuned")):
        return f"hybrid, {run.get('oracle') or 'greedy and MILP'}"
    if method not in ("dsg", "strong"):
        return method
    untuned = "sides" if run["k"] > 1 else "printed"
    form = run.get("form") or {"dsg": untuned, "strong": "bundled"}[method]
    return f"{method}, {FORMS[form]}"


def describe(run: Run) -> str:
    bounds = f"{run.get('lower_bound', '')} to {run.get('cost', 'inf')}"
    name = f"{run['grid']} #{run['seed']}" if run.get("seed") else run["grid"]
    return (
        f"{name:16} k={run['k']} {label(run):25} {run['status']:11}"
        f"{run['seconds']:9.3f} s {run['peak_mb']:6} MB   {bounds if 'lower_bound' in run else ''}"
    )


def processor() -> str:
    listing = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", listing.read_text()) if listing.exists() else None
    return named[1] if named else platform.processor()


def run_section(name: str) -> dict[str, Any]:
    runs, loads = [], []
    for case in SECTIONS[name]:
        runs.append(measure(case))
        loads.append(os.getloadavg()[0])
        print(describe(runs[-1]), flush=True)
    machine = {
        "system": f"{platform.system()} {platform.machine()}",
        "processor": processor(),
        "cores": os.cpu_count(),
        "highest_load": round(max(loads), 2),
        "python": platform.python_version(),
        **{package: version(package) for package in PACKAGES},
    }
    return {"machine": machine, "runs": runs}


def save(name: str, section: dict[str, Any]) -> None:
    """Replace one section, and keep whatever another run has stored since this one began."""
    import fcntl

    with RESULTS.open("r+") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        results = json.load(file) | {name: section}
        file.seek(0)
        file.write(json.dumps(results, indent=1) + "\n")
        file.truncate()


def main() -> int:
    parser = argparse.ArgumentParser(prog="python run.py bench", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; default: all")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--save", action="store_true", help=f"store the runs in {RESULTS.name}")
    mode.add_argument("--stored", action="store_true", help="show the stored runs; run nothing")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"no section {min(unknown)!r}: choose from {', '.join(SECTIONS)}")
    if not options.stored and not hasattr(os, "wait4"):
        parser.error("measuring needs Linux or macOS: use WSL, or see the runs with --stored")

    results = json.loads(RESULTS.read_text())
    verdicts = []
    for name in options.sections or SECTIONS:
        print(f"\n{name}", flush=True)
        if options.stored and name not in results:
            print("no stored runs")
            continue
        if options.stored:
            print(*map(describe, results[name]["runs"]), sep="\n")
        else:
            results[name] = run_section(name)
        if options.save:
            save(name, results[name])
        verdicts += TARGETS[name](results[name]["runs"])
    print("\ntargets")
    for met, text in verdicts:
        print(f"{'met' if met else 'MISSED':7}{text}")
    return not all(met for met, _ in verdicts)


if __name__ == "__main__":
    sys.exit(main())

"""The file my_program.py. It is the student's work, so saving one function loses nothing else."""

import ast
import inspect
import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..exercises.write_it import NAMES
from . import models
from .definitions import Refused, Statement, edited, is_import, is_main, needed, statements

SWITCH = "SURVNET_MY_PROGRAM"  # "off" keeps a test or a build away from the file
WRITE_IT = set(NAMES.values())
FINALE = "cheapest_design"
OPENING = '''"""My program. A function that passes its "Write it" check is saved here."""

USE_OURS = False  # True makes the lessons run the course's functions. Yours stay here.
'''
MAIN = """if __name__ == "__main__":  # `python my_program.py 2` designs against two losses
    import sys
    from collections import Counter

    import survnet_lite

    k = int(sys.argv[1]) if sys.argv[1:] else 4
    grid = survnet_lite.load("north_germany").with_candidates(k)
    design = cheapest_design(grid, k)
    print(f"N-{k}: {grid.build_cost @ design:,.0f} km of new line")
    twins = Counter(twin.split("#")[0] for twin in grid.chosen(design - grid.existing))
    for line, count in twins.items():
        print(f"  {count} beside {line}")"""
SOLVERS = re.compile(
    r"survnet_lite\.(course|api|paper|fast|solving|exercises|tradeoffs)\b"
    r"|\b(sn\.|survnet_lite\.|survnet_lite import .*)(design|worst_attack|operate|tradeoff)\b"
)

OURS = statements(inspect.getsource(models))
# Our definitions as they stand in the student's file.
MARKED = {n: re.sub(r"^(def .*:)", r"\1  # ours", s.text) for s in OURS for n in s.defines}


def location() -> Path | None:
    """Beside the lessons, whether the kernel has started there, in labs, or above them."""
    here = Path.cwd()
    folder = next((f for f in (here / "notebooks", here.parent) if (f / "labs").is_dir()), here)
    return None if os.environ.get(SWITCH) == "off" else folder / "my_program.py"


def read() -> str:
    path = location()
    return path.read_bytes().decode("utf-8-sig") if path and path.exists() else OPENING


def explained(error: BaseException) -> str:
    if isinstance(error, SyntaxError):
        return f"my_program.py has a mistake in line {error.lineno}: {error.msg}."
    if isinstance(error, Refused):
        return str(error)
    return f"my_program.py cannot be used ({type(error).__name__}: {error})."


def save(new: dict[str, Statement], name: str) -> None:
    """Write the student's ``new`` definitions, and ours for whatever else ``name`` needs."""
    path = (location() or Path()).resolve()
    with _locked(path):
        before = read()
        after = _completed(edited(before, _changes(statements(before), new, name)), name)
        if after == before:
            return
        if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o200):
            raise PermissionError("it is read-only")
        kept = {*MARKED.values(), *(s.text for s in statements(after))}
        if replaced := [s.text for s in statements(before) if s.text not in kept]:
            with path.with_suffix(".old").open("a", encoding="utf-8") as old:
                old.writelines(f"{text}\n\n\n" for text in replaced)
            print("Your earlier version is kept in my_program.old.")
        (draft := path.with_suffix(".draft")).write_bytes(after.encode())
        draft.replace(path)  # whole, or not at all


def _changes(theirs: list[Statement], new: dict[str, Statement], name: str) -> dict[str, str]:
    """What to write. A helper may not take a name on which another function relies."""
    others = {n for s in theirs for n in s.defines if n in WRITE_IT and n != name}
    relied_on = needed([s for s in theirs if name not in s.defines], others)
    changes = {}
    for own, statement in new.items():
        code = ast.unparse(statement.node)
        if solver := SOLVERS.search(code):
            raise Refused(f"It uses `{solver[0]}`, and your program must do without that.")
        rivals = [s for s in OURS + theirs if own in s.defines and not is_main(s)]
        if own != name and rivals:
            if code in (ast.unparse(s.node) for s in rivals) or all(
                map(is_import, [statement, *rivals])
            ):
                continue
            if any(s in OURS or s in relied_on or s.defines != {own} for s in rivals):
                raise Refused(f"The program has another `{own}`. Give yours a different name.")
        changes[own] = statement.text
    return changes


def _completed(source: str, name: str) -> str:
    theirs = [s for s in statements(source) if not is_main(s)]
    defined = {n for s in theirs for n in s.defines}
    missing = needed(theirs + [s for s in OURS if not s.defines & defined], [name])
    additions = {n: MARKED[n] for s in missing if s in OURS for n in s.defines}
    if name == FINALE and not any(map(is_main, statements(source))):
        additions["__main__"] = MAIN
    return edited(source, additions)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Let one notebook save at a time. Only one of them can make the folder."""
    lock = path.with_suffix(".lock")
    for _ in range(50):
        try:
            lock.mkdir()
            break
        except FileExistsError:
            time.sleep(0.1)
    else:
        raise Refused(f"Another notebook is saving. If none is, delete `{lock.name}`.")
    try:
        yield
    finally:
        lock.rmdir()

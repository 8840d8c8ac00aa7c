"""Check the style of all code, notebooks included, and the types of the package."""

import subprocess
import sys

CHECKS = [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]]

if __name__ == "__main__":
    if sys.argv[1:]:
        sys.exit("`python run.py lint` takes no arguments.")
    failed = [" ".join(c) for c in CHECKS if subprocess.call([sys.executable, "-m", *c]) != 0]
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)

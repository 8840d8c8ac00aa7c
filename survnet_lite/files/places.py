"""Saying where in a file an error lies."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import NetworkError

OTHER_FORMATS = (
    "For other formats, see docs/formats.md: PyPSA, pandapower, RTS-GMLC and DIMACS come in by "
    "sn.from_frames, .mat and PSS/E by MATPOWER's savecase, and .ods or .xls saved as .xlsx."
)


def located(place: object, problem: object) -> NetworkError:
    """An error with its place in front: ``edges.csv, row 3, column 'cost': ...``."""
    joint = ", " if str(problem).startswith(("row ", "line ")) else ": "
    return NetworkError(f"{place}{joint}{problem}" if place else str(problem))


@contextmanager
def inside(place: object) -> Iterator[None]:
    """Put ``place`` in front of any refusal, the system's own included."""
    try:
        yield
    except NetworkError as error:
        raise located(place, error) from None
    except OSError as error:
        cure = "Check the path and its permissions, and close any program that holds the file."
        raise located(place, f"{error.strerror or error}. {cure}") from error


def quoted(value: object) -> str:
    """A value for a message, cut short if it is long."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")

"""From bytes to text."""

import re
from pathlib import Path

from ..errors import NetworkError
from .limits import read_bytes
from .places import located, quoted
from .rules.account import warn

# UTF-32 comes before UTF-16, whose byte-order mark it begins with.
UNICODE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
FENCE = re.compile(r"^ *+[`~]{3,}+ *+\w*+ *$", re.MULTILINE)  # around text pasted from a web page
# What other code pages look like when read as Windows-1252, and Western languages do not.
NOT_WESTERN = re.compile(
    r"[\ufffdŸƒˆ˜†‡‰‹›¤¦¨¬¯¸]|[^\0-\xa0€]{3}|[a-z][À-ÞŠŒŽ]|[¢£¥§©±³µ¶¹¼½¾][a-zà-ÿ]{2}|[ÂÃ][¡-¿]"
)


def read_text(path: Path, encoding: str | None = None) -> str:
    """The text of a file, with every line ending as a line feed."""
    data = read_bytes(path)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise NetworkError("This is a workbook or an archive, not text: rename or unpack it.")
    encoding = _marked(data) or encoding
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise NetworkError(f"Unknown encoding {encoding!r}: try 'cp1252' or 'utf-8'.") from None
    except UnicodeDecodeError as error:
        if encoding:
            line = data.count(b"\n", 0, error.start) + 1
            problem = f"This is not {encoding} text: save the file again as UTF-8."
            raise located(f"line {line}", problem) from None
        text = _western(data, path)
    text = text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
    return FENCE.sub("", text)


def _marked(data: bytes) -> str | None:
    for encoding in UNICODE:
        if data.startswith("\ufeff".encode(encoding)):
            return encoding
    if declared := re.match(rb"""<\?xml[^>]{,99}encoding=["'](?!(?i:utf))([\w-]+)""", data):
        return declared[1].decode()
    even, odd = data[:200:2], data[1:200:2]
    if odd.count(0) > len(odd) / 2:
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 else None


def _western(data: bytes, path: Path) -> str:
    """No file says which code page it uses, so take the usual one only aloud, and if it fits."""
    text = data.decode("cp1252", errors="replace")
    cure = "pass encoding=, such as 'cp1250', 'cp1251' or 'mac_roman', or save it as UTF-8."
    if odd := NOT_WESTERN.search(text):
        line = text.count("\n", 0, odd.start()) + 1
        problem = f"The encoding is not UTF-8, and Windows-1252 gives {_around(odd)}: {cure}"
        raise located(f"line {line}", problem)
    if first := re.search(r"[^\0-\x7f]", text):
        note = f"{path} was read as Windows-1252, giving {_around(first)}. If that is wrong, {cure}"
        warn(note, UnicodeWarning)
    return text


def _around(match: re.Match[str]) -> str:
    before = re.split(r"[,;\t\n]", match.string[max(match.start() - 20, 0) : match.start()])[-1]
    return quoted(before + re.split(r"[,;\t\r\n]", match.string[match.start() :][:20])[0])

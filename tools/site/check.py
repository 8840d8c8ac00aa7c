"""Find what a reader would trip over in the built pages, and Sphinx does not report."""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup

# A backslash command, a display formula, or $...$ hugging its content as a formula does.
LATEX = re.compile(r"\\[a-zA-Z]{2,}|\$\$|\$[^\s$](?:[^$\n]*[^\s$])?\$(?!\d)")


def faults(site: Path) -> list[str]:
    """Return a line for each broken link, remote file, missing alt text and raw formula."""
    site = site.resolve()
    pages = {
        path: BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
        for path in sorted(site.rglob("*.html"))
    }
    anchors = {path: {tag["id"] for tag in page.select("[id]")} for path, page in pages.items()}
    return [
        f"{path.relative_to(site).as_posix()}: {fault}"
        for path, page in pages.items()
        for fault in [*_link_faults(path, page, anchors), *_content_faults(page)]
    ]


def _link_faults(path: Path, page: BeautifulSoup, anchors: dict[Path, set[str]]) -> Iterator[str]:
    for tag in page.select("a[href], link[href], script[src], img[src]"):
        address = tag.get("href") or tag.get("src", "")
        url = urlsplit(address)
        if url.scheme or url.netloc:
            if tag.name != "a" and url.scheme != "data":
                yield f"needs the internet for {address}"
            continue
        target = (path.parent / unquote(url.path)).resolve() if url.path else path
        fragment = unquote(url.fragment)
        if not target.exists() or (fragment and fragment not in anchors.get(target, {fragment})):
            yield f"broken link to {address}"


def _content_faults(page: BeautifulSoup) -> Iterator[str]:
    for image in page.select("img"):
        # Without alt text, Sphinx puts the file's path there.
        if re.fullmatch(r"(\S+\.(png|svg|jpe?g))?", image.get("alt", "")):
            yield f"no alt text for {image['src'][:80]}"
    for verbatim in page.select(".math, pre, code, script, style, title"):
        verbatim.extract()
    for match in LATEX.finditer(page.get_text()):
        yield f"raw LaTeX: {match[0]}"

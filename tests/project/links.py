"""Follow the relative links in the README, docs and notebooks, as GitHub and Jupyter do."""

import re
from functools import cache
from urllib.parse import unquote, urlsplit

import nbformat
from markdown_it import MarkdownIt

from tools import contents


def broken_links(root):
    listed = [path for path in contents.read(root).files if path.suffix in (".md", ".ipynb")]
    pages = [root / "README.md", *listed]
    return [
        f"{page.relative_to(root).as_posix()}: {address}"
        for page in pages
        for address in _addresses(page)
        if not _resolves(page, address)
    ]


def _tokens(page):
    if page.suffix == ".ipynb":
        texts = [c.source for c in nbformat.read(page, 4).cells if c.cell_type == "markdown"]
    else:
        texts = [page.read_text(encoding="utf-8")]
    parser = MarkdownIt("commonmark").enable("table")
    return [token for text in texts for token in parser.parse(text)]


def _addresses(page):
    for block in _tokens(page):
        for token in block.children or [block]:
            if token.type in ("link_open", "image"):
                yield token.attrs.get("href", token.attrs.get("src"))
            elif token.type.startswith("html"):
                yield from re.findall(r'(?:href|src)="([^"]*)"', token.content)


@cache
def _anchors(page):
    tokens = _tokens(page)
    titles = [tokens[n + 1].content for n, t in enumerate(tokens) if t.type == "heading_open"]
    # JupyterLab keeps capitals and punctuation. GitHub ignores the first, and drops the second.
    names = {re.sub("[`*]", "", title).replace(" ", "-") for title in titles}
    return {name for name in names if page.suffix != ".md" or re.fullmatch(r"[\w-]+", name)}


def _resolves(page, address):
    url = urlsplit(address)
    if url.scheme:
        return True
    target = page.parent / unquote(url.path) if url.path else page
    if url.fragment and target.is_file() and target.suffix in (".md", ".ipynb"):
        return unquote(url.fragment) in _anchors(target.resolve())
    return target.exists()

"""Sphinx's settings. The source folder is the whole checkout, so relative links work as written."""

import json
from pathlib import Path

from docutils.nodes import document
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

from tools import WIDGET

project = html_title = "survnet-lite"
copyright = "the survnet-lite developers"

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/*.rst", "notebooks/**.ipynb"]
exclude_patterns = [".*", "**/.*", "build", "handout"]

nb_execution_mode = "off"
nb_merge_streams = True
myst_enable_extensions = ["dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 4

autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
autodoc_preserve_defaults = True
napoleon_use_ivar = True
napoleon_use_rtype = False
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"
viewcode_follow_imported_members = True

html_theme = "furo"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_sourcelink_suffix = ""  # the source of a lesson is a notebook that opens in Jupyter

NAVIGATION = {"The course": "notebooks/*", "Labs": "notebooks/labs/*", "Reference": "docs/*"}


def adapt(app: Sphinx, name: str, source: list[str]) -> None:
    """Add the navigation to the front page, and take the live widgets out of the notebooks."""
    if name == root_doc:
        for caption, pages in NAVIGATION.items():
            if any(Path(page).match(pages) for page in app.env.found_docs):
                options = f":hidden:\n:glob:\n:caption: {caption}"
                source[0] += f"\n\n```{{toctree}}\n{options}\n\n{pages}\n```\n"
    elif name.startswith("notebooks/"):
        notebook = json.loads(source[0])
        notebook["metadata"].pop("widgets", None)
        for cell in notebook["cells"]:
            for output in cell.get("outputs", []):
                data = output.get("data", {})
                if data.pop(WIDGET, None) and "image/png" not in data:
                    data["text/html"] = "<p><em>Run this notebook to use the controls.</em></p>"
        source[0] = json.dumps(notebook)


def unlink_folders(app: Sphinx, page: document) -> None:
    """Leave the text of a link to a folder: GitHub can list one, but static pages cannot."""
    here = (Path(app.srcdir) / app.env.docname).parent
    for link in list(page.findall(pending_xref)):
        if link["reftype"] == "myst" and (here / link["reftarget"]).is_dir():
            link.replace_self(link.children)


def setup(app: Sphinx) -> None:
    app.set_html_assets_policy("always")  # a formula in a title shows in every page's sidebar
    app.connect("source-read", adapt)
    app.connect("doctree-read", unlink_folders)

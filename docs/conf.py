"""Sphinx's settings. scripts/site runs it, with the repository as the source folder."""

from typing import Any

project = "cweno"
author = "the cweno authors"
extensions = ["myst_parser", "sphinx.ext.autodoc"]
root_doc = "docs/index"
include_patterns = ["*.md", "docs/*", "tests/*/README.md"]
myst_heading_anchors = 3
html_show_copyright = False
html_title = project
autodoc_default_options = {"members": True, "undoc-members": True, "imported-members": True}


def refuse_undocumented(_: Any, kind: str, name: str, *rest: Any) -> None:
    # Attributes are described by their class.
    if kind != "attribute" and not any(rest[-1]):
        raise ValueError(f"{name} has no docstring")


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", refuse_undocumented)

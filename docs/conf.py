"""The settings of the manual's site. Its source is the whole checkout, so that the same links work in both."""

from spanlife import __version__

project = "spanlife"
release = __version__
root_doc = "docs/index"
include_patterns = ["docs/*.md", "CONTRIBUTING.md", "config/README.md", "config/cases/README.md"]
exclude_patterns = [".*", "results", "site", "src", "tests"]  # so that they are not searched

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.viewcode"]
myst_heading_anchors = 3
autodoc_typehints = "none"  # the docstrings give each parameter's form and unit
autodoc_member_order = "bysource"
napoleon_use_ivar = True

html_theme = "furo"
html_title = f"spanlife {release}"
html_show_copyright = False

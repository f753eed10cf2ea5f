"""Sphinx settings for make site."""

from typing import Any

from docutils import nodes

from laplace_lib.notebook.html import mathml

project = html_title = "Laplace notebooks"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_build"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_render_markdown_format = "commonmark"
nb_code_prompt_show, nb_code_prompt_hide = "Show", "Hide"
autodoc_typehints = "none"
napoleon_use_ivar = True
html_theme = "furo"
html_show_copyright = html_copy_source = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_math_renderer = "mathml"


def _write_math(writer: Any, node: nodes.Element) -> None:
    """MathML needs no script and no other host."""
    block = isinstance(node, nodes.math_block)
    markup = mathml(node.astext(), block)
    writer.body.append(f'<div class="formula">{markup}</div>' if block else markup)
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.add_html_math_renderer("mathml", (_write_math, None), (_write_math, None))

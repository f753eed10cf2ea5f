"""Sphinx settings for make site."""

project = html_title = "Laplace notebooks"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
nb_execution_mode = "off"
nb_render_markdown_format = "myst"  # captions may hold formulas
nb_code_prompt_show, nb_code_prompt_hide = "Show code", "Hide code"
autodoc_typehints = "none"
napoleon_use_ivar = True
html_theme = "furo"
html_show_copyright = html_copy_source = False
html_static_path = ["site.css", "sliders.js", "download.js"]
html_js_files = ["download.js"]
html_css_files = ["site.css"]

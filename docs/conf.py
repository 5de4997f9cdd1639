"""The site's settings: sphinx-build -W docs docs/_build/site (extra "docs")."""

from pathlib import Path

import skgacf

project = "skgacf"
release = skgacf.__version__
extensions = [
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.viewcode",
    "sphinx_copybutton",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build", "_templates"]
templates_path = ["_templates"]

myst_heading_anchors = 3
smartquotes = False  # quoted values are code
toc_object_entries_show_parents = "hide"
default_role = "literal"
autodoc_typehints = "none"
autodoc_default_options = {"exclude-members": "set_fit_request, set_predict_request, set_score_request"}
numpydoc_show_class_members = False
copybutton_exclude = ".linenos, .gp, .go"  # prompts and output

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py$",
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "write_computation_times": False,
    "capture_repr": (),
    "default_thumb_file": str(Path(__file__).with_name("tables-exact.png")),
    "abort_on_example_error": True,
}

html_theme = "pydata_sphinx_theme"
html_title = f"skgacf {release}"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_show_copyright = False
html_show_sourcelink = False
html_sidebars = {"index": [], "benchmarks": [], "changelog": []}
html_theme_options = {"navbar_align": "left", "show_toc_level": 2}

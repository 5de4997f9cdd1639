"""Redraw the pictures that the Markdown pages show, by running the examples: python docs/pictures.py

accuracy.png comes from examples/benchmarks/accuracy.py.
"""

import runpy
from pathlib import Path

import matplotlib

DOCS = Path(__file__).parent
FIGURES = {  # by example: the variable that holds a figure, and its file
    "reports.py": {"airline": "airline.png", "forecast": "forecast.png", "sunspots": "sunspots.png"},
    "read_the_tables.py": {"exact": "tables-exact.png", "sample": "tables-sample.png"},
}

matplotlib.use("Agg")
for example, files in FIGURES.items():
    variables = runpy.run_path(str(DOCS.parent / "examples" / example))
    for name, file in files.items():
        variables[name].savefig(DOCS / file, dpi=100)

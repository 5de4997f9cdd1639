"""The lowest cell of the MINIC table."""

from skgacf._arma.rules.base import Rule, simplest_cell

MINIC = Rule(("minic",), lambda evidence, settings: simplest_cell(evidence, evidence.block("minic")))

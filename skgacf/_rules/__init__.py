"""The decision: one file a method, and one line here."""

from skgacf._rules.base import Rule
from skgacf._rules.corner import CORNER
from skgacf._rules.criteria import criterion_rule
from skgacf._rules.esacf import ESACF
from skgacf._rules.learned import LEARNED
from skgacf._rules.minic import MINIC
from skgacf._rules.s_array import S_ARRAY
from skgacf._rules.scan import SCAN

RULES: dict[str, Rule] = {
    "corner": CORNER,
    "s_array": S_ARRAY,
    "aic": criterion_rule("aic"),
    "aicc": criterion_rule("aicc"),
    "bic": criterion_rule("bic"),
    "learned": LEARNED,
    "esacf": ESACF,
    "scan": SCAN,
    "minic": MINIC,
}

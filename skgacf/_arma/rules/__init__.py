"""The decision: one file a method, and one line here."""

from skgacf._arma.network.gacf import GACF_NETWORK
from skgacf._arma.network.layers import FITS_NETWORK
from skgacf._arma.rules.base import Rule
from skgacf._arma.rules.corner import CORNER
from skgacf._arma.rules.criteria import criterion_rule
from skgacf._arma.rules.esacf import ESACF
from skgacf._arma.rules.learned import learned_rule
from skgacf._arma.rules.minic import MINIC
from skgacf._arma.rules.s_array import S_ARRAY
from skgacf._arma.rules.scan import SCAN

RULES: dict[str, Rule] = {
    "corner": CORNER,
    "s_array": S_ARRAY,
    "aic": criterion_rule("aic"),
    "aicc": criterion_rule("aicc"),
    "bic": criterion_rule("bic"),
    "learned": learned_rule(FITS_NETWORK),
    "learned_gacf": learned_rule(GACF_NETWORK),
    "esacf": ESACF,
    "scan": SCAN,
    "minic": MINIC,
}

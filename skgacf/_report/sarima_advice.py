"""What the SARIMA model has to say: beside another method's choice, and about itself."""

import numpy as np

from skgacf._data.orders import NAMES
from skgacf._data.panel import Panel
from skgacf._report.advice import applicable, ar_near_one, long_lag, ma_near_one, not_white, too_close
from skgacf._report.diagnosis import Diagnosis
from skgacf._report.findings import Findings
from skgacf._report.hints import better_scale, evident_effects
from skgacf._report.model import name_orders
from skgacf._sarima.options import Options

_FAR_BETTER = 15.0  # in BIC; the best of a wide search gains a few units by chance
_OUTLIERS_NAMED = 3


def _outliers(found: Findings, consequence: str) -> str | None:
    table = found.outliers
    if table.empty:
        return None
    largest = table.iloc[np.sort(np.argsort(-table["size"].abs().to_numpy())[:_OUTLIERS_NAMED])]
    kinds = largest["kind"].astype(str).str.replace("_", " ").str.replace("transitory", "transitory change")
    named = ", ".join(f"a {kind} at {time}" for kind, time in zip(kinds, largest.index.astype(str), strict=True))
    count = "an outlier" if len(table) == 1 else f"{len(table)} outliers"
    return f"The series has {count}{', among them' if len(table) > len(largest) else ':'} {named}. {consequence}"


def advise_beside(found: Findings, gain: float) -> dict[str, str]:
    """What leads the advice of a plain method, whose BIC is ``gain`` above the SARIMA model's."""
    better = (
        f"{found.model}{', allowing for outliers,' * (not found.outliers.empty)} fits far better: its BIC is "
        f'{gain:,.0f} lower on the same values. See method="sarima", or use identify_sarima and forecast.'
    )
    outliers = _outliers(found, 'Outliers can distort the order; only method="sarima" allows for them.')
    return applicable(whole_model=better if gain > _FAR_BETTER else None, outliers=outliers)


def _edge(orders: tuple[int, ...], options: Options) -> str | None:
    walls = [f"max_{name}={top}" for name, order, top in zip(NAMES, orders, options.walls, strict=True) if order == top]
    return f"The choice is at the edge of the search ({' and '.join(walls)})." if walls else None


def _close_call(found: Findings) -> str | None:
    chances = found.candidates["probability"].tolist()
    if len(chances) < 2 or not too_close(*chances[:2]):
        return None
    season = found.season_length or 1
    names = (
        name_orders(tuple(map(int, orders)), season if season > 1 else "s") for orders in found.candidates.index[:2]
    )
    return (
        f"The orders {' and '.join(names)} cannot be told apart at this length (probability {chances[0]:.2f} and "
        f"{chances[1]:.2f}); forecast averages over them."
    )


def advise_on_sarima(found: Findings, fit: Diagnosis, options: Options) -> dict[str, str]:
    """``fit.process`` holds the plain factors."""
    assert found.model is not None
    is_free = np.count_nonzero(options.weights.sum(axis=(0, 2, 3, 4, 5))) > 1
    weighed = "the likelihood has weighed that, and prefers this d" if is_free else 'd="auto" would weigh that'
    may_name = options.periods is None and found.season_length == 1 and options.allows_season
    return applicable(
        outliers=_outliers(found, "The model allows for that; check whether the data is right there."),
        edge_of_grid=_edge(found.model.orders, options),
        ar_root_near_one=ar_near_one(fit, weighed),
        ma_root_near_one=ma_near_one(found, fit, weighed),
        close_call=_close_call(found),
        seasonal_lag=long_lag(found, fit, lambda lag: f" Try season_length={lag}." * may_name),
        not_white=not_white(found, fit),
    )


def advise_on_padding(n_padded: int, is_left_out: bool) -> dict[str, str]:
    """``is_left_out`` is false for the methods that take every value as it stands."""
    if not n_padded:
        return {}
    consequence = "They were left out." if is_left_out else 'Drop them, as method="sarima" does.'
    return {
        "padding": f"The first {n_padded:,} values are zeros, which look like padding before a launch. {consequence}"
    }


def advise_on_options(panel: Panel, options: Options, calendar_is_open: bool) -> dict[str, str]:
    """Which options that are off would change the SARIMA model of a panel's one series."""
    panel = panel.on_wall_clock()
    advice = {}
    if calendar_is_open and (effects := evident_effects(panel, 0, options)):
        advice["calendar"] = (
            f"The series shows calendar effects ({', '.join(effects)}), which can distort the orders. "
            'Allow for them with calendar=True, under method="sarima".'
        )
    if scale := better_scale(panel, 0, options):
        advice["box_cox"] = f'A model of {scale} fits better. Try box_cox="auto", under method="sarima".'
    return advice

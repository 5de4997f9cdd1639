"""The report's content, once, for both the text and the HTML to lay out."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._plots.table import corner_cells
from skgacf._report.findings import Findings
from skgacf._report.model import SARIMAModel, name_orders


class Section(NamedTuple):
    """A heading, sentences, and a table of text in which * marks significance and [ ] the chosen order."""

    title: str
    lines: list[str]
    table: pd.DataFrame | None = None
    is_evidence: bool = False  # it goes below the picture


def _cells(table: pd.DataFrame, corner: tuple[int, int] | None = None, marked: object = False) -> pd.DataFrame:
    text = table.map(lambda value: "" if np.isnan(value) else format(value, "z.3f" if abs(value) < 1e4 else ".3g"))
    cells = text.to_numpy(object) + np.where(np.broadcast_to(np.asarray(marked), table.shape), "*", "").astype(object)
    for place in corner_cells(table, corner):
        cells[place] = f"[{cells[place]}]"
    return pd.DataFrame(cells, table.index, table.columns)


def candidate_names(found: Findings) -> pd.Index:
    """Such as (1, 0), or (0, 1, 1)(0, 1, 1)."""
    orders = [tuple(map(int, order)) for order in found.candidates.index]
    return pd.Index([name_orders(order, "") for order in orders], name="orders" if found.examined else "(p, q)")


def _numbers(table: pd.DataFrame) -> pd.DataFrame:
    cells = table.astype(object).map(
        lambda value: value.replace("_", " ") if isinstance(value, str) else f"{value:#.4g}".rstrip(".")
    )
    return cells.rename(columns={"std_error": "standard error"}).set_axis(table.index.astype(str))


def _scale(model: SARIMAModel) -> str:
    return "the logarithms" if model.scale == "logs" else model.scale


def _outliers(found: Findings) -> list[Section]:
    if found.model is None or found.outliers.empty:
        return []
    lines = [f"The sizes are those of {_scale(found.model)}."] if found.model.scale else []
    return [Section("Outliers", lines, _numbers(found.outliers))]


def _residual_test(found: Findings) -> str:
    assert found.whiteness is not None
    statistic, n_lags, dof, pvalue = found.whiteness
    return f"Ljung-Box test of the residuals, {n_lags} lags: Q = {statistic:.1f} on {dof} df, p = {pvalue:.2g}"


def _estimates(found: Findings, model: SARIMAModel) -> Section:
    lines = [f'trend "{model.trend}"; log likelihood = {model.llf:.2f}', _residual_test(found)]
    if model.calendar:
        lines.append(f"calendar effects: {model.calendar}")
    table = _numbers(model.coefficients)
    if "t" in model.trend and "drift" not in table.index:
        table = table.rename(index={"x1": "drift"})  # statsmodels' name for the slope says nothing to a reader
    return Section(f"Coefficients, of {_scale(model)}" if model.scale else "Coefficients", lines, table)


def _candidates(found: Findings) -> Section:
    table = found.candidates.dropna(axis=1, how="all")
    table = _cells(table.set_axis(candidate_names(found)))
    return Section("The choice and its runners-up", [], table.rename(columns={"bic_excess": "BIC excess"}))


def _choices(found: Findings) -> Section:
    orders = dict.fromkeys([found.corner, *found.choices.values()])
    lines = [
        f"{order}: {', '.join(name for name, chosen in found.choices.items() if chosen == order)}" for order in orders
    ]
    if found.model is not None:
        lines.append(f"SARIMA model: {found.model}")
    return Section("What each method chose", lines)


def _differencing(found: Findings) -> list[Section]:
    return [Section(f"Why d = {found.order[1]}", list(found._reasons_for_d))] if found._reasons_for_d else []


def _model(found: Findings) -> Section:
    assert found.process is not None
    parts = (("phi", found.process.phi), ("theta", found.process.theta))
    lines = [f"{name} = {', '.join(f'{value:.3f}' for value in values)}" for name, values in parts if len(values)]
    lines += [f"innovation variance = {found.process.sigma2:.4g}", _residual_test(found)]
    return Section("Preliminary coefficients", lines)


def _order_tables(found: Findings, prefix: str, corner: tuple[int, int], where: str) -> list[Section]:
    tables, (p, q) = found.tables, "PQ" if prefix else "pq"
    signs = ", alternating signs" * (found.alternate and not prefix)
    return [
        Section(
            f"GACF{where}",
            [
                f"* is significant at {found.alpha * 100:g}%. From the corner [ ], "
                "down and to the right, cells should be near 0."
            ],
            _cells(tables[f"{prefix}gacf"], corner, tables[f"{prefix}gacf_pvalue"] < found.alpha),
        ),
        Section(
            f"GPAC{where}",
            [f"Column {p} should be constant from row {q} down, and row {q} near 0 to the right of it."],
            _cells(tables[f"{prefix}gpac"], corner),
        ),
        Section(
            f"S array{where}{signs}",
            [f"Column {p} should be constant from lag {q} down, and from lag -{q}-1 up."],
            _cells(tables[f"{prefix}s_array"], corner),
        ),
    ]


def _tables(found: Findings) -> list[Section]:
    if not found.tables:
        return []
    parts = _order_tables(found, "", found.corner, "")
    if found.model and "seasonal_gacf" in found.tables:
        parts += _order_tables(found, "seasonal_", found.model.seasonal_corner, " at seasonal lags")
    correlogram = found.tables["correlogram"].iloc[1:]
    outside = np.zeros(correlogram.shape, bool)
    outside[:, :2] = correlogram.iloc[:, :2].abs().to_numpy() > correlogram.iloc[:, 2:].to_numpy()
    names = dict(zip(correlogram.columns, ("ACF", "PACF", "Bartlett", "white noise"), strict=True))
    line = f"* is outside its band at {found.alpha * 100:g}%: Bartlett's for the ACF, white noise for the PACF."
    parts.append(Section("Correlogram", [line], _cells(correlogram, marked=outside).rename(columns=names)))
    return [part._replace(is_evidence=True) for part in parts]


def axes_label(table: pd.DataFrame) -> str:
    """What a table's rows and columns are, for its top left cell."""
    return " \\ ".join(str(name) for name in (table.index.name, table.columns.name) if name)


def summary(found: Findings) -> str:
    """The line under the headline."""
    missing = ""
    if found.observed is not None:
        at_ends = found.observed.isna().sum() - found.n_missing
        missing = f", {found.n_missing:,} missing" + f" between them and {at_ends:,} at the ends" * bool(at_ends)
    return f"{found.n_obs:,} values{missing}; method {found.method}; status {found.status}."


def sections(found: Findings) -> list[Section]:
    """In reading order."""
    advice = Section("Advice", list(found.advice.values()) or ["Nothing calls for caution."])
    if found.process is None:
        return [advice, *_differencing(found)]
    fit = [_estimates(found, found.examined)] if found.examined else [_choices(found), _model(found)]
    return [advice, _candidates(found), *fit, *_differencing(found), *_outliers(found), *_tables(found)]

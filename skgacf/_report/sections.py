"""The report's content, once, for both the text and the HTML to lay out."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._plots.table import corner_cells
from skgacf._report.findings import Findings


class Section(NamedTuple):
    """A heading, sentences, and a table of text in which * marks significance and [ ] the chosen order."""

    title: str
    lines: list[str]
    table: pd.DataFrame | None = None


def _cells(table: pd.DataFrame, corner: tuple[int, int] | None = None, marked: object = False) -> pd.DataFrame:
    text = table.map(lambda value: "" if np.isnan(value) else format(value, "z.3f" if abs(value) < 1e4 else ".3g"))
    cells = text.to_numpy(object) + np.where(np.broadcast_to(np.asarray(marked), table.shape), "*", "").astype(object)
    for place in corner_cells(table, corner):
        cells[place] = f"[{cells[place]}]"
    return pd.DataFrame(cells, table.index, table.columns)


def _candidates(found: Findings) -> Section:
    table = found.candidates.dropna(axis=1, how="all")
    table = _cells(table.set_axis(pd.Index([f"({p}, {q})" for p, q in table.index], name="(p, q)")))
    return Section("The choice and its runners-up", [], table.rename(columns={"bic_excess": "BIC excess"}))


def _choices(found: Findings) -> Section:
    orders = dict.fromkeys([found.corner, *found.choices.values()])
    lines = [f"{order}: {', '.join(name for name, own in found.choices.items() if own == order)}" for order in orders]
    return Section("What each method chose", lines)


def _model(found: Findings) -> Section:
    assert found.process is not None
    assert found.whiteness is not None
    parts = (("phi", found.process.phi), ("theta", found.process.theta))
    lines = [f"{name} = {', '.join(f'{value:.3f}' for value in values)}" for name, values in parts if len(values)]
    statistic, n_lags, dof, pvalue = found.whiteness
    lines.append(f"innovation variance = {found.process.sigma2:.4g}")
    lines.append(f"Ljung-Box test of the residuals, {n_lags} lags: Q = {statistic:.1f} on {dof} df, p = {pvalue:.2g}")
    return Section("Preliminary coefficients", lines)


def _tables(found: Findings) -> list[Section]:
    tables, level = found.tables, f"{found.alpha * 100:g}%"
    correlogram = tables["correlogram"].iloc[1:]
    outside = np.zeros(correlogram.shape, bool)
    outside[:, :2] = correlogram.iloc[:, :2].abs().to_numpy() > correlogram.iloc[:, 2:].to_numpy()
    names = dict(zip(correlogram.columns, ("ACF", "PACF", "Bartlett", "white noise"), strict=True))
    return [
        Section(
            "GACF",
            [f"* is significant at {level}. From the corner [ ], down and to the right, cells should be near 0."],
            _cells(tables["gacf"], found.corner, tables["gacf_pvalue"] < found.alpha),
        ),
        Section(
            "GPAC",
            ["Column p should be constant from row q down, and row q near 0 to the right of it."],
            _cells(tables["gpac"], found.corner),
        ),
        Section(
            "S array, alternating signs" if found.alternate else "S array",
            ["Column p should be constant from lag q down, and from lag -q-1 up."],
            _cells(tables["s_array"], found.corner),
        ),
        Section(
            "Correlogram",
            [f"* is outside its band at {level}: Bartlett's for the ACF, white noise for the PACF."],
            _cells(correlogram, marked=outside).rename(columns=names),
        ),
    ]


def axes_label(table: pd.DataFrame) -> str:
    """What a table's rows and columns are, for its top left cell."""
    return " \\ ".join(str(name) for name in (table.index.name, table.columns.name) if name)


def summary(found: Findings) -> str:
    """The line under the headline."""
    return f"{found.n_obs:,} values; method {found.method}; status {found.status}."


def sections(found: Findings) -> list[Section]:
    """In reading order."""
    advice = Section("Advice", list(found.advice.values()) or ["Nothing calls for caution."])
    if not found.tables:
        return [advice]
    return [advice, _candidates(found), _choices(found), _model(found), *_tables(found)]

import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pytest
from pandas.testing import assert_frame_equal

from skgacf import ARMAOrderSelector, ARMAProcess, identify
from skgacf.datasets import make_arma_panel

import reference
from support import EXAMPLE_1, METALS, METHODS, long_frame, noise

X = make_arma_panel(6, 80, max_p=2, max_q=1, random_state=0)[0]
X[::2] = X[::2].cumsum(axis=1)
IDS = ["007", "b", "a", "7", "NA", "z"]
DATES = pd.date_range("2001-01-01", periods=80, freq="MS")
LONG, WIDE = long_frame(X, IDS, DATES), pd.DataFrame(X.T, DATES, IDS)
AR2 = EXAMPLE_1.simulate(300, random_state=0)

FORMS = {
    "frame of rows": lambda: identify(WIDE.T),
    "dict": lambda: identify(dict(zip(IDS, X, strict=True))),
    "dict of dated Series": lambda: identify({name: column[::-1] for name, column in WIDE.items()}),
    "wide": lambda: identify(WIDE),
    "wide, newest first": lambda: identify(WIDE[::-1]),
    "wide with a date column": lambda: identify(WIDE.reset_index(names="when"), time_col="when"),
    "wide with its one date column": lambda: identify(WIDE[::-1].reset_index(names="when")),
    "wide, dates as text": lambda: identify(WIDE.set_axis(DATES.strftime("%Y-%m-%d"))[::-1]),
    "wide polars": lambda: identify(pl.from_pandas(WIDE.reset_index(names="ds"))),
    "long": lambda: identify(LONG),
    "long by date": lambda: identify(LONG.sort_values("ds", ascending=False, kind="stable")),
    "long polars": lambda: identify(pl.from_pandas(LONG)),
    "long lazy polars": lambda: identify(pl.from_pandas(LONG).lazy()),
    "long, own names": lambda: identify(LONG.set_axis(list("itv"), axis=1), id_col="i", time_col="t", value_col="v"),
    "long, no times": lambda: identify(LONG.drop(columns="ds"), time_col=None),
    "long, indexed by id": lambda: identify(LONG.set_index("unique_id")),
    "long, indexed by date": lambda: identify(LONG.set_index("ds").rename_axis(None)),
    "long, indexed by both": lambda: identify(LONG.set_index(["unique_id", "ds"])),
    "Series indexed by both": lambda: identify(LONG.set_index(["unique_id", "ds"])["y"]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_table(form):
    result = FORMS[form]()
    assert result.index.tolist() == IDS
    assert_frame_equal(result.reset_index(drop=True), identify(X))


@pytest.mark.parametrize(
    "single",
    [
        AR2,
        AR2.tolist(),
        AR2[:, None],
        pd.Series(AR2),
        pd.DataFrame({"v": AR2}),
        pd.DataFrame({"ds": range(300), "y": AR2}),
        pl.Series(AR2),
    ],
)
def test_one_series(single):
    assert identify(single)[["p", "d", "q", "D", "n_obs", "status"]].to_numpy().tolist() == [[2, 0, 0, 0, 300, "ok"]]


def test_confidence_is_the_probability_of_the_choice():
    assert identify(X)["confidence"].isna().all()
    result = identify([*X, [1] * 9], method="learned", d=0, max_q=2)
    expected = ARMAOrderSelector("learned", max_q=2).predict_order_proba(X).max(axis=(1, 2))
    np.testing.assert_array_equal(result["confidence"], [*expected, np.nan])


FIFTEEN = np.where(np.arange(15) % 2, noise(15), np.nan)
MOSTLY_ZEROS = np.bincount([7, 29, 61, 94], [3, 1, 2, 5], 120)
BREAKERS = {
    "twenty equal values": ([5.0] * 20, (0, 0, 0, "constant")),
    "the line 1..10": (range(1, 11), (0, 1, 0, "constant")),
    "a line with rounding error": (1e3 + 0.1 * np.arange(40), (0, 1, 0, "constant")),
    "a float32 line": (np.linspace(3, 4, 40, dtype=np.float32), (0, 1, 0, "constant")),
    "a line with a gap": ([1, 2, 3, 4, np.nan, *range(6, 20)], (0, 1, 0, "constant")),
    "a parabola": (np.arange(30) ** 2, (0, 2, 0, "constant")),
    "a single step": ([0] * 30 + [1] * 30, (0, 1, 0, "ok")),
    "six points": ([3, 1, 4, 1, 5, 9], (0, 0, 0, "too_short")),
    "one point": ([3], (0, 0, 0, "too_short")),
    "eight of fifteen missing": (FIFTEEN, (0, 0, 0, "too_short")),
    "mostly zeros": (MOSTLY_ZEROS, (0, 0, 0, "ok")),
    "empty": ([], (-1, 0, -1, "invalid")),
    "all missing": (pd.Series([None] * 9, dtype="Float64"), (-1, 0, -1, "invalid")),
    "an infinity": ([*AR2, -np.inf], (-1, 0, -1, "invalid")),
    "int64": ((AR2 * 1000).astype(np.int64), (2, 0, 0, "ok")),
    "nullable": (pd.Series([None, *(AR2 * 1000).astype(int)], dtype="Int64"), (2, 0, 0, "ok")),
    "times 1e6": (AR2 * 1e6, (2, 0, 0, "ok")),
    "times 1e-6": (AR2 * 1e-6, (2, 0, 0, "ok")),
    "an index in the millions": (pd.Series(AR2, range(7_000_000, 7_000_300)), (2, 0, 0, "ok")),
}


@pytest.mark.parametrize("method", ["corner", "bic", "learned"])
def test_inputs_that_break_the_peers(method):
    result = identify({name: x for name, (x, _) in BREAKERS.items()}, method=method)
    found = {name: tuple(row) for name, *row in result[["p", "d", "q", "status"]].itertuples()}
    assert found == {name: expected for name, (_, expected) in BREAKERS.items()}
    assert result.loc[["eight of fifteen missing", "nullable", "a parabola"], "n_obs"].tolist() == [7, 300, 30]


@pytest.mark.parametrize("method", METHODS)
def test_differencing_everything_away_is_too_short(method):
    result = identify([[1, 2], [4], [1, 5, 2] * 3], method=method, d=2, season_length=12, D=1)
    assert result["status"].tolist() == ["too_short"] * 3


def test_a_season_of_288():
    steps = ARMAProcess([0.6]).simulate(288 * 8, random_state=0).reshape(8, 288)
    x = (steps.cumsum(axis=0) + 20 * np.sin(np.arange(288) * 2 * np.pi / 288)).ravel()
    assert identify(x, season_length=288).iloc[0].drop("confidence").tolist() == [1, 0, 0, 1, 2304, "ok"]


def test_20_000_ragged_series_in_flat_memory():
    values = noise(400 * 50).reshape(50, 400)
    series = [values[i % 50, : 1 + i % 400] for i in range(20_000)]
    identify(series[:400])
    peaks = []
    for count in (10_000, 20_000):
        tracemalloc.start()
        result = identify(series[:count], n_jobs=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 0.2 * 8 * 200 * 10_000  # a fifth of what a copy of the added series would take
    assert result["n_obs"].tolist() == [len(x) for x in series]
    assert (result["status"][result["n_obs"] < 8] == "too_short").all()
    assert_frame_equal(result[-400:].reset_index(drop=True), result[:400])


def test_at_limit_means_a_limit_above_zero():
    statuses = [identify(AR2, **grid)["status"][0] for grid in ({"max_p": 2}, {"max_p": 3}, {"max_q": 0})]
    assert statuses == ["at_limit", "ok", "ok"]


def test_poor_fit_matches_the_obvious_version():
    series = [
        *ARMAProcess([0] * 11 + [0.35]).simulate(150, 20, random_state=0),
        *make_arma_panel(20, (40, 400), random_state=0)[0],
    ]
    poor = (identify(series, d=0, max_p=2, max_q=1)["status"] == "poor_fit").tolist()
    assert poor == [reference.unexplained(x, 2, 1) for x in series]
    assert 5 < sum(poor) < 35


def test_poor_fit_sees_long_and_seasonal_lags_and_little_else():
    def share(series, **options):
        return (identify(series, d=0, **options)["status"] == "poor_fit").mean()

    assert share(make_arma_panel(1000, 200, random_state=0)[0]) < 0.01
    assert share(ARMAProcess([0] * 11 + [0.7]).simulate(200, 100, random_state=0)) > 0.9
    assert share(METALS.simulate(2000, 50, random_state=0)) > 0.9
    far = ARMAProcess(theta=[0] * 99 + [0.6]).simulate(1500, 30, random_state=0)
    assert share(far) < 0.2 < 0.9 < share(far, season_length=100)


def test_series_in_columns_without_a_time_index_get_a_hint():
    with pytest.warns(UserWarning, match="80 series of 6 values.*transpose"):
        identify(pd.DataFrame(X.T))


def test_progress_goes_to_standard_error(capsys):
    identify(X, progress=True)
    out, err = capsys.readouterr()
    assert out == ""
    assert "100% 6/6 series" in err


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (LONG, {"value_col": "sales"}, "no column named 'sales'; set value_col"),
        (LONG, {"time_col": "date"}, "no column named 'date'; set time_col"),
        (LONG.assign(k=LONG["unique_id"].factorize()[0]).drop(columns="unique_id"), {}, "set id_col"),
        (LONG.assign(y="1"), {}, "Column 'y' holds text"),
        (LONG[:0], {}, "no rows"),
        (X, {"max_order": 3}, "no option 'max_order'"),
        (X, {"classifier": object()}, "needs labels"),
        (X, {"method": "learned", "max_p": 7}, "up to 5"),
        ({"ok": AR2, "flat": [1] * 9}, {"on_error": "raise"}, "constant: 'flat'"),
        ({}, {}, "no series"),
    ],
)
def test_errors_name_the_cause(data, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        identify(data, **options)

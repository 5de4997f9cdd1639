import io

import numpy as np
import pandas as pd
import pytest

from skgacf import backtest
from skgacf._cli import main

from support import monthly_sales, noise, wide_frame


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(frame, command, *flags, status=0):
        frame.rename_axis("date").to_csv("data.csv")
        assert main([command, "data.csv", *flags]) == status
        return capsys.readouterr()

    return run


def test_scale_point_and_bounds(run):
    squares = wide_frame((6 + 1.4 * noise(2, 500)) ** 2)
    assert run(squares, "sarima").err.count("try --box-cox auto") == 1
    out, err = run(squares, "sarima", "--box-cox", "auto")
    assert (pd.read_csv(io.StringIO(out))["box_cox"].tolist(), err) == ([0.5, 0.5], "")
    table = pd.read_csv(
        io.StringIO(run(squares, "forecast", "--horizon", "1", "--bounds", ",40", "--point", "mean").out)
    )
    assert table["forecast-hi-95"].tolist() == [40, 40]
    assert table["forecast"].tolist() == pytest.approx([38, 38], abs=3)


def test_the_calendar_is_advised_once_and_events_come_from_a_file(run):
    days = pd.date_range("2012", periods=200)
    frame = wide_frame(noise(3, 200) + 9 * (days.day == 1), "D")
    assert run(frame, "sarima").err.count("try --calendar") == 1
    assert run(frame, "sarima", "--no-calendar").err == ""
    assert run(frame, "sarima", "--calendar").out.count("day 1 of the month") == 3
    pd.DataFrame({"holiday": "=payday", "ds": days[days.day == 1]}).to_csv("events.csv")
    run(frame, "sarima", "--holidays", "events.csv", "--coefficients", "-o", "out.xlsx")
    saved = pd.read_excel("out.xlsx")
    assert saved["calendar"].tolist() == ["=payday"] * 3
    assert saved["=payday"].tolist() == pytest.approx([9] * 3, abs=1.5)
    assert "'Narnia' is not a code" in run(frame, "sarima", "--holidays", "Narnia", status=1).err


def test_backtest_prints_scores_and_saves_rows(run):
    Y = monthly_sales(60, 2)
    out = run(wide_frame(Y), "backtest", "--horizon", "12", "--n-windows", "1", "-o", "rows.csv").out
    rows = pd.read_csv("rows.csv")
    assert rows["forecast"].tolist() == pytest.approx(backtest(wide_frame(Y), 12, n_windows=1)["forecast"].tolist())
    scales = np.abs(Y[:, 12:48] - Y[:, :36]).mean(axis=1, keepdims=True)
    header, ours, naive = out.splitlines()
    assert header.split() == ["MASE", "80%", "coverage", "95%", "coverage"]
    for line, ahead in ((ours, rows["forecast"].to_numpy().reshape(2, 12)), (naive, Y[:, 36:48])):
        assert float(line.split()[-3]) == pytest.approx((np.abs(ahead - Y[:, 48:]) / scales).mean(), abs=1e-3)
    assert "No series is long enough" in run(wide_frame(Y), "backtest", "--horizon", "55", status=1).err

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from skgacf import find_outliers, forecast, identify, identify_sarima
from skgacf._cli import commands, main
from skgacf._data.files.write import table_to_csv
from skgacf.datasets import load_airline, make_arma_panel

from support import TIMEOUT, long_frame, noise

X = make_arma_panel(3, 72, max_p=2, max_q=1, random_state=0)[0].round(4)
X[1] = X[1].cumsum().round(4)
IDS, DATES = ["007", "north", "Zürich"], pd.date_range("2015-01-31", periods=72, freq="ME")
LONG, WIDE = long_frame(X, IDS, DATES), pd.DataFrame(X.T, DATES.rename("date"), IDS)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    LONG.to_csv("long.csv", index=False)

    def run(*arguments):
        status = main(arguments)
        return status, *capsys.readouterr()

    return run


def expected(**options):
    return table_to_csv(identify(LONG, **options).round(4))


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("a.csv", lambda name: LONG.to_csv(name, index=False)),
        ("a.tsv", lambda name: WIDE.to_csv(name, sep="\t", encoding="utf-16")),
        (
            "a.csv",
            lambda name: WIDE[::-1].to_csv(name, sep=";", decimal=",", date_format="%d.%m.%Y", encoding="cp1252"),
        ),
        (
            "a.csv",
            lambda name: WIDE.set_axis(pd.RangeIndex(1900, 1972, name="Year")).to_csv(name, encoding="utf-8-sig"),
        ),
        ("a.parquet", lambda name: LONG.to_parquet(name)),
        ("a.xlsx", lambda name: WIDE.to_excel(name)),
    ],
)
def test_files_as_people_save_them_give_the_same_csv(run, name, save):
    save(name)
    assert run("identify", name)[:2] == (0, expected())


def test_flags_reach_identify(run):
    LONG.set_axis(list("abc"), axis=1).to_csv("a.csv", index=False)
    flags = "--id-col a --time-col b --value-col c --method learned --d 1 --season-length 12 --max-q 2 --progress"
    status, out, err = run("identify", "a.csv", *flags.split())
    assert (status, out) == (0, expected(method="learned", d=1, season_length=12, max_q=2))
    assert "3/3 series" in err


def test_a_terminal_gets_an_aligned_table(run, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    lines = run("identify", "long.csv")[1].splitlines()
    assert lines[0].split() == ["unique_id", "p", "d", "q", "D", "n_obs", "confidence", "status"]
    assert [line.split()[0] for line in lines[1:]] == IDS
    assert len(set(map(len, lines))) == 1


def test_output_files_keep_formulas_as_text_and_warnings_go_to_standard_error(run, tmp_path):
    long_frame([X[0], [1.0] * 20], ["=1+1", "flat"]).to_csv("a.csv", index=False)
    status, out, err = run("identify", "a.csv", "-o", "orders.csv")
    assert (status, out) == (0, "")
    assert err.startswith("skgacf: warning:")
    assert "1 constant: 'flat'" in err
    assert (tmp_path / "orders.csv").read_text().splitlines()[1].startswith("'=1+1,")


def table(text):
    return pd.read_csv(io.StringIO(text), index_col=0)


def test_demo(run):
    whole, plain = table(run("demo")[1]), table(run("demo", "--method", "learned")[1])
    assert (plain.shape, plain.loc["nile", "d"]) == ((14, 7), 1)
    assert plain.equals(table(run("demo", "--alpha", "0.05")[1]))
    assert [*whole.index[:14], *whole.columns[:7]] == [*plain.index, *plain.columns]
    assert whole.loc[["airline", "elnino"], "season_length"].tolist() == [12, 12]
    assert whole["confidence"].between(0, 1).all()


def test_the_demo_opens_with_the_textbooks_on_a_terminal(run, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    lines = run("demo")[1].splitlines()
    assert lines[1].startswith("airline")
    assert "ARIMA(0, 1, 1)(0, 1, 1)12 on logs" in lines[1]
    assert "Box and Jenkins" in lines[1]
    assert sum("ARIMA(" in line for line in lines) == 16
    assert sum("ARIMA(" in line for line in run("demo", "--method", "corner")[1].splitlines()) == 14


def test_flags_reach_the_whole_model(run, monkeypatch):
    frame = LONG.assign(y=LONG["y"] + 40 * (LONG.index == 30))
    frame.to_csv("a.csv", index=False)
    flags = ["a.csv", "--season-length", "4", "--D", "1", "--max-P", "0", "--no-log"]
    options = {"season_length": 4, "D": 1, "max_P": 0, "log": False}
    models = identify_sarima(frame, coefficients=True, **options).round({"confidence": 4})
    assert run("sarima", *flags, "--coefficients")[1] == table_to_csv(models)
    assert run("outliers", *flags)[1] == table_to_csv(find_outliers(frame, **options).set_index("unique_id"))
    ahead = forecast(frame, 2, level=[50, 90], average=False, **options).set_index("unique_id")
    assert run("forecast", *flags, "--horizon", "2", "--level", "50,90", "--no-average")[1] == table_to_csv(ahead)
    assert ", 1, " in run("explain", *flags, "--series", "north", "--method", "sarima")[1].split(")(")[1][:7]
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert len(set(map(len, run("sarima", *flags, "--coefficients")[1].splitlines()))) == 1


@pytest.mark.parametrize("columns", [["store", "date"], ["date"], ["store"], []])
def test_a_forecast_with_regressors(run, columns):
    frame = pd.DataFrame({"store": "=A1", "date": DATES, "price": noise(72), "promo": noise(72, seed=1)})
    frame["sales"] = 9 - 20 * frame["price"] + 10 * frame["promo"] + 0.1 * noise(72, seed=2)
    frame[:70][[*columns, "price", "promo", "sales"]].to_csv("a.csv", index=False)
    frame[70:][[*columns, "price", "promo"]].to_csv("b.csv", index=False)
    status, out, err = run("forecast", "a.csv", "--horizon", "2", "--regressors", "price,promo", "--future", "b.csv")
    assert status == 0, err
    assert table(out)["forecast"].tolist() == pytest.approx(frame["sales"][70:].tolist(), abs=0.5)
    assert table(out).index[0] == ("'=A1" if "store" in columns else "sales")


def test_a_season_left_over_is_told_once(run):
    load_airline().to_csv("a.csv")
    err = run("identify", "a.csv")[2]
    assert (err.count("skgacf sarima"), err.count("season of 12")) == (1, 1)
    long_frame(make_arma_panel(100, 200, random_state=0)[0]).to_csv("a.csv", index=False)
    assert run("identify", "a.csv")[2] == ""


def test_explain(run, tmp_path):
    p, d, q = identify(LONG, method="learned").loc["007", ["p", "d", "q"]]
    assert run("explain", "long.csv", "--series", "007")[1].startswith(f"007: ARIMA({p}, {d}, {q})")
    for name, start in (("r.html", b"<!DOCTYPE html>"), ("r.png", b"\x89PNG")):
        assert run("explain", "long.csv", "--series", "north", "-o", name)[:2] == (0, "")
        assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("identify absent.csv", "absent.csv"),
        ("identify long.csv --value-col sales", "sales"),
        ("identify long.csv --max-p 1000", "from 0 to 30"),
        ("identify long.csv --season-length 999999999", "from 1 to 100,000"),
        ("identify long.csv --method learned --max-p 6", "up to 5"),
        ("identify long.csv -o nowhere/orders.csv", "nowhere"),
        ("identify long.csv -o long.csv", "the input file"),
        ("sarima absent.csv --max-P 3", "from 0 to 2"),
        ("forecast absent.csv --horizon 0", "from 1 to 10,000"),
        ("forecast absent.csv --horizon 1 --level 0.95", "percentages"),
        ("forecast absent.csv --horizon 1 --regressors a", "--future"),
        ("explain absent.csv --trend ct", "needs --method sarima"),
        ("explain long.csv", "holds 3 series; pick one with --series"),
        ("explain long.csv --series 7", "no series '7'"),
        ("explain long.csv --series 007 -o report.pdf", ".html, .png or .txt"),
    ],
)
def test_a_mistake_is_one_line(run, arguments, message):
    status, out, err = run(*arguments.split())
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert message in err


def test_an_interrupt_leaves_the_old_output(run, tmp_path, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    (tmp_path / "orders.csv").write_text("old")
    monkeypatch.setattr(commands.Identification, "run", interrupt)
    assert run("identify", "long.csv", "-o", "orders.csv")[0] == 130
    assert (tmp_path / "orders.csv").read_text() == "old"


def test_the_module_reads_standard_input():
    column = "\n".join(map(str, np.arange(1, 11)))
    done = subprocess.run(
        [sys.executable, "-m", "skgacf", "identify", "-"],
        input=column,
        capture_output=True,
        text=True,
        check=True,
        timeout=TIMEOUT,
    )
    assert done.stdout.splitlines() == ["unique_id,p,d,q,D,n_obs,confidence,status", "y,0,1,0,0,10,,constant"]

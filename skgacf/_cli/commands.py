"""What each command does."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import pandas as pd

from skgacf._arma.job import Identification
from skgacf._cli.compile import compile_all
from skgacf._cli.demo import demo_text
from skgacf._cli.hints import give_hints
from skgacf._cli.scores import score_table
from skgacf._cli.seasons import leftover_season
from skgacf._cli.streams import read, read_future, to_terminal, write
from skgacf._data.columns import Columns, check_regressors
from skgacf._data.files.write import check_table_path
from skgacf._data.long import report_faults
from skgacf._data.parameters import MAX_HORIZON, check_integer
from skgacf._data.status import NAMES, report_untestable, warn
from skgacf._data.table.names import composed
from skgacf._report.explain import checked_explainer, explain
from skgacf._report.findings import SARIMA
from skgacf._report.report import check_report_path
from skgacf._run.dispatch import load_panel
from skgacf._run.prior import learn
from skgacf._sarima.api.backtest import BacktestJob
from skgacf._sarima.api.forecast import ForecastJob, forecast
from skgacf._sarima.api.identify import identify_sarima
from skgacf._sarima.api.job import SarimaJob
from skgacf._sarima.api.outliers import find_outliers
from skgacf._sarima.options import OPTIONS, options_among
from skgacf.datasets import load_airline, load_elnino, load_nile, load_sunspots, load_us_macro

_ROWS_WORTH_A_BAR, _ROWS_WORTH_A_SARIMA_BAR = 200_000, 50_000
_PLAIN = ("method", "d", "season_length", "max_p", "max_q", "alpha")
_PLAIN_COLUMNS = ["p", "d", "q", "D", "n_obs", "confidence", "status"]


def _given(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names if getattr(arguments, name, None) is not None}


def _check_output(arguments: Namespace) -> None:
    if arguments.output is not None:
        check_table_path(arguments.output)


def _plain_job(arguments: Namespace, method: str) -> Identification:
    job = Identification.checked(**{"method": method} | _given(arguments, *_PLAIN, "prior", "n_jobs"))
    _check_output(arguments)
    return job


def _with_events(options: dict[str, Any]) -> dict[str, Any]:
    """Read the file that ``--holidays`` names. A code has no suffix."""
    if "holidays" in options and Path(options["holidays"]).suffix:
        return options | {
            "holidays": pd.read_csv(options["holidays"], dtype=str, keep_default_na=False, na_values=[""])
        }
    return options


def _hint(arguments: Namespace, data: pd.DataFrame, options: dict[str, Any]) -> None:
    give_hints(
        data, options["regressors"], SarimaJob.checked(options_among(options)).options, arguments.calendar is None
    )


def _sarima_options(arguments: Namespace) -> dict[str, Any]:
    """The options of the SARIMA model, checked before any file is read."""
    options = _with_events(_given(arguments, *OPTIONS))
    SarimaJob.checked(options)
    _check_output(arguments)
    return options | {"regressors": check_regressors(getattr(arguments, "regressors", None))}


def _progress(arguments: Namespace, data: Any, rows: int = _ROWS_WORTH_A_SARIMA_BAR) -> bool:
    return arguments.progress or (sys.stderr.isatty() and len(data) >= rows)


def _write_orders(result: pd.DataFrame, arguments: Namespace) -> None:
    report_untestable(result["status"].map(NAMES.index).to_numpy(int), result.index, "warn", "See the status column.")
    write(result.rename_axis("unique_id").round({"confidence": 4}), arguments)


def _identify(arguments: Namespace) -> None:
    if arguments.prior is not None and arguments.method not in ("learned", "learned_gacf"):
        raise ValueError("--prior needs --method learned or learned_gacf.")
    job, data = _plain_job(arguments, "corner"), read(arguments)
    panel = load_panel(data, Columns())
    report_faults(panel, job.on_error)
    result = (learn(job, panel) if job.empirical else job).run(panel, _progress(arguments, data, _ROWS_WORTH_A_BAR))
    _write_orders(result, arguments)
    if (season := leftover_season(job.aligned(panel), result, arguments.season_length)) > 1:
        warn(f"A season of {season} is left over, and identify selects no seasonal terms; skgacf sarima does.")


def _sarima(arguments: Namespace) -> None:
    options, data = _sarima_options(arguments), read(arguments)
    progress = _progress(arguments, data)
    _write_orders(identify_sarima(data, coefficients=arguments.coefficients, progress=progress, **options), arguments)
    _hint(arguments, data, options)


def _outliers(arguments: Namespace) -> None:
    options, data = _sarima_options(arguments), read(arguments)
    write(find_outliers(data, progress=_progress(arguments, data), **options).set_index("unique_id"), arguments)
    _hint(arguments, data, options)


def _forecast_options(arguments: Namespace) -> dict[str, Any]:
    """All that ``forecast`` and ``backtest`` share, checked before any file is read."""
    options = _sarima_options(arguments) | {
        "horizon": check_integer("--horizon", arguments.horizon, 1, MAX_HORIZON),
        "level": arguments.level or (80, 95),
        "average": arguments.average,
        "point": arguments.point or "auto",
        "bounds": arguments.bounds or "auto",
        "time_col": "ds",
    }
    ForecastJob.of_call(options)
    return options


def _backtest(arguments: Namespace) -> None:
    options = _forecast_options(arguments)
    columns = Columns(regressors=options["regressors"])
    job = BacktestJob.checked(ForecastJob.of_call(options), arguments.n_windows, arguments.step)
    data = read(arguments)
    panel = load_panel(data, columns)
    report_faults(panel, job.on_error)
    result = job.with_priors(panel, columns).run(panel, _progress(arguments, data))
    if result.empty:
        raise ValueError("No series is long enough for any window; use a shorter --horizon.")
    if arguments.output is not None:
        write(result.set_index("unique_id"), arguments)
    print(score_table(job, panel, result).to_string(float_format="%.3f", na_rep="-"))


def _forecast(arguments: Namespace) -> None:
    options = _forecast_options(arguments)
    if (arguments.future is None) != (arguments.regressors is None):
        raise ValueError("--regressors and --future go together: a forecast needs the regressors' coming values.")
    if arguments.future == arguments.file == "-":
        raise ValueError("Only one of FILE and --future can be standard input.")
    data = read(arguments)
    future = None if arguments.future is None else read_future(arguments, data)
    result = forecast(data, future=future, progress=_progress(arguments, data), **options)
    write(result.set_index("unique_id"), arguments)


def _demo(arguments: Namespace) -> None:
    series = {"sunspots": load_sunspots(), "nile": load_nile(), **dict(load_us_macro().items())}
    if _given(arguments, *_PLAIN):
        result = _plain_job(arguments, "learned").run(load_panel(series, Columns()), arguments.progress)
    else:
        series |= {"airline": load_airline(), "elnino": load_elnino()}
        result = identify_sarima(series, progress=arguments.progress, **_sarima_options(arguments))
    if to_terminal(arguments):
        print(demo_text(result))
    else:  # scripts find the rows and columns of either kind of demo in the same places
        _write_orders(result[[*_PLAIN_COLUMNS, *result.columns.drop(_PLAIN_COLUMNS)]], arguments)


def _one_series(frame: pd.DataFrame, wanted: str | None) -> pd.DataFrame:
    ids = frame["unique_id"].astype(str)
    known = ids.unique().tolist()
    found = [label for label in known if composed(label) == composed(wanted) or (wanted is None and len(known) == 1)]
    if found:
        return frame[ids == found[0]]
    problem = f"The file holds {len(known):,} series" if wanted is None else f"The file has no series {wanted!r}"
    raise ValueError(
        f"{problem}; pick one with --series: {', '.join(map(repr, known[:10]))}{', ...' * (len(known) > 10)}."
    )


def _explain(arguments: Namespace) -> None:
    options = _with_events(_given(arguments, *_PLAIN, *OPTIONS, "regressors"))
    for name in options if arguments.method != SARIMA else ():
        if name not in (*_PLAIN, "D", "max_d", "prior"):
            raise ValueError(f"--{name.replace('_', '-')} needs --method {SARIMA}.")
    checked_explainer(**options)
    if arguments.output is not None:
        check_report_path(arguments.output)
    frame = _one_series(read(arguments), arguments.series)
    report = explain(frame, name=frame["unique_id"].iloc[0], **options)
    if arguments.output is None:
        print(report)
    else:
        report.save(arguments.output)


COMMANDS = {
    "sarima": _sarima,
    "forecast": _forecast,
    "backtest": _backtest,
    "outliers": _outliers,
    "identify": _identify,
    "explain": _explain,
    "demo": _demo,
    "compile": compile_all,
}

"""Put rows on a regular frequency, and merge those of one series and time."""

import warnings

import numpy as np
import pandas as pd
from pandas.tseries.frequencies import to_offset

from skgacf._data.messages import refusal, say
from skgacf._data.time.counts import unix_dates
from skgacf._data.time.years import DATED

MAX_EMPTY_PERIODS = 10_000_000
# pandas 2 takes these spellings with a warning, and pandas 3 not at all.
_OLD_SPELLINGS = {"M": "ME", "Q": "QE", "Y": "YE", "A": "YE", "H": "h", "T": "min", "S": "s"}


def as_offset(freq: object) -> pd.DateOffset:
    """Check a frequency."""
    spelled = freq
    if isinstance(freq, str):
        unit = freq.lstrip("0123456789")
        spelled = freq.removesuffix(unit) + _OLD_SPELLINGS.get(unit, unit)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            offset = to_offset(spelled)
    except (ValueError, TypeError, OverflowError):
        offset = None
    if offset is None or offset.n < 1:
        raise refusal("{freq} must be a pandas frequency such as 'D', 'W', 'MS' or '15min'; got {!r}.", freq)
    return offset


def merge_duplicates(frame: pd.DataFrame, how: str) -> pd.DataFrame:
    groups = frame.groupby(["unique_id", "ds"], sort=False)
    # Two sales add up, but their two prices do not.
    merged = groups.agg("mean" if how == "sum" else how)
    if how == "sum" and "y" in frame:
        merged["y"] = groups["y"].sum(min_count=1)
    return merged.reset_index()


def _as_dates(times: pd.Index) -> pd.Index:
    if times.dtype.kind in "mM":
        return times
    if times.dtype.kind in "iu" and DATED.hold(times).all():
        return pd.to_datetime(times.astype(str), format="%Y")
    if (dates := unix_dates(times.to_numpy())) is not None:
        return dates
    raise refusal("{freq} needs dates, and the times are plain numbers. Name a column of dates with {time_col}.")


def _check_size(n_empty: float, offset: pd.DateOffset) -> None:
    if n_empty > MAX_EMPTY_PERIODS:
        size = f"{n_empty:,.0f} periods without a row, more than the limit of {MAX_EMPTY_PERIODS:,}"
        raise refusal("{freq:{}} would make {}. Choose a longer period.", offset.freqstr, size)


def _periods(times: pd.Index, offset: pd.DateOffset) -> tuple[np.ndarray, pd.Index]:
    """Each time's position among the periods that pandas' ``resample`` makes, and their labels."""
    codes, distinct = pd.factorize(times, sort=True)
    if isinstance(offset, pd.offsets.Tick):
        _check_size((distinct[-1] - distinct[0]).total_seconds() * 1e9 / offset.nanos - len(distinct), offset)
    try:
        sizes = pd.Series(0, distinct).resample(offset).size()
    except (ValueError, TypeError, ZeroDivisionError) as error:
        raise refusal("{freq:{}} does not suit these times ({}).", offset.freqstr, error) from None
    return np.repeat(np.arange(len(sizes)), sizes)[codes], sizes.index


def on_frequency(frame: pd.DataFrame, freq: object, how: str) -> pd.DataFrame:
    """One row for every period from each series' first to its last."""
    offset, times = as_offset(freq), _as_dates(pd.Index(frame["ds"]))
    series, ids = pd.factorize(frame["unique_id"])
    periods, labels = _periods(times, offset)
    rows = frame.assign(unique_id=series, ds=periods).iloc[times.argsort(kind="stable")]
    if how != "invalid":
        rows = merge_duplicates(rows, how)
    elif (repeated := rows.duplicated(["unique_id", "ds"])).any():
        advice = say("Merge them by {duplicates:sum} or {duplicates:mean}; {id_col} keeps a table's series apart.")
        raise ValueError(f"several rows fall into the period {labels[rows['ds'][repeated].iloc[0]]}. " + advice)
    spans = rows.groupby("unique_id")["ds"].agg(["min", "max"])
    firsts, lengths = spans["min"].to_numpy(), (spans["max"] - spans["min"] + 1).to_numpy()
    _check_size(lengths.sum() - len(rows), offset)
    shifts = np.cumsum(lengths) - lengths - firsts  # from a series' period to its row of the result
    result = pd.DataFrame(
        {"unique_id": ids.repeat(lengths), "ds": labels[np.arange(lengths.sum()) - np.repeat(shifts, lengths)]}
    )
    places = shifts[rows["unique_id"]] + rows["ds"].to_numpy()
    for name in frame.columns[2:]:
        values = np.full(len(result), 0.0 if name == "y" and how == "sum" else np.nan)
        values[places] = rows[name]
        result[name] = values
    return result

"""The Monash forecasting archive's .tsf: attributes declared with @, then a line a series."""

import re

import numpy as np

from skgacf._data.files.decoding import decode
from skgacf._data.table.options import ReadOptions
from skgacf._data.table.table import Table, name_columns
from skgacf._data.time.counts import dates_from


def is_tsf(data: bytes) -> bool:
    """By its content, for standard input."""
    return bool(re.match(rb"(?:\s*#[^\n]*\n)*\s*@relation[^\n]*\n\s*@attribute series_name", data[:20_000]))


def read_tsf(data: bytes, options: ReadOptions) -> Table:
    """A long table: ``unique_id`` from the first attribute of text, ``ds`` from the first of dates, and ``y``."""
    kinds, frequency, rows = _parse(decode(data, options.encoding))
    ids: list[str] = []
    lines, times, values = [], [], []
    for number, line in rows:
        *fields, listed = line.split(":")
        if len(fields) != len(kinds):
            raise ValueError(f"line {number} has {len(fields)} attribute(s), but {len(kinds)} are declared.")
        try:
            values.append(np.array(listed.replace("?", "nan").split(","), dtype=object).astype(float))
            steps = np.arange(len(values[-1]), dtype=np.int64)
            is_dated = "date" in kinds and frequency
            times.append(dates_from(fields[kinds.index("date")], frequency, steps) if is_dated else steps)
        except ValueError as error:
            raise ValueError(f"line {number}: {error}.") from None
        lines.append(number)
        ids.append(fields[kinds.index("string")] if "string" in kinds else str(len(ids)))
    series = np.repeat(np.arange(len(ids)), list(map(len, values)))
    arrays = np.array(ids, dtype=object)[series], np.concatenate(times), np.concatenate(values)
    return Table(name_columns(["unique_id", "ds", "y"], arrays), np.array(lines)[series])


def _parse(text: str) -> tuple[list[str], str, list[tuple[int, str]]]:
    """The attributes' types, the frequency, and the numbered lines of data."""
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), start=1)]
    tags = [line.lower().split() for _, line in lines if line.startswith("@")]
    rows = [(number, line) for number, line in lines if line and line[0] not in "#@"]
    if ["@data"] not in tags or not rows:
        raise ValueError("this is not a .tsf file with series after a line @data.")
    frequency = next((tag[-1] for tag in tags if tag[0] == "@frequency"), "")
    return [tag[-1] for tag in tags if tag[0] == "@attribute"], frequency, rows

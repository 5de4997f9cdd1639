"""JSON: find the largest table in a document, however deeply it is wrapped."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.files.decoding import decode
from skgacf._data.messages import advise, refusal
from skgacf._data.table import names
from skgacf._data.table.cells import cell_kind, cell_text, value_kind
from skgacf._data.table.options import ReadOptions
from skgacf._data.table.table import UNNAMED, Table, name_columns
from skgacf._data.time.counts import unix_dates

_OPENING = re.compile(rb'(?:\xef\xbb\xbf)?\s*(?:(?:\[\s*)?\{\s*"|\[\s*\[\s*[-"\d])')
_SUFFIXES = (".json", ".jsonl", ".ndjson")
_DEEPEST = 8
_SAMPLE = 20


def is_json(data: bytes, suffix: str) -> bool:
    return suffix in _SUFFIXES or bool(_OPENING.match(data))


def read_json(data: bytes, options: ReadOptions) -> Table:
    document = _parse(decode(data, options.encoding))
    found = dict(_tables(document, ()))
    if not found:
        raise ValueError("this JSON holds no table: no list of records, of rows or of numbers.")
    if options.sheet is not None and options.sheet not in found:
        raise refusal("{sheet:{}} is not among the tables: {}.", options.sheet, ", ".join(map(repr, found)))
    path = options.sheet or max(found, key=lambda path: len(found[path]))
    frame = found[path]
    if others := [other for other in found if other != path and _holds_numbers(found[other])]:
        advise("Read the table at {!r}. For another, pass for example {sheet:{}}.", path, others[0])
    titles = [str(name) for name in frame.columns]
    arrays = [_cells(title, frame.iloc[:, j], options.decimal or ".") for j, title in enumerate(titles)]
    has_header = titles != [str(j + 1) for j in range(len(titles))]
    lines = np.arange(1, len(frame) + 1)
    return Table(name_columns(titles, arrays), lines, line_word="record", has_header=has_header, sep=",")


def _holds_numbers(frame: pd.DataFrame) -> bool:
    return len(frame) > 2 and "number" in map(value_kind, frame.iloc[0])


def _parse(text: str) -> Any:
    """One document, or a list of those on the lines of the text."""
    decoder, documents = json.JSONDecoder(), []
    spaces = re.compile(r"\s*")
    position = len(text) - len(text.lstrip())
    try:
        while position < len(text):
            document, end = decoder.raw_decode(text, position)
            documents.append(document)
            position = spaces.match(text, end).end()  # type: ignore[union-attr]
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}, column {error.colno}: this is not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise ValueError("this JSON is nested too deeply to be a table.") from None
    return documents[0] if len(documents) == 1 else documents


def _is_scalar(item: Any) -> bool:
    return not isinstance(item, list | dict)


def _tables(node: Any, path: tuple[str, ...]) -> Iterator[tuple[str, pd.DataFrame]]:
    """Every table at or below a node, with the keys that lead to it."""
    if _is_scalar(node) or not node or len(path) > _DEEPEST:
        return
    frame = _of_list(node) if isinstance(node, list) else _of_mapping(node)
    if frame is not None and not frame.empty:
        yield "/".join(path) or "/", frame
        return
    for key, child in enumerate(node) if isinstance(node, list) else node.items():
        yield from _tables(child, (*path, str(key)))


def _of_list(items: list) -> pd.DataFrame | None:
    if all(isinstance(item, dict) for item in items):
        return _of_records(items)
    if all(isinstance(item, list) and all(map(_is_scalar, item)) for item in items):
        is_named = len(items) > 1 and all(isinstance(cell, str) and cell_kind(cell) == "word" for cell in items[0])
        if is_named and len({len(item) for item in items}) == 1:
            return pd.DataFrame(items[1:], columns=items[0], dtype=object)
    elif not all(item is None or isinstance(item, int | float) for item in items):
        return None
    return pd.DataFrame(items, dtype=object).rename(columns=lambda j: str(j + 1))


def _of_records(records: list[dict]) -> pd.DataFrame | None:
    """Records that each hold a longer table are series, and their other fields label its rows."""
    inner = [max(_tables(record, ()), key=lambda found: len(found[1]), default=None) for record in records[:_SAMPLE]]
    if not all(found is not None and len(found[1]) > 3 and found[1].shape[1] > 1 for found in inner):
        return None if len(records) == 1 and inner[0] else pd.json_normalize(records)
    parts = []
    for record in records:
        frames = [frame for _, frame in _tables(record, ())]
        for frame in sorted(frames, key=len)[-1:]:
            labels = {key: item for key, item in record.items() if isinstance(item, str) and key not in frame}
            parts.append(pd.concat([pd.DataFrame(labels, frame.index), frame], axis=1))
    return pd.concat(parts, ignore_index=True)


def _are_times(keys: Any) -> bool:
    return all(cell_kind(key) in ("date", "number") for key in keys)


def _of_mapping(mapping: dict) -> pd.DataFrame | None:
    """Columns under their names, rows under their times, or names and rows side by side."""
    items = list(mapping.values())
    if _are_times(mapping) and not any(isinstance(item, list) for item in items):
        rows = [item if isinstance(item, dict) else {"y": item} for item in items]
        return pd.json_normalize([{UNNAMED: time, **row} for time, row in zip(mapping, rows, strict=True)])
    if all(isinstance(item, dict) and _are_times(item) and all(map(_is_scalar, item.values())) for item in items):
        return pd.DataFrame(mapping, dtype=object).rename_axis(UNNAMED).reset_index()
    lists = {key: item for key, item in mapping.items() if isinstance(item, list) and item}
    titles = next((lists[key] for key in ("columns", "column_names") if key in lists), None)
    rows = lists.get("data", [])
    if titles and rows and all(isinstance(row, list) and len(row) == len(titles) for row in rows):
        frame = pd.DataFrame(rows, columns=titles, dtype=object)
        if len(lists.get("index", ())) == len(frame):
            frame.insert(0, UNNAMED, lists["index"])
        return frame
    longest = max(map(len, lists.values()), default=0)
    columns = {key: item for key, item in lists.items() if len(item) == longest and all(map(_is_scalar, item))}
    return pd.DataFrame(columns, dtype=object) if len(columns) > 1 else None


def _cells(name: str, column: pd.Series, decimal: str) -> Any:
    """Text, as a CSV file would hold it; but dates for Unix times, since JSON has no others."""
    if pd.api.types.infer_dtype(column) == "boolean":
        column = column.map({True: 1, False: 0})
    texts = np.array([cell_text(item, decimal) for item in column], dtype=object)
    is_time = name in (UNNAMED, "1") or re.search("date|time|^(?:ds|ts?|dt|index)$", names.normal_name(name))
    dates = unix_dates(texts.astype(float)) if is_time and all(text.isdecimal() for text in texts) else None
    return texts if dates is None else dates.to_numpy()

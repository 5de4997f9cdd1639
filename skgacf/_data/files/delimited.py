"""CSV and TSV: find the separator and split the text into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from statistics import median
from typing import Any

import numpy as np

from skgacf._data.files.aligned import realigned
from skgacf._data.files.decoding import decode
from skgacf._data.files.find import find_table
from skgacf._data.files.grid import Grid, report_skipped
from skgacf._data.files.limits import check_lines, check_widths
from skgacf._data.files.quick import read_quickly
from skgacf._data.messages import advise, refusal, say
from skgacf._data.table.cells import cell_kind
from skgacf._data.table.options import ReadOptions
from skgacf._data.table.table import Table

_SEPARATORS = "\t;|,"
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}
_NO_SEPARATOR = "\x1f"
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*$', re.I | re.M)
# A hash may also begin a number (#7), a header (#,date) or a spreadsheet's error (#N/A).
_COMMENTS = re.compile(r'(?:[ \t]*\n|"?#(?![\d,;|]|N/A|NA\b|NV\b|\w+(?:/0)?[!?]|#{2,}[,;\t\n]|\t)[^\n]*\n)*')
_MARKUP = re.compile(r"\s*<(?:!doctype|html|table\b|\?xml)", re.I)
_LONGEST_PREAMBLE = 200_000  # characters
_STRAY_QUOTE = say("Look for a stray quote; if it stands above the table, pass over it with {skip_rows}.")
_HEADER_COMMENTS = 3  # the last lines of the comments, which may name the columns
_SNIFFED_LINES, _SNIFFED_CHARACTERS, _SNIFFED_FIELDS = 200, 5000, 50
_FILLED_LINE = re.compile(r"^[^\S\n]*\S.*", re.M)
_COMMA_NUMBER = re.compile(r"[-+\u2212]?(?:(?:\d+|\d{1,3}(?:[.\s]\d{3})+),\d+(?:e[-+]?\d+)?)", re.I)


def read_delimited(data: bytes, options: ReadOptions) -> Table:
    check_lines(data)
    # Of a large, plain file only the start is decoded.
    is_plain = data.isascii() and not any(byte in data for byte in b"\0\r\x1a")
    cut = data.find(b"\n", 4 * _LONGEST_PREAMBLE) if is_plain and not (options.encoding or options.skip_rows) else -1
    start = data if cut < 0 else data[: cut + 1]
    text = decode(start, options.encoding)
    sep = options.sep
    if declared := _SEP_LINE.match(text):
        sep, text = sep or declared[1], text[declared.end() :]
    if not text or text.isspace():
        raise ValueError("the file is empty.")
    if _MARKUP.match(text):
        raise ValueError("this is a web page or XML, whatever its name. Open it in a spreadsheet and save it as CSV.")
    text = _without_opening_comments(_without_first_lines(text, options.skip_rows))
    sep = _detect_separator(text, options.decimal) if sep is None else _checked_separator(sep)
    if text.encode() != start:
        data = text.encode() + data[len(start) :]
    del text, start
    table = read_quickly(data, sep, lambda part: _split(part, sep), options) or find_table(_split(data, sep), options)
    return replace(table, sep=None if sep == _NO_SEPARATOR else sep)


def _without_first_lines(text: str, count: int) -> str:
    """Blank them, so that the other lines keep their numbers."""
    *skipped, rest = text.split("\n", min(count, len(text)))
    if len(skipped) < count or not rest.strip():
        raise refusal("{skip_rows:{}} leaves nothing of the file.", count)
    return "\n" * count + rest


def _fields(line: str) -> list[str]:
    line = line.replace('"', "").lstrip("# ")
    fields = re.split(r"[\t;|,]", line)
    return fields if len(fields) > 1 else line.split()


def _without_opening_comments(text: str) -> str:
    """Blank them, as they may be many and hold anything. Those that may be the header lose their hash instead."""
    block = _COMMENTS.match(text)
    assert block is not None
    lines, rest = block[0].split("\n")[:-1], text[block.end() :]
    following = _fields(rest[:_SNIFFED_CHARACTERS].partition("\n")[0])
    comments = [k for k, line in enumerate(lines) if line.strip('#" \t')]
    kept = [""] * len(lines)
    if {"number", "date"} & set(map(cell_kind, following)):
        for k in reversed(comments[-_HEADER_COMMENTS:]):
            is_last = k == len(lines) - 1
            if len(_fields(lines[k])) != len(following) and not is_last:
                break
            kept[k] = lines[k].replace("#", " ", 1) if lines[k][0] == "#" else lines[k]
    skipped = [k for k in comments if not kept[k]]
    report_skipped(((f"line {k + 1}", lines[k][:80]) for k in skipped), len(skipped), "above")
    return "\n".join([*kept, rest])


def _checked_separator(sep: str) -> str:
    sep = _SEPARATOR_NAMES.get(sep.lower(), sep)
    if len(sep) != 1 or not sep.isascii() or sep in '"\r\n\0':
        raise refusal("{sep} must be one ASCII character, 'tab' or 'space', not {!r}.", sep)
    return sep


def _records(lines: Iterable[str], sep: str, strict: bool = False) -> Any:
    return csv.reader(lines, delimiter=sep, skipinitialspace=True, strict=strict)


def _sampled_lines(text: str) -> dict[int, str]:
    """By their numbers, the first lines and some further down, where a long preamble has surely ended."""
    lines, number, position = {}, 1, 0
    for start in (0, min(len(text) // 2, _LONGEST_PREAMBLE)):
        for match in islice(_FILLED_LINE.finditer(text, max(start, position)), _SNIFFED_LINES):
            number += text.count("\n", position, match.start())
            position = match.start()
            lines[number] = match[0][:_SNIFFED_CHARACTERS]
    return lines


def _holds_data(line: str) -> bool:
    """As against prose, where a number stands among words."""
    fields = _fields(line)[:_SNIFFED_FIELDS]
    if len(fields) > 1 and fields[-1].replace(".", "", 1).isdecimal() and " " not in line:
        return True  # most lines, and quickly told
    kinds = list(map(cell_kind, fields))
    n_data = kinds.count("number") + kinds.count("date")
    return n_data > 0 and (2 * kinds.count("word") <= len(kinds) or bool(re.search(r"[\t;|]|,\S", line)))


def _detect_separator(text: str, decimal: str | None) -> str:
    lines = _sampled_lines(text)
    data = list(filter(_holds_data, lines.values())) or list(lines.values())
    misfits = {sep: misfit for sep in _SEPARATORS if (misfit := _misfit(data, lines.values(), sep))}
    sep = min(misfits, key=misfits.__getitem__) if misfits else " " if _spaces_separate(data) else _NO_SEPARATOR
    return _NO_SEPARATOR if sep == "," and _commas_are_in_numbers(lines, decimal) else sep


def _are_mostly_data(fields: list[str]) -> bool:
    """A row may have a label, a month's name or a flag among its numbers."""
    return 2 * list(map(cell_kind, fields)).count("word") <= len(fields)


def _spaces_separate(lines: Iterable[str]) -> bool:
    """Whether most lines are equally many numbers, and none could be one number such as 1 234."""
    rows = [line.split() for line in lines]
    numeric = [row for row in rows if len(row) > 1 and _are_mostly_data(row[1:20])]
    if 2 * len(numeric) <= len(rows) or 2 * max(Counter(map(len, numeric)).values()) <= len(numeric):
        return False
    return not all(re.fullmatch(r"\W*\d{0,3}( \d{3})*(\W\d*)? ?\W?", " ".join(row)) for row in numeric)


def _misfit(data: list[str], lines: Iterable[str], sep: str) -> tuple[float, int] | None:
    """Rank a separator: few cells left that another would split, then many rows of one width."""
    rows = [next(_records([line], sep)) for line in data]
    if not rows or 2 * sum(len(row) > 1 for row in rows) < len(rows):
        return None
    unsplit = [
        sum(any(other in cell for other in _SEPARATORS) and cell_kind(cell) == "word" for cell in row[:20])
        for row in rows
    ]
    widths = Counter(len(next(_records([line], sep))) for line in lines)
    return median(unsplit), -max((count for width, count in widths.items() if width > 1), default=0)


def _commas_are_in_numbers(lines: dict[int, str], decimal: str | None) -> bool:
    """Tell one column of numbers like 1,5 from two columns of whole numbers."""
    numeric = {n: line.strip() for n, line in lines.items() if re.match(r"\s*[-+\u2212]?\d", line)}
    split = {n: line for n, line in numeric.items() if "," in line}
    if not split or not all(map(_COMMA_NUMBER.fullmatch, split.values())):
        return False
    above = [line for n, line in lines.items() if n < min(numeric) and cell_kind(line) != "missing"]
    if above and len(next(_records(above[-1:], ","))) > 1:
        return False
    number, line = next(iter(split.items()))
    if decimal is None and not above:
        raise ValueError(
            f"line {number}: {line!r} could be one number or two columns. "
            + say("Pass {decimal:,} (or '.', if the comma groups thousands) for one number, or {sep:,} for two.")
        )
    if decimal is None:
        advise("The header has one name, so {!r} was read as one number. Pass {sep:,} for two columns.", line)
    return True


def _split(data: bytes, sep: str, strict: bool = False) -> Grid:
    """By the csv module, as pandas pads short rows without a trace, and is slow on many columns."""
    reader = _records(io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="\n"), sep, strict)
    fields: list[str] = []
    known: dict[str, str] = {}  # so that cells of the same text share their memory
    counts, starts = [], [1]
    try:
        for record in reader:
            fields += map(known.setdefault, record, record)
            counts.append(len(record))
            starts.append(reader.line_num + 1)
    except csv.Error as error:
        fault = "a quote opens here and is not closed" if strict else f"this is not valid CSV ({error})"
        raise refusal("line {}: {}. {}", starts[-1], fault, _STRAY_QUOTE) from None
    spans_lines = reader.line_num > len(counts) or data.count(b'"', data.rfind(b"\n", 0, -1) + 1) % 2
    if spans_lines and not strict:
        del fields, known
        return _split(data, sep, strict=True)  # a stray quote would swallow rows
    widths, lines = np.array(counts), np.array(starts[:-1])
    check_widths(widths, lines)
    cells = np.full((len(widths), widths.max()), "", object)
    cells[np.arange(widths.max()) < widths[:, None]] = np.array(fields, object)
    grid = Grid(cells, widths, lines, is_spaced=sep == " ")
    return realigned(grid, data) if grid.is_spaced else grid

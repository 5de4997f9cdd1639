"""Result tables as CSV, TSV, Parquet or xlsx, written whole or not at all."""

import csv
import io
import math
import os
import re
import secrets
import shutil
import zipfile
from pathlib import Path
from typing import Any

import pandas as pd

from skgacf._extras import import_extra

_FORMULA = re.compile(r"(?!-\d+(?:\.\d+)?\Z)[-=+@\t\r]")
_DESCRIPTOR = re.compile(r"/dev/(?:stdout|stderr|fd/\d+)|/proc/\w+/fd/\d+")
_EXTRAS = {".parquet": "pyarrow", ".xlsx": "openpyxl"}
_XLSX_ROWS = 1_048_576
_XLSX_EXACT_INTEGERS = 10**15


def write_table(table: pd.DataFrame, path: str) -> None:
    """Write the table, its index first, in the format that the suffix of ``path`` names."""
    check_table_path(path)
    write_whole(path, _ENCODERS[_suffix(path)](table))


def check_table_path(path: str) -> None:
    """Raise now what `write_table` would raise for this path after a long computation."""
    _check_writable(path)
    suffix = _suffix(path)
    if suffix not in _ENCODERS:
        raise ValueError(f"Cannot tell the format of {path}. End its name in one of {', '.join(_ENCODERS)}.")
    if suffix in _EXTRAS:
        import_extra(_EXTRAS[suffix], "files")


def table_to_csv(table: pd.DataFrame, sep: str = ",") -> str:
    """Return CSV text, with an apostrophe before any text that a spreadsheet would run as a formula."""
    frame = table.reset_index(allow_duplicates=True).rename(columns=_defuse)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind in "OU":
            frame.isetitem(position, frame.iloc[:, position].astype(object).map(_defuse))
    text = frame.to_csv(sep=sep, index=False, lineterminator="\n")
    if "\r" in text:
        # Before Python 3.13 the csv module leaves a carriage return unquoted, which would split the row.
        text = frame.to_csv(sep=sep, index=False, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    return text


def write_whole(path: str, data: bytes) -> None:
    """Write ``data`` so that a failure leaves what was there. Devices and pipes are written to directly."""
    _check_writable(path)
    try:
        if _is_stream(path):
            with open(path, "ab") as stream:
                stream.write(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise type(error)(f"Cannot write {path}: {error.strerror or error}.") from error


def _replace(target: Path, data: bytes) -> None:
    # Not tempfile, whose files only their owner can read.
    temporary = target.with_name(f".skgacf-{secrets.token_hex(8)}.tmp")
    try:
        with open(temporary, "xb") as file:
            if target.exists():
                shutil.copymode(target, temporary)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    finally:
        temporary.unlink(missing_ok=True)


def _is_stream(path: str) -> bool:
    # A redirected /dev/stdout passes for a regular file.
    is_special = os.path.exists(path) and not os.path.isfile(path)
    return is_special or bool(_DESCRIPTOR.fullmatch(os.path.abspath(path)))


def _check_writable(path: str) -> None:
    target = Path(os.path.realpath(path))
    if target.is_dir() or path.endswith(("/", os.sep)):
        raise IsADirectoryError(f"Cannot write {path}: it is a folder. Give a file name.")
    if _is_stream(path):
        return
    if not target.parent.is_dir():
        raise FileNotFoundError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    if not os.access(target.parent, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
        raise PermissionError(f"Cannot write {path}: permission denied.")


def _suffix(path: str) -> str:
    return Path(path).suffix.lower() or (".csv" if _is_stream(path) else "")


def _defuse(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _to_parquet(table: pd.DataFrame) -> bytes:
    if table.index.inferred_type.startswith("mixed"):
        table = table.set_axis(table.index.map(str).rename(table.index.name))  # A column has one type.
    return table.to_parquet(engine="pyarrow", index=True)


def _to_xlsx(table: pd.DataFrame) -> bytes:
    if len(table) >= _XLSX_ROWS:
        raise ValueError(f"A sheet holds {_XLSX_ROWS - 1:,} rows, not {len(table):,}. Write CSV or Parquet.")
    openpyxl = import_extra("openpyxl", "files")
    frame = table.reset_index(allow_duplicates=True)
    rows = [[_to_cell_value(value) for value in row] for row in [frame.columns, *frame.to_numpy(object)]]
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("orders")

    def text_cell(text: str) -> Any:
        cell = openpyxl.cell.WriteOnlyCell(sheet, text)
        cell.data_type = "s"  # openpyxl takes "=1+1" for a formula and "#N/A" for an error.
        return cell

    for row in rows:
        sheet.append([text_cell(value) if isinstance(value, str) else value for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    has_returns = any(isinstance(value, str) and "\r" in value for row in rows for value in row)
    return _escape_carriage_returns(buffer) if has_returns else buffer.getvalue()


def _escape_carriage_returns(workbook: io.BytesIO) -> bytes:
    """openpyxl leaves them bare, and an XML reader turns a bare one into a line feed."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(workbook) as source, zipfile.ZipFile(buffer, "w") as target:
        for member in source.infolist():
            content = source.read(member)
            holds_cells = member.filename.startswith(("xl/worksheets/", "xl/sharedStrings"))
            target.writestr(member, content.replace(b"\r", b"&#13;") if holds_cells else content)
    return buffer.getvalue()


def _to_cell_value(value: Any) -> object:
    if pd.isna(value) is True:
        return None
    if isinstance(value, float) and math.isfinite(value):
        return value
    if isinstance(value, int) and abs(value) < _XLSX_EXACT_INTEGERS:
        return value
    if isinstance(value, pd.Timestamp) and value.tz is None and value.year > 1900:  # a sheet has no other dates
        return value.to_pydatetime(warn=False)
    if re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", str(value)):
        raise ValueError(f"xlsx cannot hold the control character in {value!r}. Write CSV or Parquet.")
    return str(value)


_ENCODERS = {
    ".csv": lambda table: table_to_csv(table).encode(),
    ".tsv": lambda table: table_to_csv(table, "\t").encode(),
    ".parquet": _to_parquet,
    ".xlsx": _to_xlsx,
}

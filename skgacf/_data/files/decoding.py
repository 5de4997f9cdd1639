"""From bytes to text."""

import re

from skgacf._data.messages import advise, refusal

# The little-endian mark of UTF-32 begins with that of UTF-16, so it comes first.
_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAMPLE_SIZE = 4096


def decode(data: bytes, encoding: str | None) -> str:
    """Return the text with plain line feeds and without byte-order or end-of-file marks."""
    encoding = encoding or _evident_encoding(data)
    text = _decode_as(data, encoding) if encoding else _decode_unmarked(data)
    _refuse_binary(text)
    if "\r" in text:
        # CR CR LF is what a CSV writer leaves on Windows when its file translates line ends again.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").rstrip("\x1a")


def _evident_encoding(data: bytes) -> str | None:
    for encoding in _MARKED:
        if data.startswith("\ufeff".encode(encoding)):
            return encoding
    # In UTF-16, digits and delimiters leave every second byte zero.
    even, odd = data[0:_SAMPLE_SIZE:2], data[1:_SAMPLE_SIZE:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 > 4 * low.count(0):
            return encoding
    return None


def _decode_unmarked(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        _refuse_binary(data[:_SAMPLE_SIZE].decode("latin-1"))
    # Western text has its accents one or two at a time, and they seldom form valid UTF-8 by chance.
    if re.search(rb"[\x80-\xff]{4}", data) or not data.decode("utf-8", "ignore").isascii():
        return _decode_as(data, "utf-8")  # Fails, naming the line.
    text = _decode_as(data, "cp1252")
    advise("The file is not UTF-8, so it was read as Windows-1252. If names look wrong, pass {encoding}.")
    return text


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise refusal("{encoding:{}} is unknown. Try utf-8, utf-16 or cp1252.", encoding) from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        fault = f"line {line}: {data[error.start : error.end]!r} is not {encoding} text."
        raise refusal("{} Name the file's encoding with {encoding}.", fault) from None


def _refuse_binary(text: str) -> None:
    if "\x00" in text or _CONTROL_CHARACTER.search(text, 0, _SAMPLE_SIZE):
        raise refusal("this is not CSV, JSON, Parquet or a workbook, but binary data. Pass {encoding} if it is text.")

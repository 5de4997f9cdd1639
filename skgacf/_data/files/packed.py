"""Compressed files, and zip archives of one table."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import IO, Any

from skgacf._data.files.limits import check_unpacked
from skgacf._data.messages import advise, refusal
from skgacf._data.table.table import listing

_OPENERS: dict[bytes, Any] = {rb"\x1f\x8b": gzip.open, rb"BZh\d(1AY&SY|\x17rE8P)": bz2.open, rb"\xfd7zXZ": lzma.open}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_TABLES = (".csv", ".tsv", ".tsf", ".json", ".jsonl", ".parquet", ".pq", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_ABOUT = re.compile(r"readme|licen[cs]e|metadata", re.I)
_PIECE = 2**24
_KEPT_UNMEASURED = 2**27
_DAMAGE = (OSError, EOFError, RuntimeError, NotImplementedError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def is_workbook(data: bytes) -> bool:
    """Most workbooks are zip archives too, and have the same limit."""
    if not data.startswith(_ZIP):
        return data.startswith(_OLD_WORKBOOK)
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except _DAMAGE:
        return b"[Content_Types].xml" in data or b"xl/" in data[:2000]
    if not any(member.filename in ("[Content_Types].xml", "content.xml") for member in members):
        return False
    check_unpacked(sum(member.file_size for member in members), len(data))
    return True


def unpack(data: bytes, name: str, sheet: str | None) -> tuple[bytes, str, str | None]:
    """The file within, if this one is packed: its content, its name, and ``sheet`` unless that chose it."""
    try:
        if data.startswith(_ZIP) and not is_workbook(data):
            archive = zipfile.ZipFile(io.BytesIO(data))
            member, sheet = _choose_member(archive.infolist(), sheet)
            check_unpacked(member.file_size, len(data))
            return _read_bounded(archive.open(member), len(data)), member.filename, sheet
        for magic, opener in _OPENERS.items():
            if re.match(magic, data):
                return _read_bounded(opener(io.BytesIO(data)), len(data)), PurePosixPath(name).stem, sheet
    except _DAMAGE as error:
        raise ValueError(f"this compressed file cannot be unpacked ({error}).") from error
    return data, name, sheet


def _read_bounded(stream: IO[bytes], packed: int) -> bytes:
    """A large file is measured before it is kept, so that it meets the limit and not the end of the memory."""
    start = stream.read(_KEPT_UNMEASURED)
    size = len(start)
    check_unpacked(size, packed)
    if size < _KEPT_UNMEASURED:
        return start
    del start
    while piece := stream.read(_PIECE):
        size += len(piece)
        check_unpacked(size, packed)
    stream.seek(0)
    return stream.read(size)


def _choose_member(members: list[zipfile.ZipInfo], wanted: str | None) -> tuple[zipfile.ZipInfo, str | None]:
    paths = {member: PurePosixPath(member.filename) for member in members if not member.is_dir()}
    paths = {member: path for member, path in paths.items() if not re.search(r"(^|/)(\.|__MACOSX)", str(path))}
    if named := [member for member, path in paths.items() if wanted in (str(path), path.name)]:
        return named[0], None
    tables = [member for member, path in paths.items() if not _ABOUT.search(path.name)] or list(paths)
    tables = [member for member in tables if paths[member].suffix.lower() in _TABLES] or tables
    if not tables:
        raise ValueError("the archive is empty.")
    if len(tables) > 1:
        raise refusal("the archive holds {}. Name one with {sheet}.", listing(member.filename for member in tables))
    if len(paths) > 1:
        advise("Of the archive's {} files, {!r} was read. Pass {sheet} for another.", len(paths), tables[0].filename)
    return tables[0], wanted

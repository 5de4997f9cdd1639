import csv
import io
import os
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest

from skgacf._data.files.write import check_table_path, table_to_csv, write_table, write_whole

FORMULAS = ["=1+1", "+a", "-a", "@a", "\ta", "\ra"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def result(ids):
    return pd.DataFrame({"p": -1, "confidence": np.nan, "status": "ok"}, index=pd.Index(ids, name="id"))


@pytest.mark.parametrize(("name", "sep"), [("a.csv", ","), ("a.TSV", "\t")])
def test_text(tmp_path, name, sep):
    write_table(result(["007", "é"]), str(tmp_path / name))
    expected = "id,p,confidence,status\n007,-1,,ok\né,-1,,ok\n".replace(",", sep)
    assert (tmp_path / name).read_bytes() == expected.encode()


def test_formulas_stay_text_in_csv():
    text = table_to_csv(result([*FORMULAS, -5, "-5"]))
    ids = [row[0] for row in csv.reader(io.StringIO(text, newline=""))]
    assert ids == ["id", *(f"'{formula}" for formula in FORMULAS), "-5", "-5"]


def test_xlsx_holds_ids_unaltered(tmp_path):
    write_table(result([*FORMULAS, "#N/A", "007", 7, 10**17 + 1]), str(tmp_path / "a.xlsx"))
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert [cell.value for cell in sheet["A"]] == ["id", *FORMULAS, "#N/A", "007", 7, str(10**17 + 1)]
    assert sheet["A2"].data_type == "s"
    assert [cell.value for cell in sheet[2]] == ["=1+1", -1, None, "ok"]


@pytest.mark.parametrize(("ids", "expected"), [(["=1", "007"],) * 2, ([3, 1],) * 2, ([1, "a"], ["1", "a"])])
def test_parquet(tmp_path, ids, expected):
    write_table(result(ids), str(tmp_path / "a.parquet"))
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "a.parquet"), result(expected))


def test_failure_keeps_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "a.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match=r"a\.csv: No space"):
        write_table(result(["a"]), str(path))
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@posix_only
def test_permissions_and_links(tmp_path):
    plain, new, link = (tmp_path / name for name in ("plain", "new", "link"))
    plain.touch()
    write_whole(str(new), b"a")
    assert new.stat().st_mode == plain.stat().st_mode
    new.chmod(0o640)
    link.symlink_to(new)
    write_whole(str(link), b"b")
    assert (new.read_bytes(), new.stat().st_mode & 0o777, link.is_symlink()) == (b"b", 0o640, True)


@posix_only
def test_streams_are_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_table(result(["a"]), str(tmp_path / "pipe"))
    assert os.read(reader, 100) == b"id,p,confidence,status\na,-1,,ok\n"
    os.close(reader)
    (tmp_path / "log").write_bytes(b"a")
    with open(tmp_path / "log", "ab") as log:
        write_whole(f"/dev/fd/{log.fileno()}", b"b")
    assert (tmp_path / "log").read_bytes() == b"ab"


@pytest.mark.parametrize(
    ("name", "error", "message"),
    [
        ("a.doc", ValueError, ".csv, .tsv"),
        ("absent/a.csv", OSError, "does not exist"),
        ("", OSError, "folder"),
        ("a.xlsx", ImportError, "files"),
    ],
)
def test_bad_path_fails_early(tmp_path, monkeypatch, name, error, message):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(error, match=message):
        check_table_path(str(tmp_path / name))

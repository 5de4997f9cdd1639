import pytest

from skgacf._data.files.read import read_file
from skgacf._data.table.options import ReadOptions


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file and read it back."""

    def read(content, name="data.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(str(path), ReadOptions(**options))

    return read


@pytest.fixture
def rows(read):
    """Like `read`, but give (id, time, value) tuples, with dates as text and None for NaN."""

    def rows(content, name="data.csv", **options):
        frame = read(content, name, **options)
        assert list(frame.columns) == ["unique_id", "ds", "y"]
        assert frame["y"].dtype == "float64"
        assert frame["ds"].dtype.kind in "Mif"
        times = frame["ds"].astype(str) if frame["ds"].dtype.kind == "M" else frame["ds"]
        values = [None if value != value else value for value in frame["y"]]
        return list(zip(frame["unique_id"], times, values, strict=True))

    return rows

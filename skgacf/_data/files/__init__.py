"""Files in and out."""

from skgacf._data.files.read import read_file, read_series
from skgacf._data.files.write import check_table_path, table_to_csv, write_table, write_whole
from skgacf._data.table.options import ReadOptions

__all__ = ["ReadOptions", "check_table_path", "read_file", "read_series", "table_to_csv", "write_table", "write_whole"]

"""Files in and out, for the command line."""

from skgacf._files.options import ReadOptions
from skgacf._files.read import read_series
from skgacf._files.write import check_table_path, table_to_csv, write_table, write_whole

__all__ = ["ReadOptions", "check_table_path", "read_series", "table_to_csv", "write_table", "write_whole"]

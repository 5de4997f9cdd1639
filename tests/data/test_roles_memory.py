"""Telling the roles of a long frame's columns takes less memory than the frame."""

import tracemalloc

import numpy as np
import pandas as pd

from skgacf._data.columns import Columns
from skgacf._data.frames import frame_roles, frame_table


def test_roles_take_less_memory_than_the_frame():
    months = pd.date_range("2000-01-01", periods=144, freq="MS")
    stores = np.repeat(np.arange(3000), len(months))
    frame = pd.DataFrame({"store": stores, "date": np.tile(months, 3000), "sales": stores + 0.5})
    tracemalloc.start()
    try:
        roles = frame_roles(frame_table(frame), Columns())
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert [column.name for column in roles.ids] == ["store"]
    assert peak < 0.7 * frame.memory_usage().sum()

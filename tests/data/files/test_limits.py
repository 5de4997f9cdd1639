"""Small files that would take far more memory than their size suggests."""

import io

import openpyxl
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_a_stray_cell_in_the_last_row_is_refused(read):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["J1048576"] = 1.5, "x"
    book.save(buffer)
    with pytest.raises(ValueError, match=r"1,048,576 rows and 10 columns.*stray cell"):
        read(buffer.getvalue(), "a.xlsx")


@pytest.mark.parametrize("text", ["id,date,y\na,2020-01-01,1\na,2021-07-10,2\n", None])
def test_a_frequency_may_not_add_endless_rows(read, text):
    text = text or "id,date,y\n" + "".join(f"s{k},2020-01-{day},1\n" for k in range(200) for day in (10, 11))
    with pytest.raises(ValueError, match="periods without a row"):
        read(text, freq="s", id_col="id")


def test_a_long_row_is_read(read):
    text = ",".join(f"c{j}" for j in range(3000)) + "\n" + ",".join(f"{j}.5" for j in range(3000)) + "\n"
    assert read(text)["y"].tolist() == [j + 0.5 for j in range(3000)]


def test_a_file_that_ends_within_quotes_is_refused(read):
    with pytest.raises(ValueError, match="line 3: a quote opens"):
        read('year,y\n2001,"1,234.5"\n2002,"1,2')

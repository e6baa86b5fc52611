import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pqseriation as pq
from pqseriation import datasets
from tests.io.naive import NAMES, STYLES, Style, written


@pytest.mark.slow
@settings(max_examples=150)
@given(
    st.builds(Style, **{name: st.sampled_from(options) for name, options in STYLES.items()}),
    st.lists(st.lists(st.sampled_from([0, 1, 2, 17]), min_size=4, max_size=4), min_size=4),
)
def test_a_table_is_read_right_or_the_doubt_is_told(read, style, rows):
    style, rows, columns = style._replace(part="full"), rows[:8], ("bowl", "jar", "cup", "urn")
    text = written(rows, style, columns)
    expected = (
        rows,
        tuple(NAMES[style.names][: len(rows)]) if style.labels in ("both", "rows") else None,
        columns if style.labels in ("both", "columns") else None,
    )
    table = read(text, format="table", labels=style.labels)
    assert (table.values.tolist(), table.labels, table.columns) == expected
    try:
        table = read(text, format="table")
    except pq.InputError as error:
        assert "labels=" in str(error)  # noqa: PT017
    else:
        assert (table.values.tolist(), table.labels, table.columns) == expected or (
            "labels=" in read.notes and style.names == "scattered"
        )


@pytest.mark.parametrize("name", datasets.NAMES)
def test_an_example_is_the_shipped_data_set(name):
    ours, shipped = pq.read(f"example:{name}"), datasets.load(name)
    assert np.array_equal(ours.values, shipped.values)
    assert (ours.labels, ours.columns, ours.kind) == (shipped.labels, shipped.columns, shipped.kind)


@pytest.mark.parametrize(
    "text",
    [
        "grave,a,b,c\n1,1,0,0\n2,1,1,0",
        "Grave_ID,a,b,c\n1,TRUE,FALSE,FALSE\n2,TRUE,TRUE,FALSE",
        "site,a,b,c,Total\n1,1,0,0,1\n2,1,1,0,2\nTotal,2,1,0,3",
        "grave, a, b, c\n-, -, -, -\n1, 1, 0, 0\n2, 1, 1, 0",
        "a,b,c,grave\n1,0,0,1\n1,1,0,2",
        ",region,a,b,c\n1,north,1,0,0\n2,south,1,1,0",
    ],
)
def test_numbered_rows_and_what_stands_round_a_table(read, text):
    table = read(text)
    assert table.values.tolist() == [[1, 0, 0], [1, 1, 0]]
    assert (table.labels, table.columns) == (("1", "2"), ("a", "b", "c"))


def test_a_first_row_is_data_though_its_label_ends_like_an_id(read):
    assert read("Madrid,7,3,5\nLisbon,0,2,1").labels == ("Madrid", "Lisbon")


def test_a_row_called_total_that_is_no_sum_stays(read):
    assert read(",x,y\na,1,2\nb,3,4\nSum,9,9").labels == ("a", "b", "Sum")
    assert "not the others' sum" in read.notes


def test_a_column_of_marks_is_not_dropped_as_remarks(read):
    table = read("site,t1,t2,t3\na,1,0,x\nb,0,1,\nc,1,1,x")
    assert table.values.tolist() == [[1, 0, 1], [0, 1, 0], [1, 1, 1]]
    assert "x as 1" in read.notes


def test_a_table_keeps_its_columns_where_they_are(read):
    table = read(",2,1\n1,5,6\n2,7,8", format="table")
    assert (table.values.tolist(), table.columns) == ([[5, 6], [7, 8]], ("2", "1"))

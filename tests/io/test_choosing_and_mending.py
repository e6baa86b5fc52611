"""use, drop, fill and symmetrize."""

from fractions import Fraction
from io import BytesIO

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import pqseriation as pq

TABLE = 'Finds\npit,place,depth,bowl,"jar, tall",pin\nP1,Mill,300,9,1,0\nP2,Ford,20,5,4,1\n'


def saved(save, *arrays, **named):
    stream = BytesIO()
    save(stream, *arrays, **named)
    return stream.getvalue()


@pytest.mark.parametrize(
    "options",
    [
        {"drop": "depth"},
        {"drop": 3},
        {"drop": "Place, DEPTH"},
        {"use": ["bowl", "jar, tall", "pin"]},
        {"use": "pit,4-6"},
        {"use": "4-"},
        {"use": range(4, 7)},
        {"use": "1-6", "drop": ["2-3"]},
    ],
    ids=str,
)
def test_columns_by_name_or_number(read, options):
    table = read(TABLE, **options)
    assert (table.labels, table.columns) == (("P1", "P2"), ("bowl", "jar, tall", "pin"))
    assert table.values.tolist() == [[9, 1, 0], [5, 4, 1]]


def test_use_gives_the_labels_and_the_order(read):
    table = read(TABLE, use="place,pin,bowl")
    assert (table.labels, table.values.tolist()) == (("Mill", "Ford"), [[0, 9], [1, 5]])
    assert read("a,b,c\n1,0,2\n1,5,3\n0,0,1", use="b,c").values.tolist() == [[0, 2], [5, 3], [0, 1]]


@pytest.mark.parametrize(
    "text",
    [
        '"depth" "a" "b"\n"P1" 30 1 0\n"P2" 20 0 1\n"P3" 10 0 2',
        ",pit,depth,a,b\n0,P1,30,1,0\n1,P2,20,0,1\n2,P3,10,0,2",
    ],
)
@pytest.mark.parametrize("options", [{"drop": "depth"}, {"use": "a,b"}], ids=str)
def test_choosing_in_the_files_of_r_and_pandas(read, text, options):
    table = read(text, **options)
    assert (table.labels, table.values.tolist()) == (("P1", "P2", "P3"), [[1, 0], [0, 1], [0, 2]])


def test_text_is_a_name_before_it_is_a_number(read):
    text = "grave,1,2,3\na,5,6,7\nb,0,0,1\nc,1,0,0"
    assert read(text, drop="2").columns == ("1", "3")
    assert "not as a number" in read.notes
    assert read(text, drop=2).columns == ("2", "3")
    assert read("a,3,2,1\nb,0,0,1\nc,1,0,0", drop="3").values[0].tolist() == [3, 1]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TABLE, {"drop": "dept"}, "drop names 'dept', but the columns are 1 to 6: pit, place"),
        (TABLE, {"use": 0}, "use names '0'"),
        (TABLE, {"use": "2-7"}, "use names '2-7'"),
        (TABLE, {"use": [1.5]}, "use must list columns"),
        (TABLE, {"drop": "1-"}, "leaves no column"),
        (TABLE + "P3,Barn,1,2,x2,3", {"drop": "2,3"}, "line 5, column 5: 'x2'"),
        (TABLE + "P3,Barn,old,1,2,3,4", {"drop": "2,3"}, "line 5, column 7: this row has 7 cells"),
        (TABLE, {"symmetrize": "mean"}, "not square"),
        (TABLE, {"symmetrize": "sum"}, "symmetrize must be one of"),
        (TABLE, {"fill": "0"}, "fill must be a number"),
        ("2\na 0 1\nb 1 0", {"use": 2}, "use does not apply to the format phylip"),
    ],
)
def test_a_wrong_choice_is_named(read, text, options, message):
    with pytest.raises(pq.InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    "content",
    [
        *(f",a,b,c\na,0,1,{gap}\nb,1,0,2\nc,{gap},2,0" for gap in ["", "NA", "-", "?", "nan", "."]),
        "a\nb 1\nc - 2",
        "3\na\nb 1\nc NA 2",
        "from,to,dist\na,b,1\nb,c,2",
        "from,to,similarity\na,b,1\nb,c,2",
        saved(np.save, np.array([[0, 1, np.nan], [1, 0, 2], [np.nan, 2, 0]])),
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 1\n3 1 nan\n3 2 2",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1\n3 2 2",
    ],
    ids=lambda content: repr(content[-20:]),
)
def test_fill_stands_for_every_kind_of_gap(read, content):
    assert np.asarray(read(content, fill=7)).tolist() == [[0, 1, 7], [1, 0, 2], [7, 2, 0]]


def test_fill_does_not_decide_the_kind_by_the_diagonal(read):
    assert read(",a,b,c\na,-,5,-\nb,5,-,4\nc,-,4,-", fill=0).kind is None
    assert read(",x,y\na,-,5\nb,1,-", fill=0).values.tolist() == [[0, 5], [1, 0]]


@given(
    st.lists(st.integers(1, 40), min_size=16, max_size=16),
    st.sampled_from(["mean", "min", "max"]),
    st.sampled_from(["grid", "pairs", "sparse"]),
)
def test_symmetrize_is_exact_and_reports_the_largest_difference(read, tenths, how, form):
    cells = {(i, j): Fraction(tenths[4 * i + j], 10) for i in range(4) for j in range(4) if i != j}
    square = np.array([[float(cells.get((i, j), 0)) for j in range(4)] for i in range(4)])
    content = {
        "grid": "\n".join(",".join(map(str, [f"p{i}", *row])) for i, row in enumerate(square)),
        "pairs": "\n".join(f"p{i},p{j},{float(x)}" for (i, j), x in cells.items()),
        "sparse": saved(sparse.save_npz, sparse.csr_array(square)),
    }[form]
    join = {"mean": lambda a, b: (a + b) / 2, "min": min, "max": max}[how]
    values = np.asarray(read(content, symmetrize=how))
    assert all(values[i, j] == float(join(x, cells[j, i])) for (i, j), x in cells.items())
    largest = max(x - cells[j, i] for (i, j), x in cells.items())
    assert (f"by at most {float(largest):g}," if largest else "agree") in read.notes


def test_symmetrize_takes_a_value_that_only_one_half_has(read):
    for text in (",a,b,c\na,0,1,NA\nb,3,0,2\nc,4,2,0", "a b 1\nb a 3\nb c 2\nc a 4"):
        assert np.asarray(read(text, symmetrize="mean", fill=9))[0].tolist() == [0, 2, 4]


def test_symmetrize_neither_overflows_nor_rounds_integers(read):
    small = saved(np.save, np.array([[0, 255], [254, 0]], np.uint8))
    assert read(small, symmetrize="mean").values[0, 1] == 254.5
    huge = read(f"a 0 {2**60}\nb {2**60 + 1} 0", symmetrize="mean")
    assert huge.values[0, 1] == huge.values[1, 0] == 2**60 + Fraction(1, 2)


def test_symmetrize_matches_an_arrays_columns_by_label(read):
    data = saved(np.savez, d=[[1, 0], [0, 3]], labels=["a", "b"], columns=["b", "a"])
    assert read(data, symmetrize="max").values.tolist() == [[0, 3], [3, 0]]


@pytest.mark.parametrize(
    ("m", "keyword", "remedy"),
    [
        ([[0, 1, 3], [1, 0, 1], [4, 1, 0]], 'symmetrize="mean"', "(m + m.T) / 2"),
        ([[0, 1, 3], [1, 0, 1], [4, 1, 0]], 'symmetrize="min"', "np.minimum(m, m.T)"),
        ([[0, 1, 3], [1, 0, 1], [4, 1, 0]], 'symmetrize="max"', "np.maximum(m, m.T)"),
        (
            [[0, 1, np.nan], [1, 0, 1], [np.nan, 1, 0]],
            "fill=NUMBER",
            "np.where(np.isnan(m), NUMBER, m)",
        ),
    ],
)
def test_the_error_for_an_array_names_remedies_that_work(read, m, keyword, remedy):
    names = {"m": np.array(m), "np": np, "NUMBER": 5, "read": read, "file": saved(np.save, m)}
    with pytest.raises(pq.InputError) as caught:
        pq.recognize(names["m"])
    for named, code in ((remedy, remedy), (keyword, f"read(file, {keyword})")):
        assert named in str(caught.value)
        assert pq.recognize(eval(code, names)).count() == 2

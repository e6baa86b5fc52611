import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pqseriation as pq
from tests.io.naive import NAMES, STYLES, Style, written

CLEAN = ",a,b,c,d\na,0,1.5,2,1200\nb,1.5,0,1,3\nc,2,1,0,2.5\nd,1200,3,2.5,0\n"
VALUES = [[0, 1.5, 2, 1200], [1.5, 0, 1, 3], [2, 1, 0, 2.5], [1200, 3, 2.5, 0]]
ROWS = CLEAN.splitlines()
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SPACED = "\n".join(ROWS[1:]).replace(",", " ")

SAME_AS_CLEAN = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cr": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "decimal commas": EUROPEAN,
    "thousands points": EUROPEAN.replace("1200", "1.200"),
    "thousands spaces": EUROPEAN.replace("1200", "1\xa0200"),
    "thousands commas": CLEAN.replace("1200", '"1,200"'),
    "semicolons and points": CLEAN.replace(",", ";"),
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"').replace("2.5", '"2,5"'),
    "full-width digits": CLEAN.replace("1200", "\uff11\uff12\uff10\uff10"),
    "exponents": CLEAN.replace("1200", "1.2E+03"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "title": "Distances, 2024,,,\n,,,,\nYear,2024\n" + CLEAN,
    "comments": "# it's \"odd\n#made in May\n" + CLEAN.replace("\nc", "\n# half way\nc"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "colours": CLEAN.replace("\nb", "\n\x1b[32mb\x1b[0m"),
    "blank rows": CLEAN.replace("\n", "\n\n  \n,,,,\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "margin": "".join(f",,{row}\n" for row in ROWS),
    "spaces": CLEAN.replace(",", " , "),
    "a space after each comma": CLEAN.replace(",", ", "),
    "corner": "place" + CLEAN,
    "corner with a hash": "#OTU ID" + CLEAN,
    "no corner": CLEAN[1:],
    "units": CLEAN.replace("\na", "\n,km,km,km,km\na"),
    "header in capitals": ROWS[0].upper() + CLEAN[len(ROWS[0]) :],
    "remarks": f"{ROWS[0]},remarks\n" + "".join(f"{row},checked\n" for row in ROWS[1:]),
    "totals": CLEAN + "Total,1203.5,5.5,5.5,1205.5\n",
    "shuffled columns": ",d,a,c,b\na,1200,0,2,1.5\nb,3,1.5,1,0\nc,2.5,2,0,1\nd,0,1200,2.5,3\n",
    "labels last": "\n".join(",".join(row.split(",")[::-1]) for row in ROWS),
    "write.table": '"a" "b" "c" "d"\n' + "".join(f'"{r[0]}"{r[1:]}\n' for r in SPACED.split("\n")),
    "unnamed columns in R": '"","V1","V2","V3","V4"' + CLEAN[len(ROWS[0]) :],
    "aligned": "  a\t b   c d\n" + SPACED.replace(" ", "  \t"),
    "title above spaces": "Distances between the four\n" + SPACED,
    "R's print of a dist": "     a b   c\nb  1.5\nc    2 1\nd 1200 3 2.5\n",
    "lower": "a\nb 1.5\nc 2 1\nd 1200 3 2.5\n",
    "title above lower": "Survey\na 0\nb 1.5 0\nc 2 1 0\nd 1200 3 2.5 0\n",
    "upper with no last row": ",b,c,d\na,1.5,2,1200\nb,,1,3\nc,,,2.5\n",
    "upper from the left": "a b c d\na 0 1.5 2 1200\nb 0 1 3\nc 0 2.5\nd 0\n",
}


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_an_ordinary_file_gives_the_clean_result(read, form):
    matrix = read(SAME_AS_CLEAN[form])
    assert matrix.values.tolist() == VALUES
    assert (matrix.labels, matrix.kind, matrix.columns) == (tuple("abcd"), "dissimilarity", None)


def test_a_clean_file_brings_no_warning_and_a_dropped_part_does(read):
    read(CLEAN)
    assert read.notes == ""
    for form, note in [("remarks", "column 6"), ("totals", "line 6"), ("lower", "kind=")]:
        read(SAME_AS_CLEAN[form])
        assert note in read.notes


@st.composite
def styled_matrices(draw):
    style = Style(**{name: draw(st.sampled_from(options)) for name, options in STYLES.items()})
    n = draw(st.integers(4, 7))
    pool = draw(st.sampled_from([[1, 2, 3], list(range(1, 40)), [0.5, 1.25, 2, 10.5]]))
    lower = np.tril(np.reshape(draw(st.lists(st.sampled_from(pool), min_size=49))[:49], (7, 7)), -1)
    return (lower + lower.T)[:n, :n], style


@pytest.mark.slow
@settings(max_examples=150)
@given(styled_matrices())
def test_a_matrix_is_read_right_or_the_deciding_option_is_named(read, case):
    values, style = case
    text = written(values, style)
    labels = None if style.labels == "none" else tuple(NAMES[style.names][: len(values)])
    matrix = read(text, labels=style.labels, diagonal=style.diagonal, delimiter=style.delimiter)
    assert (matrix.values.tolist(), matrix.labels) == (values.tolist(), labels)
    if style.names == "scattered" and style.part != "full" and style.labels != "both":
        return  # such a file is also a larger triangle with no labels
    try:
        matrix = read(text)
    except pq.InputError as error:
        assert "labels=" in str(error) or "diagonal=" in str(error)  # noqa: PT017
    else:
        assert (matrix.values.tolist(), matrix.labels) == (values.tolist(), labels)


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (",007,010,1\n007,0,1,2\n010,1,0,3\n1,2,3,0", ("007", "010", "1")),
        ("id,3,1,2\n3,0,1,2\n1,1,0,3\n2,2,3,0", ("3", "1", "2")),
        ('"1" "2" "3"\n"1" 0 1 2\n"2" 1 0 3\n"3" 2 3 0', ("1", "2", "3")),
        (",NA,nan,-\nNA,0,1,2\nnan,1,0,3\n-,2,3,0", ("NA", "nan", "-")),
        (",X1,X2,a.b\n1,0,1,2\n2,1,0,3\na b,2,3,0", ("1", "2", "a b")),
        ("#1,0,1,2\n#2,1,0,3\n#3,2,3,0", ("#1", "#2", "#3")),
        ('"a,b",0,1,2\n"c ""d""",1,0,3\n"e\nf",2,3,0', ("a,b", 'c "d"', "e\nf")),
        ('5" pot,0,1,2\nk;p;c,1,0,3\nSite 1 2,2,3,0', ('5" pot', "k;p;c", "Site 1 2")),
        (",e\u0301,b,c\n\xe9,0,1,2\nb,1,0,3\nc,2,3,0", ("\xe9", "b", "c")),
        (",a,A,b\nA,1,0,2\na,0,1,3\nb,3,2,0", ("A", "a", "b")),
        ("0,1,2\n0,1,2\n1,0,3\n2,3,0", ("0", "1", "2")),
        ("17 0 1 2\n4 1 0 3\n9 2 3 0", ("17", "4", "9")),
        ("x,y,z\n0,1,2\n1,0,3\n2,3,0", ("x", "y", "z")),
        (",from,to,by\nfrom,0,1,2\nto,1,0,3\nby,2,3,0", ("from", "to", "by")),
        ("Var1,Var2,Var3\n0,1,2\n1,0,3\n2,3,0", ("Var1", "Var2", "Var3")),
        (",10,2,1\n1.0,2,1,0\n2.0,3,0,1\n10.0,0,3,2", ("1.0", "2.0", "10.0")),
        ("0 1 2\n1 0 3\n2 3 0", None),
        ("0\n1 0\n2 3 0", None),
    ],
)
def test_labels_stay_as_typed(read, text, labels):
    matrix = read(text)
    assert (matrix.values.tolist(), matrix.labels) == ([[0, 1, 2], [1, 0, 3], [2, 3, 0]], labels)


@pytest.mark.parametrize(
    ("label", "encoding"),
    [("Münsingen", "cp1252"), ("Москва", "cp1251"), ("東京の遺跡", "cp932")],
)
def test_a_code_page_is_guessed_aloud(read, label, encoding):
    data = f"{label},0,1\nb,1,0".encode(encoding)
    assert read(data).labels[0] == label
    assert encoding in read.notes
    assert read("Łódź,0,1\nb,1,0".encode("cp1250"), encoding="cp1250").labels[0] == "Łódź"


@pytest.mark.parametrize("mark", ["*", "", "-", "NA"])
def test_no_diagonal_leaves_the_kind_open(read, mark):
    text = ",a,b,c\na,?,5,1\nb,5,?,4\nc,1,4,?".replace("?", mark)
    assert read(text).kind is None
    assert pq.recognize(read(text, kind="similarity")).ordered_labels == ["a", "b", "c"]
    assert read("similarity" + text).kind == "similarity"


def test_stars_on_a_triangle_do_not_make_it_distances(read):
    assert read("a * 5 1\nb * 4\nc *").kind is None


@pytest.mark.parametrize(
    ("text", "option", "readings"),
    [
        ("1 2 5\n2 3 4\n1 3 1", "format", {"matrix": 1, "edges": 0}),
        ("3\n2 3\n1 2 3", "diagonal", {True: 3, False: 0}),
        ("1,0,1,1\n2,0,1,0\n3,1,0,0", "labels", {"rows": 0, "none": 1}),
        ("x,bowl,jar\n17,5,0\n4,2,2\n9,0,7", "labels", {"both": 5, "columns": 17}),
        ('a,"1,500",0\nb,2,7\nc,3,0', "decimal", {".": 1500, ",": 1.5}),
        ("a;1.500;0\nb;2;7\nc;3;0", "decimal", {".": 1.5, ",": 1500}),
    ],
)
def test_a_file_that_reads_two_ways_names_the_option(read, text, option, readings):
    with pytest.raises(pq.InputError, match=f"line .*{option}="):
        read(text)
    for choice, first in readings.items():
        assert np.asarray(read(text, **{option: choice}))[0, 0] == first


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("0,1,3", "0,one,3"), "line 3, column 4: 'one' is not a number"),
        (CLEAN.replace("0,1,3", "0,1_0,3"), "line 3, column 4: '1_0' is not a number"),
        (CLEAN.replace("0,1,3", "0,1"), "line 3, column 5: this row has 4 cells, not 5"),
        (CLEAN.replace("0,1,3", "0,1,3,4"), "line 3, column 6: this row has 6 cells, not 5"),
        (CLEAN.replace("\nc", "\na"), "line 4, column 1: duplicate label 'a', first on line 2"),
        (CLEAN.replace("\nc", "\nx"), "line 4, column 1: the row 'x' has no column"),
        (CLEAN.replace("\nc", "\n"), "line 4, column 1: this row has no label"),
        (CLEAN.replace("\nc", '\n"c'), "line 4, column 1: a quotation mark is never closed"),
        (CLEAN.replace("2.5,0", "1e999,0"), "line 5, column 4: '1e999' is too large"),
        (CLEAN[: CLEAN.index("d,1200")], "line 1, column 5: the column 'd' has no row"),
        (SAME_AS_CLEAN["margin"].replace("0,1,3", "0,x,3"), "line 3, column 6: 'x'"),
        (SAME_AS_CLEAN["labels last"].replace("3,1,0", "3,x,0"), "line 3, column 2: 'x'"),
        (EUROPEAN.replace("2,5;0", "2.5;0"), "is not a number with decimal="),
        (",b,a,c\na,0\nb,1,0\nc,2,3,0", "line 2, column 1: a triangle's rows and columns"),
        ("b 1\nc 5 3\nd 9 4 2", "line 1: a triangle with no diagonal needs a label"),
        ("é,0,1\n".encode() + b"\xe9\xc3\xa9,1,0", "line 2, column 1: the byte 0xe9"),
        ("a,0,1\nb\0,1,0", "line 2, column 2: a NUL"),
        (ROWS[0], "no rows of numbers"),
        (" \n", "empty"),
        ("# only this\n,,", "nothing in it"),
        (b"\xd0\xcf\x11\xe0rest", r"save it as \.xlsx"),
    ],
)
def test_an_error_names_the_file_and_the_place(read, content, message):
    with pytest.raises(pq.InputError, match=f"data.txt.*{message}"):
        read(content)


@pytest.mark.parametrize("base", [2**53, 2**63, 10**30])
@pytest.mark.parametrize("form", ["0 {a} {b}\n{a} 0 {a}\n{b} {a} 0", "x\ny {a}\nz {b} {a}"])
def test_large_integers_keep_their_ties(read, base, form):
    matrix = read(form.format(a=base, b=base + 1))
    assert matrix.values[2].tolist() == [base + 1, base, 0]
    assert pq.recognize(matrix).count() == 2


def test_gaps_are_nan_unless_empty_says_otherwise(read):
    text = ",a,b,c\na,0,,n/a\nb,,0,inf\nc,NA,Inf,0"
    assert str(read(text).values[[0, 1]].tolist()) == "[[0.0, nan, nan], [nan, 0.0, inf]]"
    assert str(read(text, empty=7).values[0].tolist()) == "[0.0, 7.0, nan]"


def test_a_file_of_many_blocks_is_read_whole(read):
    values = np.abs(np.subtract.outer(np.arange(500), np.arange(500))) % 7
    lines = [f"p{i}," + ",".join(map(str, row)) for i, row in enumerate(values.tolist())]
    assert np.array_equal(read("\n".join(lines)).values, values)
    lines[450] = lines[450][:-1] + "x"
    with pytest.raises(pq.InputError, match="line 451, column 501: 'x'"):
        read("\n".join(lines))


@pytest.mark.parametrize(
    "options",
    [
        {"format": "json"},
        {"format": "npy"},
        {"kind": "distance"},
        {"labels": ["a", "b"]},
        {"diagonal": "yes"},
        {"delimiter": ";;"},
        {"decimal": ";"},
        {"empty": "0"},
        {"encoding": "klingon"},
        {"sheet": "first"},
    ],
    ids=str,
)
def test_a_bad_option_is_named(read, options):
    with pytest.raises(pq.InputError, match=next(iter(options))):
        read(CLEAN, **options)


def test_a_lone_decimal_comma_is_no_delimiter(read):
    assert read("2,5\n6,5;4\n").values.tolist() == [[0, 2.5, 6.5], [2.5, 0, 4], [6.5, 4, 0]]


def test_a_counting_header_is_doubted_even_if_its_first_number_recurs(read):
    with pytest.raises(pq.InputError, match="may be labels or data"):
        read("1;2;3;4\n1;29;17\n9;35\n5\n")


@pytest.mark.parametrize("text", ["12\n7 3\n31 5 2\n", "12 7 31\n3 5\n2\n"])
def test_a_triangle_whose_edge_may_be_labels_has_a_note(read, text):
    assert read(text).values.shape == (4, 4)
    assert "if these numbers are labels" in read.notes

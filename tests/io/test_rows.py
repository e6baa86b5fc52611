"""Leaving rows out, ranges of names, repeated names and headers, and what is kept aside."""

import pickle

import pytest

import pqseriation as pq

TABLE = "Finds\npit,region,bowl,jar,pin\nP1,N,9,1,0\nP-2,N,5,4,1\nP3,S,1,5,4\nP4,S,0,2,8\n"
NUMBERED = "grave,a,b,c\n12,1,0,0\n3,1,1,0\n7,0,1,1\n4,0,0,1\n"
LONG = "pit,region,type,finder,n\nP1,N,bowl,Al,9\nP1,N,jar,Bo,1\nP2,S,jar,Al,4\nP2,S,pin,Al,2\n"


@pytest.mark.parametrize(
    ("text", "drop_rows", "labels"),
    [
        *(
            (TABLE, rows, ("P1", "P-2"))
            for rows in ("P3,P4", ["P3", "P4"], "P3-P4", "P3:", "5-6", [5, 6], "S")
        ),
        (TABLE, "P-2-P3", ("P1", "P4")),
        (NUMBERED, "3", ("12", "7", "4")),
        (NUMBERED, [3, 4], ("12", "7")),
        (NUMBERED, "12-7", ("4",)),
        (TABLE + "soil,,wet,dry,wet", "soil", ("P1", "P-2", "P3", "P4")),
    ],
)
def test_rows_by_name_line_or_range(read, text, drop_rows, labels):
    assert read(text, drop_rows=drop_rows).labels == labels


@pytest.mark.parametrize("use", ["bowl-pin", "bowl:pin", "bowl..pin", "bowl-", "3-pin"])
def test_a_range_of_named_columns(read, use):
    assert read(TABLE, use=use).columns == ("bowl", "jar", "pin")
    assert read(TABLE, drop="region-bowl").columns == ("jar", "pin")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TABLE, {"drop_rows": "bowl"}, "names 'bowl', but the rows are P1"),
        (NUMBERED, {"drop_rows": 2}, "names '2', but the rows are 12"),
        (TABLE, {"drop_rows": "P1-"}, "leaves no row"),
        (TABLE, {"drop_rows": [1.5]}, "must list rows"),
        (TABLE, {"use": "pin-bowl"}, "use names 'pin-bowl'"),
        ("a b\nb c\nc d\nd e", {"drop_rows": "c"}, "does not apply to the format edges"),
        (TABLE, {"repeats": "mean"}, "repeats must be one of"),
        ("1,0,2\n1,5,3", {"repeats": "sum"}, "needs the rows to have labels"),
        (",x,y\na,1,2\na,3,4\na (1),5,6", {"repeats": "number"}, r"duplicate label 'a \(1\)'"),
    ],
)
def test_a_wrong_choice_is_named(read, text, options, message):
    with pytest.raises(pq.InputError, match=message):
        read(text, **options)


def test_rows_of_one_name_are_added_exactly_or_numbered(read):
    text = "site,x,y\nN,0.1,2\nS,7,1\nN,0.2,NA"
    summed = read(text, repeats="sum", fill=1)
    assert (summed.labels, summed.values.tolist()) == (("N", "S"), [[0.3, 3], [7, 1]])
    assert read(text, repeats="number").labels == ("N (1)", "S", "N (2)")
    read(text.replace("N,", "North,").replace("S,", "north,"), repeats="sum")
    assert "are read as two rows" in read.notes


@pytest.mark.parametrize("text", [TABLE, NUMBERED, LONG, "from,to\na,b\nb,c\nc,d\n"])
def test_a_header_that_comes_again_is_skipped(read, text):
    options = {"use": "pit,type,n", "format": "long"} if text is LONG else {}
    lines, clean = text.splitlines(), read(text, **options)
    header = lines[text is TABLE]
    joined = read("\n".join([*lines[:-1], header, lines[-1]]), **options)
    assert (joined.labels, joined.__array__().tolist()) == (
        clean.labels,
        clean.__array__().tolist(),
    )
    assert "the header comes again" in read.notes


def test_a_first_record_that_comes_again_is_data(read):
    assert read("P1,jar\nP2,pin\nP1,jar\nP2,jar", format="long").values[0, 0] == 2


def test_a_comment_names_a_tables_columns_but_not_a_matrixs(read):
    rows = "\n0.5 1 2\n0.7 3 1\n0.9 5 0\n1.5 2 2"
    assert read("# t pine oak" + rows).columns == ("t", "pine", "oak")
    assert read("# t pine oak" + rows, labels="none").columns is None
    for comment in ("# made in May", "# my three columns", "# t pine"):
        assert read(comment + rows).columns is None
    assert read("# three small trees\n0 1 2\n1 0 3\n2 3 0").labels is None


def test_rows_of_text_under_the_header(read):
    rows = "\nsp1,9,0,7\nsp2,2,1,4"
    assert read("taxon,S1,S2,S3\nsex,F,M,F" + rows, drop="S2").columns == ("S1", "S3")
    assert read("taxon,S1,S2,S3\nsite,Mill,Ford,Barn" + rows).columns == ("Mill", "Ford", "Barn")
    assert "drop_rows=['site']" in read.notes
    assert read("taxon,S1,S2,S3\nsite,Mill,Ford,Barn" + rows, drop_rows="site").columns[0] == "S1"


def test_a_long_table_names_what_it_leaves_out(read):
    records = "\n9,P1,bowl\n2,P1,jar\n12,P2,jar\n40,P2,pin"
    assert read("Stück,pit,type" + records).values.max() == 1
    assert "use=['pit', 'type', 'Stück']" in read.notes
    assert read("qty,pit,type" + records).values.max() == 40


@pytest.mark.parametrize("options", [{}, {"drop": "region"}, {"use": "bowl-pin"}], ids=str)
def test_the_cells_that_were_left_out_are_kept(read, options):
    table = read(TABLE, **options)
    expected = {"region": {"P1": "N", "P-2": "N", "P3": "S", "P4": "S"}}
    assert table.left_out == pq.Matrix(table).left_out == expected
    assert pickle.loads(pickle.dumps(table)).left_out == expected
    assert table.T.left_out == pq.Matrix([[1]]).left_out == {}


def test_a_row_of_several_lines_keeps_what_they_agree_on(read):
    assert read(LONG, use="pit,type,n", format="long").left_out == {
        "region": {"P1": "N", "P2": "S"}
    }
    text = "site,soil,x,y,z\nN,wet,1,2,0\nN,dry,3,4,1\nS,dry,5,6,2"
    assert read(text, repeats="sum").left_out == {}
    assert read(text, repeats="number").left_out["soil"]["N (2)"] == "dry"
    assert read("x,y,z,w\n1,0,5,1\n1,2,7,0", drop="z").left_out == {"z": {"0": "5", "1": "7"}}

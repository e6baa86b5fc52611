"""NumPy files, workbooks, and the limits on what is unpacked."""

import gzip
import re
import sys
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from threading import Event

import numpy as np
import openpyxl
import pytest
from scipy import sparse

import pqseriation as pq
from pqseriation._runtime import memory as _memory
from pqseriation.io import limits

VALUES = np.array([[0, 1, 2], [1, 0, 3], [2, 3, 0]], dtype=np.int32)


def saved(save, *arrays, **named):
    stream = BytesIO()
    save(stream, *arrays, **named)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()  # its first sheet stays empty
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def test_npy_is_mapped_and_cannot_be_changed(read):
    values = read(saved(np.save, VALUES)).values
    assert isinstance(values, np.memmap)
    assert (values.tolist(), values.dtype, values.flags.writeable) == (VALUES.tolist(), "i4", False)


def test_npy_through_gzip_and_as_a_condensed_vector(read):
    assert np.array_equal(read(gzip.compress(saved(np.save, VALUES.T))), VALUES)
    assert pq.recognize(read(saved(np.save, np.array([1, 2, 1])))).count() == 2


def test_npz_with_labels_or_with_several_arrays(read):
    assert read(saved(np.savez_compressed, d=VALUES, labels=["a", "b", "c"])).labels == tuple("abc")
    several = saved(np.savez, d=VALUES, e=2 * VALUES)
    assert np.array_equal(read(several, sheet="e"), 2 * VALUES)
    with pytest.raises(pq.InputError, match=r"'d', 'e'.*sheet="):
        read(several)


@pytest.mark.parametrize("storage", ["csr", "csc", "coo", "dia", "bsr"])
def test_sparse_npz(read, storage):
    matrix = read(saved(sparse.save_npz, sparse.coo_array(VALUES).asformat(storage)))
    assert sparse.issparse(matrix.values)
    assert np.array_equal(matrix, VALUES)


BAD_INDEX = {"format": "csr", "shape": [2, 2], "data": [1], "indices": [9], "indptr": [0, 1, 1]}
OBJECTS = np.array([[0, None]], dtype=object)
HUGE = saved(np.save, VALUES).replace(b"(3, 3), }" + b" " * 14, b"(99999999, 99999999), }")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (saved(np.save, OBJECTS), "pickled"),
        (saved(np.savez, OBJECTS), "pickled"),
        (saved(np.save, VALUES)[:-1], "the header claims 36 bytes"),
        (gzip.compress(HUGE), "the header claims"),
        (saved(np.save, VALUES)[:20], r"cannot be read as \.npy"),
        (saved(np.save, VALUES * 1j), "real numbers"),
        (saved(np.save, np.zeros((2, 2, 2))), "shape"),
        (saved(np.savez, d=VALUES, labels=["a"]), "'labels' has the shape"),
        (saved(np.savez, **BAD_INDEX), "cannot be read as a sparse matrix"),
        (saved(np.savez, d=VALUES)[:-9], "cannot be read as a zip"),
        (gzip.compress(b"0 1\n1 0")[:-5], "cannot be read as gzip"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_binary_file_is_refused(read, content, message):
    with pytest.raises(pq.InputError, match=f"data.txt: .*{message}"):
        read(content)


def test_what_swells_out_of_proportion_is_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED_BYTES", 1 << 20)
    archive = BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as members:
        members.writestr("a.npy", bytes(2 << 20))
    for content in (gzip.compress(b"0," * (1 << 20)), archive.getvalue()):
        with pytest.raises(pq.InputError, match="times its size"):
            read(content)


@pytest.mark.parametrize("piece", ["0,", "00"])
def test_an_endless_line_is_refused(read, piece):
    with pytest.raises(pq.InputError, match=r"line 1\b.* which is the limit"):
        read(piece * 2_000_001)


@pytest.mark.parametrize(
    ("form", "place"),
    [
        ("{},0,1\nb,1,0", "line 1, column 1"),
        ('a,0,1\nb,1,"{}"', "line 2, column 3"),
        ("a {}\nb c", "line 1, column 2"),
        ("2\na 0 1\n{} 1 0", "line 3, column 1"),
    ],
    ids=["label", "quoted", "edge", "phylip"],
)
def test_a_long_cell_is_refused_among_short_ones(read, form, place):
    with pytest.raises(pq.InputError, match=f"{place}: a cell of over 2,000,000 characters"):
        read(form.format("w" * 2_000_001))


def test_what_the_memory_cannot_hold_is_refused(read, monkeypatch):
    monkeypatch.setattr(_memory, "available", lambda: 10**7)
    path = "".join(f"v{k} v{k + 1} 1\n" for k in range(2000))
    assert read(path).values.nnz == 4000
    with pytest.raises(pq.InputError, match=r"2,001 points needs 64 MB of memory, .* 10 MB"):
        read(path, kind="dissimilarity")


def test_a_workbook_reads_like_its_csv(read):
    rows = [["Survey"], [], [None, None, 7, "=x", "NA"], [None, 7, 0], [None, "=x", 1.234, 0]]
    book = workbook(d=[*rows, [None, "NA", 2, 3, 0]])
    sheet = book["d"]
    sheet["C3"].number_format = sheet["B4"].number_format = "000"
    sheet["D3"].data_type = sheet["B5"].data_type = "s"
    matrix = read(saved(book.save))
    assert matrix.labels == ("007", "=x", "NA")
    assert matrix.values.tolist() == [[0, 1.234, 2], [1.234, 0, 3], [2, 3, 0]]


def test_sheets_are_picked_by_name_and_errors_point_into_them(read):
    data = saved(workbook(links=[["a", "b"], ["b", "c"]], d=[[], ["a", 0, 1], ["b", 1, "x"]]).save)
    assert read(data, sheet="links").labels == ("a", "b", "c")
    for sheet, message in [
        (None, "'links', 'd'"),
        ("e", "no sheet 'e'"),
        ("d", "line 3, column 3"),
    ]:
        with pytest.raises(pq.InputError, match=message):
            read(data, sheet=sheet)


def rewritten(data, old, new):
    """Return the workbook with other XML, as another program would have saved it."""
    stream = BytesIO()
    with zipfile.ZipFile(BytesIO(data)) as before, zipfile.ZipFile(stream, "w") as after:
        for name in before.namelist():
            after.writestr(name, re.sub(old, new, before.read(name)))
    return stream.getvalue()


def test_a_formula_with_no_saved_result_is_never_an_empty_cell(read):
    rows = [["pit", "bowl", "jar", "pin"], ["a", 1, "=B2+1", 0], ["b", 3, 4, 5]]
    data, unsaved = saved(workbook(d=rows).save), rb"<v ?/>|<v></v>"
    for content in (data, rewritten(data, unsaved, b"<v>0</v>")):
        with pytest.raises(pq.InputError, match=r"line 2, column 3: .* formula .* drop=3"):
            read(content, fill=0, empty=0)
    assert read(data, drop=3).values.tolist() == [[1, 0], [3, 5]]
    assert read(rewritten(data, unsaved, b"<v>2</v>")).values.tolist() == [[1, 2, 0], [3, 4, 5]]
    blank = rewritten(data, rb'<c r="C2"', b'<c r="C2" t="str"')  # its saved result is ""
    assert read(blank, fill=7).values[0].tolist() == [1, 7, 0]
    with pytest.raises(pq.InputError, match="formula"):
        read(saved(workbook(d=[["=0", "=1"], ["=1", "=0"]]).save))


def test_a_total_needs_no_saved_result(read):
    rows = [["pit", "x", "y", "z", "Total"], ["a", 1, 2, 0, "=SUM(B2:D2)"], ["b", 3, 4, 0, "=7"]]
    assert read(saved(workbook(d=rows).save)).columns == ("x", "y", "z")
    assert "formula with no saved result" in read.notes


def test_workbooks_read_in_threads_leave_the_warnings_as_they_were(tmp_path, monkeypatch):
    """The first to begin is the first to end, which is what `catch_warnings` cannot stand."""
    path = tmp_path / "book.xlsx"
    plain = saved(workbook(d=[["a", 0, 1], ["b", 1, 0]]).save)
    path.write_bytes(rewritten(plain, rb"<cellStyles.*</cellStyles>", b""))  # openpyxl warns
    inside, leave = [Event(), Event()], [Event(), Event()]
    turns, load = iter([0, 1]), openpyxl.load_workbook

    def load_when_told(*arguments, **options):
        turn = next(turns)
        inside[turn].set()
        assert leave[turn].wait(30)
        return load(*arguments, **options)

    monkeypatch.setattr(openpyxl, "load_workbook", load_when_told)
    warnings.simplefilter("error")
    before, readings = list(warnings.filters), []
    with ThreadPoolExecutor(2) as pool:
        for event in inside:
            readings.append(pool.submit(pq.read, path))
            assert event.wait(30)
        for event, reading in zip(leave, readings, strict=True):
            event.set()
            assert reading.result().labels == ("a", "b")
    assert warnings.filters == before


def test_a_workbook_names_the_extra_that_it_needs(read, monkeypatch):
    data = saved(workbook(d=[[0]]).save)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(pq.InputError, match="extra 'excel'"):
        read(data)

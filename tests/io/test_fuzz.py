from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pqseriation as pq
from pqseriation.io.source import FORMATS, LABELS
from pqseriation.io.writing import _matrix_lines

PIECES = [*'0123,,,;;  \t\n\n\n\n""#*-.ab{}', "1.5", "007", "NA", "inf", "9" * 20, "\xa0", "é"]
PIECES += ["source,target", "Total", "sep=;\n", "%%MatrixMarket matrix array real general\n"]
PIECES += ["x", "yes", "5%", "#mega\n", "#nexus begin distances; dimensions ntax=2; matrix ", "["]


@pytest.mark.slow
@settings(max_examples=400)
@given(
    st.lists(st.sampled_from(PIECES), max_size=40).map("".join),
    st.none() | st.sampled_from(FORMATS[:11]),
    st.none() | st.sampled_from(LABELS),
    st.sampled_from([{}, {}, {"use": "2,1"}, {"drop": 1}, {"fill": 1}, {"symmetrize": "mean"}]),
)
def test_any_text_gives_a_labelled_matrix_or_an_input_error(read, text, format, labels, more):
    with suppress(pq.InputError):
        matrix = read(text, format=format, labels=labels, **more)
        for names, length in zip((matrix.labels, matrix.columns), matrix.values.shape, strict=True):
            assert names is None or len(names) == length


AWKWARD = ["=1+1", "+a", "-1", "@x", "'=y", "'z", "007", "7", "NA", "*", "a,b", 'c"d', "e\nf", "#g"]
AWKWARD += ["# h", "a;b", "a\tb", "Total", "source", "target", "{i}", "(j)", "1.5", "A", "a", "x"]


@pytest.mark.slow
@settings(max_examples=200)
@given(
    st.lists(st.sampled_from(AWKWARD), min_size=1, max_size=5, unique=True),
    st.lists(st.sampled_from([0, 1, 2, 0.1 + 0.2, 1e300, np.inf, np.nan]), min_size=25),
    st.sampled_from(["similarity", "dissimilarity"]),
    st.sampled_from(",\t"),
)
def test_a_written_matrix_reads_back(read, labels, cells, kind, delimiter):
    n = len(labels)
    values = np.reshape(cells[: n * n], (n, n)).astype(float)
    values = np.where(np.tri(n, dtype=bool), values, values.T)
    values[0, 0] = 1
    text = "".join(_matrix_lines(pq.Matrix(values, labels, kind), delimiter))
    matrix = read(text)
    assert (list(matrix.labels), matrix.kind) == (labels, kind)
    assert np.array_equal(matrix.values, values, equal_nan=True)
    assert not any(f"{lead}{mark}" in text for lead in (",", "\t", '\n"', ',"') for mark in "=+@")

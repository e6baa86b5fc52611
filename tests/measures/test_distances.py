import math
import subprocess
import sys
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from scipy.spatial.distance import pdist, squareform

import pqseriation as pq
from pqseriation.errors import MissingValueError, message_of
from pqseriation.measures import distances
from pqseriation.measures.cells import checked_cells
from pqseriation.measures.comparing import between_rows
from pqseriation.measures.table import MEASURES

COUNTS = np.random.default_rng(0).poisson(1.5, (23, 7))
SCIPYS = sorted(set(MEASURES) - {"petrie", "kendall", "robinson", "hellinger", "spearman", "chi2"})
BOOLEAN = ("jaccard", "dice", "rogerstanimoto", "russellrao", "sokalsneath", "yule")
OF_COUNTS = (*BOOLEAN, "braycurtis", "jensenshannon")


@pytest.fixture(params=["whole", "in pieces"])
def pieces(request, monkeypatch):
    if request.param == "in pieces":
        monkeypatch.setattr(distances, "BLOCK_ENTRIES", 50)
        monkeypatch.setattr(distances, "PRODUCTS_PER_CALL", 300)
        monkeypatch.setattr(distances, "MIN_PRODUCTS_FOR_BLAS", 0)


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_matrix])
@pytest.mark.parametrize("measure", SCIPYS)
def test_scipys_metrics_have_scipys_values(measure, form, pieces):
    table = COUNTS if measure in OF_COUNTS else COUNTS - 1.5
    result = pq.from_table(form(table), measure)
    expected = squareform(pdist(table > 0 if measure in BOOLEAN else table, measure))
    assert result.values == pytest.approx(expected, abs=1e-12)
    assert np.array_equal(result.values, result.values.T)
    assert result.kind == "dissimilarity"


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csc_array])
def test_hellinger_and_chi2_by_definition(form, pieces):
    table = np.column_stack([COUNTS, np.zeros(len(COUNTS))])
    hellinger, chi2 = (pq.from_table(form(table), m).values for m in ("hellinger", "chi2"))
    shares = [[x / sum(row) for x in row] for row in COUNTS.tolist()]
    masses = COUNTS.sum(axis=0) / COUNTS.sum()
    for i, a in enumerate(shares):
        for j, b in enumerate(shares):
            assert hellinger[i, j] == pytest.approx(math.dist(np.sqrt(a), np.sqrt(b)))
            terms = [(x - y) ** 2 / mass for x, y, mass in zip(a, b, masses, strict=True)]
            assert chi2[i, j] ** 2 == pytest.approx(sum(terms))


def test_a_function_is_called_once_for_each_pair(pieces):
    calls = []

    def widest(a, b):
        calls.append(1)
        return abs(a - b).max()

    result = pq.from_table(-COUNTS, widest)
    assert np.array_equal(result.values, squareform(pdist(COUNTS, "chebyshev")))
    assert (len(calls), result.kind) == (23 * 22 // 2, "dissimilarity")


@pytest.mark.parametrize(
    ("rows", "measure", "message"),
    [
        ([[1, 2, 3], [0.1, 0.1, 0.1], [3, 1, 2]], "correlation", "row 'b' is constant"),
        ([[1, 2, 3], [1, 1, 2], [0, 0, 0]], "cosine", "row 'c' is all zeros"),
        ([[1, 2, 3], [0, 0, 0], [0, 0, 0]], "braycurtis", "NaN between rows 'b' and 'c'"),
        ([[1, 2, 3], [0, 0, 0], [1, 0, 0]], "hellinger", "row 'b' is all zeros"),
        ([[1, 2, 3], [0, 2, 0], [1, 2, 0]], "seuclidean", "column 'y' is constant"),
        ([[1, 2, 3], [0, 1, 0], [1, 5, 0]], "mahalanobis", "only 2 of these 3"),
        ([[1, 2, 3], [0, 1, 0], [1e300, 5, 0]], "euclidean", "infinity between rows 'a' and 'c'"),
        ([[1, 2, 3], [0, -1, 0], [1, 5, 0]], "chi2", 'negative.*measure="euclidean"'),
        (np.eye(3), lambda a, b: np.nan, "NaN between rows 'a' and 'b'"),
        (np.eye(3), lambda a, b: a - b, "must return a number"),
    ],
)
def test_what_has_no_value_is_named(rows, measure, message):
    with pytest.raises(pq.InputError, match=message):
        pq.from_table(pd.DataFrame(rows, index=list("abc"), columns=list("xyz")), measure)


@pytest.mark.parametrize(
    "measure", ["jaccard", "petrie", "robinson", "cosine", "correlation", "chi2", "jensenshannon"]
)
def test_a_warning_when_no_rows_are_told_apart(measure):
    with pytest.warns(UserWarning, match="tells no rows apart") as caught:
        pq.from_table(np.outer(np.arange(1, 30), [1, 3, 7, 11]), measure)
    assert ("above 0" in str(caught[0].message)) == (measure in ("jaccard", "petrie"))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for table in (COUNTS, [[1, 0], [0, 1]], [[1, 2]]):
            pq.from_table(table, measure)
        pq.from_table(COUNTS * 1e-30, "euclidean")


@pytest.mark.parametrize("measure", MEASURES)
def test_resamples_get_the_same_values_and_survive_anything(measure):
    expected = pq.from_table(COUNTS, measure)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        square, kind = between_rows(COUNTS, measure)
        assert (square, kind) == (pytest.approx(expected.values, abs=1e-9), expected.kind)
        awkward = np.vstack([COUNTS[:, [0, 0, 1, 2]], np.zeros((2, 4)), np.ones((1, 4))])
        for cells in (awkward, np.zeros((3, 2)), np.ones((3, 1))):
            square, _ = between_rows(cells, measure)
            assert np.isfinite(square).all()
            assert np.array_equal(square, square.T)


def test_scipy_gets_little_work_between_two_chances_for_ctrl_c(monkeypatch):
    work = []

    def record(a, b, **options):
        work.append(a.size * len(b))
        return np.ones((len(a), len(b)))

    monkeypatch.setattr("scipy.spatial.distance.cdist", record)
    pq.from_table(np.eye(400, 5000), "cityblock")
    assert sum(work) > 10 * max(work)
    assert max(work) < 10**8


def test_a_huge_sparse_table_is_checked_as_it_is():
    def table(value):
        cells = ([1, value], ([0, 900_000], [3, 700_000]))
        return pq.Matrix(scipy.sparse.coo_array(cells, shape=(10**6, 10**6)))

    assert checked_cells(table(-2), negative=True).nnz == 2
    for value, message in ((-2, "negative; mend it"), (-np.inf, "finite"), (np.nan, "fillna")):
        with pytest.raises(pq.InputError, match=message) as caught:
            checked_cells(table(value), advice="; mend it")
        assert caught.value.cell == (900_000, 700_000)
    assert isinstance(caught.value, MissingValueError)
    assert message_of(caught.value).for_command().endswith("--fill 0")


@pytest.mark.slow
@pytest.mark.parametrize("measure", ["jaccard", "petrie", "robinson", "euclidean", "chi2", "dice"])
def test_the_peak_is_within_three_squares(measure):
    table = 1 + np.random.default_rng(0).poisson(1, (2000, 4)) * [1, 2, 3, 4] - [0, 1, 1, 1]
    pq.from_table(table[:50], measure)
    tracemalloc.start()
    square = pq.from_table(table, measure).values
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3 * square.nbytes


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and RLIMIT_AS")
def test_under_an_address_space_limit():
    script = """
import resource, numpy as np, pqseriation as pq
from pqseriation.measures.table import MEASURES
table = np.random.default_rng(0).poisson(1, (20_000, 10))
pq.from_table(table[:1500], "jaccard")
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 3 * 8 * 4000**2,) * 2)
print(pq.from_table(table[:4000], "jaccard").values.shape)
for measure in MEASURES:
    try:
        pq.from_table(table, measure)
    except pq.InputError as error:
        print(error)
"""
    first, *rest = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    assert first == "(4000, 4000)"
    assert len(rest) == len(MEASURES)
    assert all(line.startswith("comparing 20,000 rows needs 3.2") for line in rest)

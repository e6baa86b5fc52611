"""Jobs under a limit on the address space, counted in squares of float64."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from scipy import sparse

import pqseriation as pq
from pqseriation._runtime import memory
from pqseriation.finds.table import Finds
from pqseriation.measures import correspondence, gaps, geometry
from pqseriation.measures.comparing import between_rows
from pqseriation.precedence import Precedences
from pqseriation.resampling import stability
from pqseriation.seriation.methods.ordination import starts
from pqseriation.seriation.problem import Problem

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and RLIMIT_AS")

SCRIPT = """
import resource, numpy as np, pqseriation as pq
from scipy import sparse, spatial

def ring(n):
    return sparse.diags_array([1.0] * 4, offsets=[1, -1, n - 1, 1 - n], shape=(n, n)).tocsr()

n = 3000
y = np.random.default_rng(0).random(n * (n - 1) // 2)
Z = [[i + 1, n + i - 1 if i else 0, i, i + 2] for i in range(n - 1)]
# Map what threads need, and load or compile every kernel: that must not count against the job.
pq.recognize(y), pq.fit(ring(n), range(n)), pq.fit(y[: 600 * 599 // 2], range(600))
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + int({squares} * 8 * n * n),) * 2)
for job in {jobs!r}:
    try:
        eval(job)
        print("done")
    except pq.InputError as error:
        print(error)
"""


def outcomes(squares, jobs):
    script = SCRIPT.format(squares=squares, jobs=jobs)
    return subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()


@pytest.mark.parametrize("matrix", ["ring(n)", "y"])
def test_fit_stays_within_three_squares(compiled, matrix):
    """Each job has a process of its own, since the allocator keeps some of what one has freed."""
    assert outcomes(3, [f"pq.fit({matrix}, range(n))"]) == ["done"]


def test_a_job_that_cannot_fit_is_refused_with_both_figures(compiled):
    jobs = [
        "pq.fit(ring(n))",
        "pq.seriate(ring(n))",
        "pq.seriate(ring(n), objective='path_length')",
        "pq.seriate(y, objective='1-sum')",
        "pq.seriate(y, objective='2-sum')",
        "pq.criterion(y, range(n), 'gradient')",
        "pq.optimal_leaf_ordering(Z, y)",
    ]
    refusals = outcomes(0.9, jobs)
    assert len(refusals) == len(jobs)
    assert all(" MB of memory, but this process may use only " in line for line in refusals)


def finds(n, m):
    shares = np.exp(-0.5 * (np.subtract.outer(np.linspace(0, 1, n), np.linspace(0, 1, m)) * 6) ** 2)
    return np.random.default_rng(0).multinomial(100, shares / shares.sum(axis=1, keepdims=True))


def peak_of(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_tall_table_is_not_held_beside_all_its_landmarks(monkeypatch):
    counts, rng = finds(10_000, 8), np.random.default_rng(0)
    monkeypatch.setattr(starts, "MAX_LANDMARKS", 200)
    assert peak_of(lambda: starts._ca_of_local_similarities(counts, rng)) < 8 * len(counts) * 200


def test_the_graph_of_near_neighbours_takes_no_second_square():
    d = np.random.default_rng(0).random((2000, 2000))
    geometry.neighbour_graph(d[:9, :9], 3, np.arange(9))
    assert peak_of(lambda: geometry.neighbour_graph(d, 3, np.arange(2000))) < d.nbytes / 2


def test_a_start_in_parts_is_the_whole_one(monkeypatch):
    counts = finds(90, 8).astype(float)
    monkeypatch.setattr(starts, "MAX_LANDMARKS", 20)
    whole = starts._ca_of_local_similarities(counts, np.random.default_rng(0))
    monkeypatch.setattr(starts, "MAX_ROWS_AT_ONCE", 50)
    monkeypatch.setattr(starts, "ROWS_PER_BLOCK", 7)
    in_parts = starts._ca_of_local_similarities(counts, np.random.default_rng(0))
    assert np.sign(whole @ in_parts) * in_parts == pytest.approx(whole)


def test_stability_takes_the_threads_that_there_is_memory_for(monkeypatch):
    table = pq.Matrix(finds(1000, 20))
    problem = Problem(Finds(table), Precedences(range(1000)), table=table)
    threads = []
    for room in (10**10, 40 * 10**6, 20 * 10**6):
        monkeypatch.setattr(memory, "_headroom_under_each_limit", lambda room=room: [room])
        threads.append(stability._plan_memory_and_threads(problem, 200, 8)[1])
    assert threads[0] == 8 > threads[1] > threads[2] == 1


@pytest.mark.parametrize(
    ("job", "options", "words"),
    [
        (pq.stability, {"resamples": 10_000}, "taking 10,000 resamples"),
        (pq.seriate, {"dates": dict(enumerate(range(3000)))}, "dating 3,000 rows"),
        (pq.stability, {"dates": dict(enumerate(range(3000)))}, "3,000 rows"),
    ],
)
def test_a_refusal_comes_before_the_search(monkeypatch, job, options, words):
    monkeypatch.setattr(memory, "_headroom_under_each_limit", lambda: [200 * 10**6])
    monkeypatch.setattr(starts, "STARTS", None)
    with pytest.raises(pq.InputError, match=words):
        job(finds(3000, 8), **options)


def band(n, m, filled, reach):
    """Return a sparse table whose rows have so many finds within `reach` of the diagonal."""
    rng, rows = np.random.default_rng(0), np.arange(n).repeat(filled)
    columns = (rows * m // n + rng.integers(-reach, reach + 1, len(rows))).clip(0, m - 1)
    return sparse.csr_array((rng.integers(1, 9, len(rows)), (rows, columns)), shape=(n, m))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "words"),
    [
        ((2000, 900, 50, 300), "correspondence analysis of 2,000 rows by 900 types needs"),
        ((100, 6000, 100, 800), "looking for a fold among .* types needs"),
    ],
)
def test_correspondence_analysis_asks_for_the_memory_that_it_takes(monkeypatch, shape, words):
    table = band(*shape)
    pq.seriate_table(band(20, 30, 8, 9), method="ca")  # so that no import is measured
    peak = peak_of(lambda: pq.seriate_table(table, method="ca"))
    monkeypatch.setattr(memory, "_headroom_under_each_limit", lambda: [2 * peak])
    assert len(pq.seriate_table(table, method="ca").order) == shape[0]
    monkeypatch.setattr(memory, "_headroom_under_each_limit", lambda: [int(0.9 * peak)])
    with pytest.raises(pq.InputError, match=words):
        pq.seriate_table(table, method="ca")


def test_a_long_chain_asks_before_its_gram_matrix_is_factorized(monkeypatch):
    monkeypatch.setattr(correspondence, "RESTARTS", 1)
    monkeypatch.setattr(memory, "SMALLEST_CHECKED_BYTES", 0)
    monkeypatch.setattr(memory, "_headroom_under_each_limit", lambda: [10**6])
    chain = Finds(band(3000, 3000, 8, 10))
    with pytest.raises(pq.InputError, match=r"correspondence analysis of a chain of .* needs"):
        correspondence.first_axis(chain.part(chain.groups[0]))


@pytest.mark.parametrize(("measure", "n", "m"), [("correlation", 40, 3000), ("braycurtis", 900, 4)])
def test_a_table_with_gaps_is_compared_in_pieces(monkeypatch, measure, n, m):
    cells = np.random.default_rng(0).random((n, m))
    cells[::9, 0] = np.nan
    whole = pq.from_table(cells, measure, missing=True).values
    monkeypatch.setattr(gaps, "CELLS_PER_BLOCK", 10_000)
    assert np.array_equal(pq.from_table(cells, measure, missing=True).values, whole)
    peak = peak_of(lambda: between_rows(cells, measure))
    assert peak < 1.3 * whole.nbytes + 2 * cells.nbytes

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import pqseriation as pq
from pqseriation._runtime import progress as _progress
from pqseriation.matrix import validate
from pqseriation.seriation.methods.events import moves, starts
from pqseriation.seriation.methods.events import objective as ar_events
from pqseriation.seriation.search.limits import no_limits
from tests.seriation import naive
from tests.seriation.inputs import DISGUISES, cloud, coin_tosses
from tests.strategies import arbitrary_matrices, tied_matrices

pytestmark = pytest.mark.filterwarnings("ignore:the data tell no rows apart")


@given(tied_matrices(max_size=6))
def test_tiny_inputs_get_the_fewest_events(jit, d):
    result = pq.seriate(d, kind="dissimilarity")
    fewest = naive.fewest_events(d.tolist())
    assert sorted(result.order) == list(range(len(d)))
    assert result.score == naive.ar_events(d, result.order) == fewest
    assert result.optimal
    assert result.exact == (fewest == 0)


@settings(max_examples=30)
@given(arbitrary_matrices(3, 8), st.data())
def test_moves_keep_the_score_and_descend_to_a_local_optimum(jit, d, data):
    n, ranks, d = len(d), validate(d, kind="dissimilarity").ranks(), d.tolist()
    orders = st.permutations(range(n)).map(np.array)
    start = data.draw(orders)
    state = moves.EventsState(ranks, start, 0)
    state.cost = naive.ar_events(d, start)
    for order in data.draw(st.lists(orders, max_size=3)):
        state.set_order(order)
        assert state.order.tolist() == order.tolist()
        assert state.cost == naive.ar_events(d, order)
    state.descend(np.arange(n), no_limits(n))
    assert state.cost == naive.ar_events(d, state.order)
    assert state.cost == min(naive.ar_events(d, o) for o in naive.single_moves(state.order))


@pytest.mark.parametrize("make", [cloud, coin_tosses])
@pytest.mark.parametrize("seed", range(3))
def test_the_heuristic_reaches_the_exhaustive_optimum(compiled, make, seed):
    d = make(17, seed)
    result = pq.seriate(d)
    assert not result.optimal
    best = ar_events.ArEvents(validate(d)).exact(np.zeros((17, 1 << 17), dtype=bool))
    assert result.score == naive.ar_events(d, best)


def test_robinsons_deposits():
    result = pq.seriate(pq.datasets.load("robinson_1951_agreement"))
    assert (result.score, result.exact, result.kind) == (5, False, "similarity")
    assert " ".join(result.ordered_labels) == "IIA IIIA IIIB IA IIIC IB IIB IIC"


@pytest.mark.parametrize("family", pq.datasets.FAMILIES)
def test_a_robinson_order_is_found_where_there_is_one(family):
    d = pq.datasets.matrix(family, 30)
    result = pq.seriate(d, effort=0)
    assert result.exact
    assert naive.ar_events(d.tolist(), result.order) == 0


def test_the_spectral_start_sorts_the_fiedler_vector():
    ranks = validate(cloud(100)).ranks()
    similarity = ranks.max() - ranks
    fiedler = np.linalg.eigh(np.diag(similarity.sum(axis=1)) - similarity)[1][:, 1]
    order = starts.spectral_order(ranks, np.random.default_rng(0))
    assert len(set(np.sign(np.diff(fiedler[order])))) == 1


def test_copies_of_a_few_points(compiled):
    corner = np.arange(160) % 4
    d = np.array([0, 1, 2, 1])[(corner[:, None] - corner) % 4]
    assert pq.seriate(d, effort=0.01).score <= pq.criterion(d, np.argsort(corner), "ar_events")


def test_sparse_input():
    path = sparse.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(20, 20)).tolil()
    assert pq.seriate(path).order.tolist() == list(range(20))
    path[0, 19] = path[19, 0] = 1
    result = pq.seriate(path, effort=0.1)
    assert result.score == naive.ar_events(-path.toarray(), result.order) > 0


@pytest.mark.slow
def test_a_seed_gives_one_result_however_the_work_is_run(monkeypatch):
    monkeypatch.setattr(ar_events, "SMALLEST_SAMPLE", 10)
    d, results = coin_tosses(33), []
    for mode, triples in [("never", moves.SLICE_TRIPLES), ("always", 1), ("always", 10**9)]:
        monkeypatch.setenv("PQSERIATION_JIT", mode)
        monkeypatch.setattr(moves, "SLICE_TRIPLES", triples)
        result = pq.seriate(d, rng=7, effort=0.1)
        results.append((result.score, *result.order))
    assert len(set(results)) == 1
    assert result.score == naive.ar_events(d, result.order)
    assert pq.seriate(d, rng=8, effort=0.1).order.tolist() != result.order.tolist()


def test_effort_pays(compiled):
    d = coin_tosses(60)
    none, little, much = (pq.seriate(d, effort=effort) for effort in (0, 1e-6, 2))
    assert none.score == naive.ar_events(d.tolist(), none.order)
    assert none.score > little.score > much.score


@pytest.mark.parametrize("disguise", DISGUISES)
def test_only_comparisons_matter(disguise):
    rewrite, kind = DISGUISES[disguise]
    d = coin_tosses(18)
    plain, disguised = pq.seriate(d, effort=0.01), pq.seriate(rewrite(d), kind=kind, effort=0.01)
    assert (disguised.score, *disguised.order) == (plain.score, *plain.order)


@pytest.mark.parametrize("progress", [True, False, None])
def test_progress_bar(monkeypatch, capsys, progress):
    monkeypatch.setattr(_progress, "DELAY_SECONDS", 0)
    monkeypatch.setattr(_progress, "_is_watched", lambda: False)
    pq.seriate(cloud(20), effort=0.01, progress=progress)
    out, err = capsys.readouterr()
    assert (out, "seriate" in err) == ("", bool(progress))


@pytest.mark.parametrize("effort", [-1, np.nan, np.inf, "high", None])
def test_bad_effort(effort):
    with pytest.raises(pq.InputError, match="effort"):
        pq.seriate(cloud(4), effort=effort)

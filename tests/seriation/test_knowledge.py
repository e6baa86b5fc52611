"""What a user brings to `seriate` (precedences, gaps, labels), and what comes back."""

import pickle
import warnings
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.stats import kendalltau

import pqseriation as pq
from pqseriation.matrix import validate
from pqseriation.seriation.methods.events import moves
from pqseriation.seriation.methods.events import objective as ar_events
from pqseriation.seriation.search.limits import no_limits
from tests.seriation import naive
from tests.seriation.inputs import cloud
from tests.strategies import tied_matrices


def noisy_line(n, noise, seed):
    """Distances whose true order is 0, 1, 2 and so on."""
    rng = np.random.default_rng(seed)
    errors = np.triu(rng.random((n, n)), 1)
    return abs(np.arange(n)[:, None] - np.arange(n)) / n + noise * (errors + errors.T)


@st.composite
def with_gaps(draw, max_size):
    d = draw(tied_matrices(3, max_size)).astype(float)
    for i, j in draw(st.lists(st.sampled_from(list(combinations(range(len(d)), 2))), min_size=1)):
        d[i, j] = d[j, i] = np.nan
    return d


@pytest.mark.filterwarnings("ignore:the data tell no rows apart")
@given(with_gaps(6))
def test_a_tiny_matrix_with_gaps_gets_the_fewest_events_among_known_entries(d):
    result = pq.seriate(d, kind="dissimilarity")
    assert result.optimal
    assert result.score == naive.ar_events(d, result.order) == naive.fewest_events(d.tolist())
    assert result.score == pq.criterion(d, result.order, "ar_events", kind="dissimilarity")


@pytest.mark.slow
@settings(max_examples=25)
@given(with_gaps(7))
def test_moves_go_by_the_known_entries(jit, monkeypatch, d):
    monkeypatch.setattr(moves, "MAX_POINTS_UNSCREENED", 0)
    n, ranks, d = len(d), validate(d, kind="dissimilarity", missing=True).ranks(), d.tolist()
    state = moves.EventsState(ranks, np.arange(n), 0)
    state.descend(np.arange(n), no_limits(n))
    fewest = min(naive.ar_events(d, order) for order in naive.single_moves(state.order))
    assert naive.ar_events(d, range(n)) + state.cost == naive.ar_events(d, state.order) == fewest
    rest = list(range(1, n))
    fewest = min(naive.ar_events(d, [*rest[:k], 0, *rest[k:]]) for k in range(n))
    assert naive.ar_events(d, moves.insert_points(ranks, np.array(rest), np.array([0]))) == fewest


@pytest.mark.parametrize("noise", [0, 0.2])
@pytest.mark.parametrize("unknown", ["at random", "far apart"])
def test_a_line_is_recovered_through_its_gaps(compiled, noise, unknown):
    d, rng = noisy_line(60, noise, 0), np.random.default_rng(1)
    gaps = np.triu(rng.random(d.shape) < 0.5 if unknown == "at random" else d > 0.4, 1)
    d[gaps | gaps.T] = np.nan
    truth = rng.permutation(60)
    result = pq.seriate(d[np.ix_(truth, truth)], first=int(truth.argmin()))
    assert kendalltau(truth[result.order], range(60))[0] > 0.9
    assert result.exact == result.optimal == (noise == 0)


def test_the_largest_samples_start_from_the_one_before(compiled, monkeypatch):
    d = cloud(160)
    usual = pq.seriate(d, effort=0.05).score
    monkeypatch.setattr(ar_events, "MAX_POINTS_FRESH_START", 100)
    assert pq.seriate(d, effort=0.05).score < 1.01 * usual


def test_gaps_are_refused_where_entries_are_added_up():
    with pytest.raises(pq.InputError, match=r'\[0, 2\].* is NaN.*objective="ar_events"'):
        pq.seriate([1, np.nan, 2], labels="abc", objective="1-sum")


def test_true_precedences_bring_the_order_nearer_to_the_truth(compiled):
    gains = []
    for seed in range(4):
        d = noisy_line(40, 2, seed)
        before = np.sort(
            np.random.default_rng(seed).permuted(np.tile(np.arange(40), (60, 1)), axis=1)[:, :2]
        )
        free, steered = (pq.seriate(d, before=pairs, effort=0.2) for pairs in ((), before))
        assert naive.obeys(steered.order.tolist(), None, before.tolist())
        gains.append(
            kendalltau(steered.order, range(40))[0] - abs(kendalltau(free.order, range(40))[0])
        )
        assert steered.score < pq.seriate(d, before=before, effort=0).score  # no mere repair
    assert np.mean(gains) > 0.02


def test_first_picks_the_direction():
    deposits = pq.datasets.load("robinson_1951_agreement")
    one, other = (pq.seriate(deposits, first=label) for label in ("IIA", "IIC"))
    assert one.ordered_labels[0] == "IIA"
    assert one.ordered_labels == other.ordered_labels[::-1]


def test_tol_ties_values_for_events_but_not_for_sums():
    d = [[0, 1, 0.99, 3], [1, 0, 1, 0.98], [0.99, 1, 0, 1], [3, 0.98, 1, 0]]
    line = pq.PQTree.parse("[0 1 2 3]")
    assert [pq.seriate(d, within=line, tol=tol).score for tol in (0, 0.05)] == [4, 0]
    shortest = min(naive.path_length(d, order) for order in permutations(range(4)))
    assert pq.seriate(d, tol=0.05, objective="path_length").score == pytest.approx(shortest)


def test_apply_keeps_the_labels():
    frame = pd.DataFrame([[0, 3, 1], [3, 0, 2], [1, 2, 0]], list("abc"), list("abc"))
    assert pq.seriate(frame).apply(frame).equals(frame.loc[list("acb"), list("acb")])


def test_a_printed_result():
    deposits = pq.datasets.load("robinson_1951_agreement")
    assert str(pickle.loads(pickle.dumps(pq.seriate(deposits)))).splitlines() == [
        "Seriation of 8 points by similarity: 5 anti-Robinson events, the fewest possible.",
        "Order: 'IIA', 'IIIA', 'IIIB', 'IA', 'IIIC', 'IB', 'IIB', 'IIC'",
        "The direction is arbitrary: first= or before= fixes it.",
    ]
    long = str(pq.seriate(noisy_line(30, 0, 0), first=29))
    assert "an exact order" in long
    assert long.endswith("17, 16, ..., 5, 4, 3, 2, 1, 0")


@pytest.mark.parametrize(
    "flat",
    [np.zeros((4, 4)), [2, np.nan, 2], sparse.eye_array(4), sparse.csr_array(np.ones((3, 3)))],
)
def test_data_that_tell_no_rows_apart(flat):
    with pytest.warns(UserWarning, match="tell no rows apart"):
        pq.seriate(flat, kind="similarity")


@pytest.mark.parametrize("values", [[5], [1, 1, 2], sparse.csr_array(np.eye(3)[::-1])])
def test_other_data_give_no_warning(values):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert pq.seriate(values).exact

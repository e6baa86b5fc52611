"""`seriate_table`: exact orders against brute force, and estimates against known dates."""

from itertools import pairwise, permutations, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.stats import kendalltau

import pqseriation as pq
from pqseriation.measures import correspondence as ca
from pqseriation.precedence import Precedences
from pqseriation.seriation.methods.ordination import starts
from pqseriation.seriation.methods.ordination.model import Posterior
from pqseriation.seriation.methods.ordination.propagation import BeliefPropagation
from tests.seriation import naive_tables as naive

pytestmark = pytest.mark.filterwarnings("ignore:the data tell no rows apart")


@st.composite
def tables(draw):
    n, m = draw(st.integers(1, 6)), draw(st.integers(1, 4))
    cell = draw(st.sampled_from([st.integers(0, 1), st.sampled_from([0, 0, 0, 1, 2, 3, 6])]))
    return draw(st.lists(st.lists(cell, min_size=m, max_size=m), min_size=n, max_size=n))


def tau(order, dates):
    return kendalltau(np.arange(len(dates)), dates[order]).statistic


def is_presence(table):
    return len({x for row in table for x in row} - {0}) <= 1


@pytest.mark.slow
@settings(max_examples=250)
@given(tables(), st.data())
def test_an_exact_order_is_found_whenever_one_obeys_what_is_known(table, data):
    n = len(table)
    rows = st.integers(0, n - 1)
    first = data.draw(st.none() | rows)
    pairs = [p for p in data.draw(st.lists(st.tuples(rows, rows), max_size=3)) if p[0] != p[1]]
    allowed = [order for order in permutations(range(n)) if naive.obeys(order, first, pairs)]
    assume(allowed)
    result = pq.seriate_table(table, first=first, before=pairs, effort=0)
    order = tuple(result.order.tolist())
    assert order in allowed
    assert sorted(result.column_order) == list(range(len(table[0])))
    assert result.consecutive == naive.is_consecutive(table, order)
    assert result.unimodal == naive.is_unimodal(table, order)
    assert result.consecutive == any(naive.is_consecutive(table, other) for other in allowed)
    fits = naive.is_consecutive if is_presence(table) else naive.is_unimodal
    assert result.exact == any(fits(table, other) for other in allowed)
    if result.exact:
        assert set(result.tree.orders()) == {o for o in permutations(range(n)) if fits(table, o)}
        assert result.notes[0].startswith("This order")
    else:
        assert result.tree is None
        exists = any(fits(table, other) for other in permutations(range(n)))
        assert result.notes[0].startswith("Another order" if exists else "No order")


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["full", "iterative"])
@pytest.mark.parametrize("name", ["battleships", "graves", "drift"])
def test_ca_is_reciprocal_averaging(name, solver, monkeypatch):
    if solver == "iterative":
        monkeypatch.setattr(ca, "MAX_SIZE_FOR_DENSE_SOLVER", 5)
    table = pq.datasets.dated_table(name, 101)[0]
    rows, columns = naive.reciprocal_averaging(table)
    result = pq.seriate_table(table, method="ca", first=int(rows.argmin()))
    assert np.diff(rows[result.order]).min() > -1e-7
    assert np.diff(columns[result.column_order]).min() > -1e-7


def test_ca_of_robinsons_deposits_is_as_r_gives_it():
    result = pq.seriate_table(
        pq.datasets.load("robinson_1951_percentages"), method="ca", first="IIA"
    )
    assert result.ordered_labels == ["IIA", "IIIA", "IIIB", "IA", "IIIC", "IIB", "IB", "IIC"]


@pytest.mark.slow
@pytest.mark.parametrize("name", pq.datasets.DATED_TABLES)
def test_it_is_truer_than_ca(name):
    errors = {"auto": 0, "ca": 0}
    for seed, method in product(range(100, 106), errors):
        table, dates = pq.datasets.dated_table(name, seed)
        errors[method] += 1 - abs(tau(pq.seriate_table(table, method=method).order, dates))
    assert errors["auto"] < 0.92 * errors["ca"]


@pytest.mark.slow
@pytest.mark.parametrize(("width", "finds"), [(0.015, 100), (0.02, 5000), (0.1, 10**7)])
def test_long_gradients_and_large_counts(width, finds, monkeypatch):
    monkeypatch.setattr(starts, "MAX_LANDMARKS", 150)
    rng = np.random.default_rng(0)
    dates = rng.random(300)
    shares = np.exp(-0.5 * ((dates[:, None] - np.linspace(0, 1, 120)) / width) ** 2)
    table = rng.multinomial(finds, shares / shares.sum(axis=1, keepdims=True))
    assert abs(tau(pq.seriate_table(table).order, dates)) > 0.985


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "ca"])
def test_a_long_chain_whose_axes_are_nearly_equal(method, monkeypatch):
    monkeypatch.setattr(ca, "MAX_SIZE_FOR_DENSE_SOLVER", 100)
    rows = np.random.default_rng(0).permutation(800)
    band = sparse.csr_array(sparse.diags([1.0] * 3, range(3), (800, 802)))[rows]
    order = pq.seriate_table(band, method=method, first=int(rows.argmin())).order
    assert rows[order].tolist() == list(range(800))


@pytest.mark.slow
def test_true_precedences_do_more_than_a_repair_would():
    gains = []
    for seed in range(100, 106):
        table, dates = pq.datasets.dated_table("heirlooms", seed)
        trenches = np.arange(90).reshape(-1, 10)
        pairs = [p for rows in trenches for p in pairwise(rows[np.argsort(dates[rows])].tolist())]
        known, alone = Precedences(range(90), None, pairs), pq.seriate_table(table).order
        alone = known.oriented(alone)
        steered = pq.seriate_table(table, before=pairs).order
        assert not known.count_violations(steered)
        gains.append([tau(order, dates) for order in (alone, known.repair(alone), steered)])
    assert (np.diff(np.mean(gains, axis=0)) > 0).all()


@pytest.mark.slow
@given(st.integers(0, 1000), st.permutations(range(4)))
def test_steering_a_chain_gives_the_exact_chances(seed, chain):
    own = np.random.default_rng(seed).random((4, 5)) + 0.01
    expected = np.zeros((4, 5))
    for dates in product(range(5), repeat=4):
        holds = [(1 + np.sign(dates[b] - dates[a])) / 2 for a, b in pairwise(chain)]
        expected[range(4), dates] += own[range(4), dates].prod() * np.prod(holds)
    implied = (chain[0], chain[3])
    steering = BeliefPropagation(Precedences(range(4), None, [*pairwise(chain), implied]))
    found = np.exp(steering.conditioned(Posterior(np.arange(5), np.log(own))).logs)
    assert np.allclose(
        found / found.sum(1)[:, None], expected / expected.sum(1)[:, None], atol=1e-6
    )


def test_first_turns_rows_and_columns_together():
    table, dates = pq.datasets.dated_table("battleships", 100)
    early, late = (pq.seriate_table(table, first=int(i)) for i in (dates.argmin(), dates.argmax()))
    assert tau(early.order, dates) > 0.85
    assert early.order.tolist() == late.order.tolist()[::-1]
    assert early.column_order.tolist() == late.column_order.tolist()[::-1]
    shares = early.apply(table / table.sum(axis=1, keepdims=True))
    assert (np.diff(np.arange(60) @ shares / shares.sum(axis=0)) > 0).all()
    assert "arbitrary" not in str(early)
    assert "arbitrary" in str(pq.seriate_table(table))


@pytest.mark.slow
def test_the_form_of_the_table_does_not_matter():
    table = pq.datasets.dated_table("lopsided", 100)[0]
    percentages = table / table.sum(axis=1, keepdims=True)
    for forms in (
        [table, sparse.coo_matrix(table), table.tolist(), table.astype(np.float32)],
        [percentages, 100 * percentages, 1e300 * percentages, 1e-300 * percentages],
        [table > 0, (table > 0) * 2.5, sparse.csr_array(table > 0)],
    ):
        assert len({tuple(pq.seriate_table(form).order) for form in forms}) == 1


def test_the_input_is_left_alone():
    cells = sparse.csr_array(
        ([1.0, 0.0, 2.5, 1.0, 3.0], [1, 0, 0, 0, 1], [0, 2, 4, 5]), shape=(3, 2)
    )
    pq.seriate_table(cells)
    assert (cells.data.tolist(), cells.indices.tolist()) == ([1, 0, 2.5, 1, 3], [1, 0, 0, 0, 1])


LOOSE = pd.DataFrame(
    [
        [0, 0, 0, 0, 0],
        [0, 0, 5, 0, 1],
        [9, 1, 0, 0, 0],
        [1, 9, 0, 0, 0],
        [0, 0, 1, 0, 5],
        [5, 5, 0, 0, 0],
    ],
    index=list("eabcdf"),
    columns=list("vwxyz"),
)


@pytest.mark.parametrize("method", ["auto", "ca"])
def test_groups_and_empty_lines_have_their_places_and_a_note(method):
    result = pq.seriate_table(LOOSE, method=method)
    assert (result.ordered_labels, result.ordered_columns) == (list("bfcade"), list("vwxzy"))
    assert "2 groups that share no type, of 3, 2 rows" in result.notes[1]
    assert [note[-8:] for note in result.notes[2:4]] == ["last: e.", "last: y."]
    assert result.apply(LOOSE).equals(LOOSE.loc[list("bfcade"), list("vwxzy")])
    assert result.apply(LOOSE.iloc[::-1, ::-1]).equals(result.apply(LOOSE))


@pytest.mark.parametrize(
    ("known", "expected"),
    [
        ({"first": "d"}, "dabfce"),
        ({"before": [("a", "b")]}, "adbfce"),
        ({"before": [("b", "e"), ("e", "f")]}, "befcad"),
    ],
)
def test_what_is_known_places_the_groups(known, expected):
    assert "".join(pq.seriate_table(LOOSE, **known).ordered_labels) == expected


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (1, 1), (3, 3)])
def test_a_table_with_nothing_in_it_is_kept_whole(shape):
    result = pq.seriate_table(np.zeros(shape))
    assert (sorted(result.order), result.column_order.tolist()) == tuple(
        list(range(k)) for k in shape
    )


def test_rows_that_are_all_alike_are_warned_of():
    with pytest.warns(UserWarning, match="tell no rows apart"):
        pq.seriate_table([[1, 2], [2, 4], [3, 6]])


@pytest.mark.parametrize(
    ("table", "keywords", "cause"),
    [
        ([[1, -2], [3, 4]], {}, r"row 0, column 1 is -2.*measure="),
        ([[1, np.nan], [3, 4]], {}, "NaN"),
        ([1, 2, 3], {}, "rows and columns"),
        (LOOSE, {"method": "pca"}, "'auto', 'ca'"),
        (LOOSE, {"effort": -1}, "effort"),
        (LOOSE, {"before": [("a", "b"), ("b", "a")]}, "'a' before 'b' before 'a'"),
    ],
)
def test_bad_input_is_named(table, keywords, cause):
    with pytest.raises(pq.InputError, match=cause):
        pq.seriate_table(table, **keywords)

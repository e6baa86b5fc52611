"""Every objective, with and without a tree and precedences, against plain enumeration."""

import subprocess
import sys
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import pqseriation as pq
from pqseriation.cli import main
from pqseriation.matrix import validate
from pqseriation.precedence import Precedences
from pqseriation.seriation.methods import OBJECTIVES, Objective, load
from pqseriation.seriation.methods.sums.population import Population
from pqseriation.seriation.search import strategy
from pqseriation.seriation.search.objective import SearchSettings
from pqseriation.seriation.search.rules import OrderConstraints
from tests.naive import is_compatible
from tests.seriation import longest_step, naive
from tests.seriation.inputs import DISGUISES, cloud, coin_tosses
from tests.strategies import tied_matrices
from tests.tree.strategies import trees

pytestmark = pytest.mark.filterwarnings("ignore:the data tell no rows apart")
each_objective = pytest.mark.parametrize("objective", OBJECTIVES)


@st.composite
def questions(draw, min_size, max_size):
    """A matrix, the arguments that narrow its orders, and the orders that they leave."""
    d = draw(tied_matrices(min_size, max_size))
    n = len(d)
    tree, orders = draw(st.just((None, permutations(range(n)))) | trees(n, n))
    pairs = list(combinations(draw(st.permutations(range(n))), 2))
    before = draw(st.lists(st.sampled_from(pairs), max_size=3)) if pairs else []
    first = draw(st.none() | st.integers(0, n - 1))
    allowed = [order for order in orders if naive.obeys(order, first, before)]
    return d, {"within": tree, "first": first, "before": before}, allowed


def checked(objective, d, arguments, allowed, **options):
    """Return the result and the least score, having checked all that the result claims."""
    options |= arguments | {"objective": objective, "kind": "dissimilarity"}
    if not allowed:
        with pytest.raises(pq.InputError, match="precedences"):
            pq.seriate(d, **options)
        return None, None
    result, d = pq.seriate(d, **options), d.tolist()
    order, least = tuple(result.order.tolist()), min(naive.score(objective, d, o) for o in allowed)
    assert order in allowed
    assert result.score == naive.score(objective, d, order)
    assert result.score == least or not result.optimal
    assert result.exact == is_compatible(d, order) == any(is_compatible(d, o) for o in allowed)
    assert result.directed == (arguments["first"] is not None or bool(arguments["before"]))
    return result, least


@pytest.mark.slow
@each_objective
@given(questions(1, 6))
def test_tiny_inputs_get_the_best_allowed_order(objective, question):
    result, _ = checked(objective, *question)
    assert result is None or result.optimal


@each_objective
@settings(max_examples=40)
@given(questions(5, 6))
def test_the_heuristics_keep_the_rules_and_claim_no_more_than_is_true(
    compiled, monkeypatch, objective, question
):
    monkeypatch.setattr(load(OBJECTIVES[objective].module).SEARCH, "MOST_EXACT", 2)
    monkeypatch.setattr(strategy, "MAX_ENUMERATED_ORDERS", 2)
    checked(objective, *question)


@each_objective
@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"before": [(0, 1), (1, 2), (7, 3)], "first": 5},
        {"within": pq.PQTree.parse("((0 1 2) [3 4 (5 6)] 7)")},
    ],
)
def test_the_heuristics_reach_the_optimum_of_a_small_input(
    compiled, monkeypatch, objective, arguments
):
    d = cloud(8, 3)
    best = pq.seriate(d, objective=objective, **arguments)
    monkeypatch.setattr(load(OBJECTIVES[objective].module).SEARCH, "MOST_EXACT", 2)
    monkeypatch.setattr(strategy, "MAX_ENUMERATED_ORDERS", 2)
    found = pq.seriate(d, objective=objective, effort=5, **arguments)
    assert found.score == pytest.approx(best.score)


@each_objective
def test_a_tree_of_few_orders_is_solved_by_listing_them(objective):
    d = cloud(20)
    tree = pq.PQTree.parse(f"[(0 1 2) {' '.join(map(str, range(3, 18)))} (18 19)]")
    result = pq.seriate(d, objective=objective, within=tree)
    assert result.optimal
    assert result.score == pytest.approx(min(naive.score(objective, d, o) for o in tree.orders()))


@each_objective
@settings(max_examples=20)
@given(tied_matrices(4, 8), st.data())
def test_moves_are_priced_truly_and_keep_the_precedences(jit, objective, d, data):
    n = len(d)
    orders = st.permutations(range(n)).map(np.array)
    start, other = data.draw(orders), data.draw(orders)
    known = Precedences(range(n), other[data.draw(st.integers(0, (n - 1) // 2))], [other[1:3]])
    problem = load(OBJECTIVES[objective].module).SEARCH(validate(d, kind="dissimilarity"))
    state = problem.local_search_state(start, 1)
    offset = problem.cost(start) - state.cost
    state.set_order(other)
    assert state.order.tolist() == other.tolist()
    assert state.cost + offset == pytest.approx(problem.cost(other), abs=1e-9)
    state.descend(np.arange(n), OrderConstraints(range(n), known, None).limits())
    assert naive.obeys(state.order.tolist(), known.first, known.pairs.tolist())
    assert naive.score(objective, d, state.order) <= naive.score(objective, d, other)
    if objective.endswith("sum"):
        state.anneal(3000, 1, SearchSettings(np.random.default_rng(0), 1, lambda share: None))
    assert state.cost + offset == pytest.approx(problem.cost(state.order), abs=1e-9)


@given(tied_matrices(3, 6), st.data())
def test_a_population_moves_each_point_to_its_best_place(weights, data):
    n, weights = len(weights), (weights * (1 - np.eye(len(weights))))
    orders = data.draw(st.lists(st.permutations(range(n)), min_size=1, max_size=3))
    population = Population(weights, np.array(orders).T.copy())
    for place in data.draw(st.lists(st.integers(0, n - 1), min_size=1, max_size=3)):
        population.move(place, np.zeros((n, len(orders))))
        moved = population.orders.T.tolist()
        for old, new, cost in zip(orders, moved, population.costs, strict=True):
            rest = old[:place] + old[place + 1 :]
            offers = [[*rest[:gap], old[place], *rest[gap:]] for gap in range(n)]
            assert new == min(offers, key=lambda order: naive.assignment_cost(weights, order, 1))
            assert 2 * cost == naive.assignment_cost(weights, new, 1)
        orders = moved


@pytest.mark.slow
@each_objective
@pytest.mark.parametrize("effort", [0.02, 0.2])
def test_a_seed_gives_one_result_compiled_or_not(monkeypatch, objective, effort):
    d, orders = cloud(18), []
    for mode in ("never", "always"):
        monkeypatch.setenv("PQSERIATION_JIT", mode)
        orders.append(pq.seriate(d, objective=objective, effort=effort).order.tolist())
    assert orders[0] == orders[1]


@pytest.mark.parametrize("objective", ["path_length", "1-sum", "2-sum"])
@pytest.mark.parametrize("disguise", DISGUISES)
def test_awkward_types(objective, disguise):
    rewrite, kind = DISGUISES[disguise]
    d = coin_tosses(6)
    if disguise == "infinite":
        with pytest.raises(pq.InputError, match="must be finite"):
            pq.seriate(rewrite(d), objective=objective, kind=kind)
        return
    order = pq.seriate(rewrite(d), objective=objective, kind=kind).order
    assert naive.score(objective, d, order) == pq.seriate(d, objective=objective).score


def shuffled(matrix, seed=0):
    points = np.random.default_rng(seed).permutation(matrix.shape[0])
    return sparse.csr_array(matrix)[points][:, points], points


@pytest.mark.parametrize("objective", ["1-sum", "2-sum"])
def test_a_noisy_band_is_recovered_without_a_square(compiled, objective):
    n, rng = 25_000, np.random.default_rng(0)  # more than is ever made dense
    bands = [rng.random(n - k) * (rng.random(n - k) < 0.8) for k in range(1, 7)]
    upper = sparse.diags_array(bands, offsets=range(1, 7))
    matrix, truth = shuffled(upper + upper.T)
    result = pq.seriate(matrix, objective=objective, effort=0.03)
    assert abs(np.corrcoef(truth[result.order], np.arange(n))[0, 1]) > 0.999
    assert result.score < 1.05 * pq.criterion(matrix, truth.argsort(), objective)


def test_known_optima_of_the_1_sum_in_a_graph_of_several_components(compiled):
    points = np.arange(32)
    cube = np.isin(points[:, None] ^ points, 2 ** np.arange(5))  # Harper: 2⁴ (2⁵ − 1)
    cycle = np.isin((points[:, None] - points) % 32, (1, 31))
    star = (points[:21, None] == 0) != (points[:21] == 0)
    matrix, _ = shuffled(sparse.block_diag([cube, cycle, star, np.zeros((3, 3))]).astype(int))
    assert pq.seriate(matrix, objective="1-sum").score == 2 * (16 * 31 + 2 * 31 + 10 * 11)


def test_the_path_through_a_lattice_takes_only_unit_steps(compiled):
    points = np.random.default_rng(0).permutation(np.argwhere(np.ones((9, 9))))
    assert (
        pq.seriate(abs(points[:, None] - points).sum(axis=2), objective="path_length").score == 80
    )


def test_the_table_of_objectives_is_cheap_to_import():
    script = "import sys, pqseriation.seriation.methods; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"objective": "gradient"}, "objective must be one of 'ar_events', 'path_length'"),
        ({"within": [[0, 1, 1.0, 2]]}, "from_linkage"),
        ({"within": pq.PQTree(3)}, "the tree lacks 3"),
        ({"within": pq.PQTree("abcd")}, "the tree holds 'a'"),
        ({"within": pq.PQTree.parse("[0 1 2 3]"), "before": [(0, 1), (3, 2)]}, "among 0, 1, 2, 3"),
        ({"before": [(0, 1), (1, 0)]}, "circle"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(pq.InputError, match=message):
        pq.seriate(cloud(4), **arguments)


def test_a_new_objective_is_one_file_and_one_line(monkeypatch, capsys, tmp_path):
    monkeypatch.setitem(sys.modules, "pqseriation.seriation.methods.longest_step", longest_step)
    record = Objective("longest_step", "the longest step, negated", "a step of {}")
    monkeypatch.setitem(OBJECTIVES, "longest_step", record)
    line = np.abs(np.subtract.outer(range(6), range(6)))
    found = pq.seriate(line, objective="longest_step", before=[(3, 2)])
    assert (found.score, found.optimal, found.exact) == (-5, True, False)
    assert found.summary == "a step of -5, the least possible"
    assert pq.criterion(line, range(6), "longest_step") == -1
    assert pq.stability(line, objective="longest_step", resamples=2).resamples == 2
    np.save(path := tmp_path / "line.npy", np.abs(np.subtract.outer(range(9), range(9))))
    assert main(["seriate", str(path), "--objective", "longest_step"]) == 0
    assert "a step of -8, the least found" in capsys.readouterr().err

"""The trace of a method: each step against brute force, and the run against `recognize`."""

import json
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array

import pqseriation as pq
from pqseriation.robinson import pivot_partition, trace
from pqseriation.robinson.methods.irri import solver
from pqseriation.robinson.tracing import run
from tests.draw.naive import AWKWARD_LABELS, read_svg
from tests.naive import is_consecutive, robinson_orders
from tests.strategies import tied_matrices

METHODS = ["ball", "irri", "irri-exhaustive"]


def keeping(orders, sets):
    return {order for order in orders if all(is_consecutive(own, order) for own in sets)}


def balls(d):
    return [
        (centre, radius, tuple(z for z in range(len(d)) if z == centre or row[z] <= radius))
        for centre, row in enumerate(d.tolist())
        for radius in sorted(set(row[:centre] + row[centre + 1 :]))[:-1]
    ]


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=100)
@given(tied_matrices(max_size=6), st.integers(0, 9))
def test_each_step_leaves_the_orders_that_keep_its_sets_together(method, d, seed):
    found = trace(d, method=method, kind="dissimilarity", rng=seed)
    left, compatible = set(permutations(range(len(d)))), robinson_orders(d)
    for step in found.steps:
        assert keeping(left, step.sets) < left
        if step.tree is None:
            earlier = step.sets[: step.sets.index(step.failed_set)]
            assert keeping(left, earlier)
            assert not keeping(left, [*earlier, step.failed_set])
        left = keeping(left, step.sets)
        assert (set(step.tree.orders() if step.tree else ()), step.count()) == (left, len(left))
    assert left == compatible == set(found.tree.orders() if found else ())
    result = pq.recognize(d, method=method, kind="dissimilarity", rng=seed)
    if method != "ball":
        assert found.unchanged + sum(bool(s.pivots) for s in found.steps) == result.pivot_pairs


@given(tied_matrices(3, 6), st.booleans())
def test_a_ball_is_named_by_its_centre_and_radius(d, as_similarity):
    data, kind = (csr_array(9 - d), None) if as_similarity else (d, "dissimilarity")
    found, every = trace(data, kind=kind), balls(d)
    for step in found.steps:
        radius = 9 - step.radius if as_similarity else step.radius
        assert (step.centre, radius, *step.sets) == every[step.number - 1]
    assert found.unchanged + len(found.steps) == (len(every) if found else found.steps[-1].number)


@pytest.mark.parametrize("cells", [8, 1 << 16])
def test_a_pair_is_named_by_its_pivots_and_classes(monkeypatch, cells):
    monkeypatch.setattr(solver, "_CELLS_PER_BATCH", cells)
    matrix = pq.datasets.load("prea_fortin_19")
    found = trace(matrix, method="irri-exhaustive")
    pairs = [(x, y) for i, y in enumerate(matrix.labels) for x in matrix.labels[:i]]
    for step in found.steps:
        partition = pivot_partition(matrix, *step.pivots)
        assert (step.classes, step.sets) == (partition.classes, partition.intervals)
        assert step.pivots == pairs[step.number - 1]
    assert (found.tree.count(), found.unchanged + len(found.steps)) == (16, 171)


def test_a_contradictory_pair_is_explained_by_a_few_balls():
    rng, explained = np.random.default_rng(0), 0
    for _ in range(150):
        d = np.triu(rng.integers(1, 5, (8, 8)), 1)
        step = trace(d + d.T, method="irri").steps[-1]
        if pivot_partition(d + d.T, *step.pivots).intervals is None:
            explained += 1
            assert set(step.sets) <= {members for _, _, members in balls(d + d.T)}
            assert len(step.sets) <= 5
            assert "No order has room" in str(step)
    assert explained > 10


def test_irri_can_end_by_making_the_tree_from_one_order():
    found = trace(pq.datasets.load("prea_fortin_19"), method="irri", rng=1)
    *_, before, last = found.steps
    assert (last.pivots, last.centre, last.tree) == (None, None, found.tree)
    assert before.tree.reduce_all(last.sets)
    assert before.tree == found.tree
    assert "one order fits" in str(last)


def test_a_long_trace_is_cut_and_says_so(monkeypatch, tmp_path):
    monkeypatch.setattr(run, "MOST_IN_TEXT", 4)
    found = trace(pq.datasets.matrix("line", 20))
    count, facts = len(found.steps), json.loads(json.dumps(found.to_dict()))
    assert f"Of {count} steps, the first 2 and the last 2 are shown." in str(found)
    assert str(found).count("\nBall ") == len(facts["steps"]) == 4
    assert (facts["steps_left_out"], facts["steps"][-1]["tree"]) == (count - 4, str(found.tree))
    nodes, _ = read_svg(found._repr_mimebundle_()["image/svg+xml"])
    texts = [shape.text.replace("\n", " ") for shape in nodes.values()]
    assert sum(text.startswith("Ball ") for text in texts) == 12
    assert any("the first 6 and the last 6" in text for text in texts)


def test_the_picture_marks_the_centre_and_the_set_that_fails(tmp_path):
    step = trace(pq.datasets.load("robinson_1951_agreement")).steps[-1]
    step.render(tmp_path / "step.svg")
    shapes = read_svg((tmp_path / "step.svg").read_text(encoding="utf-8"))[0].values()
    assert {s.text for s in shapes if "member" in s.kind} == set(step.failed_set)
    assert [s.text for s in shapes if "pivot" in s.kind] == [step.centre]


def test_labels_stay_text_in_the_picture():
    labels = AWKWARD_LABELS[:20]
    step = trace(pq.datasets.matrix("line", 20), labels=labels).steps[-1]
    shapes = read_svg(step._repr_mimebundle_()["image/svg+xml"])[0].values()
    assert {s.text for s in shapes if s.kind.startswith("leaf")} == set(labels)


@pytest.mark.parametrize("n", [0, 1, 2, 3])
def test_a_trace_without_steps_has_every_view(n, tmp_path):
    found = trace(1 - np.eye(n), method="irri")
    assert (found.steps, found.tree) == ((), pq.PQTree(n))
    for name in ("trace.svg", "trace.html"):
        found.render(tmp_path / name)
        assert "The method irri" in (tmp_path / name).read_text(encoding="utf-8")


def test_other_methods_are_refused():
    with pytest.raises(pq.InputError, match="'ball', 'irri', 'irri-exhaustive', not 'sfs'"):
        trace([[0]], method="sfs")

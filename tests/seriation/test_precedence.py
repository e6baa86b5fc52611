"""`first` and `before`, against a search of all orders."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pqseriation as pq
from pqseriation.precedence import Precedences
from tests.seriation.naive_tables import obeys


@pytest.mark.slow
@settings(max_examples=300)
@given(st.data(), st.integers(1, 6))
def test_what_can_be_obeyed_is_and_the_rest_is_refused(data, n):
    rows = st.integers(0, n - 1)
    first, pairs = (
        data.draw(st.none() | rows),
        data.draw(st.lists(st.tuples(rows, rows), max_size=5)),
    )
    order = data.draw(st.permutations(range(n)))
    if not any(obeys(other, first, pairs) for other in permutations(range(n))):
        with pytest.raises(pq.InputError, match=r"circle|early half"):
            Precedences(range(n), first, pairs)
        return
    known = Precedences(range(n), first, pairs)
    mended = known.repair(np.array(order)).tolist()
    assert sorted(mended) == list(range(n))
    assert obeys(mended, first, pairs)
    assert known.allows(np.array(order)) == obeys(order, first, pairs) == (mended == order)


def test_a_cycle_is_named():
    with pytest.raises(pq.InputError, match="'b' before 'c' before 'd' before 'b'"):
        Precedences("abcde", before=[tuple(pair) for pair in ("ab", "bc", "cd", "db", "de")])


def test_labels_win_over_positions_except_in_an_integer_array():
    assert Precedences([2, 1, 0], 2, [(2, 1)]).pairs.tolist() == [[0, 1]]
    assert Precedences([2, 1, 0], None, np.array([(2, 1)])).pairs.tolist() == [[2, 1]]
    frame = pd.DataFrame({"below": ["c"], "above": ["a"]})
    assert Precedences("abc", 1, frame).pairs.tolist() == [[2, 0]]


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"first": "z"}, "first names 'z'"),
        ({"first": "b"}, "several rows"),
        ({"before": [("a", 9)]}, "before names 9"),
        ({"before": ("a", "c")}, "pairs"),
        ({"before": None}, "pairs"),
    ],
)
def test_bad_knowledge_is_named(keywords, cause):
    with pytest.raises(pq.InputError, match=cause):
        Precedences("abbc", **keywords)

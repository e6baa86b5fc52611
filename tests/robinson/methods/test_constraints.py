import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from pqseriation.robinson.methods import constraints
from tests import naive

tables = st.lists(st.lists(st.booleans(), min_size=4, max_size=4), max_size=4)


@given(st.sampled_from([0, 1000]), st.lists(tables, max_size=3))
def test_each_table_is_imposed_whole_or_its_first_failing_row_is_named(monkeypatch, memory, calls):
    monkeypatch.setattr(constraints, "_CACHE_BYTES", memory)
    narrowed = constraints.Constraints(range(4))
    kept = []
    for table in calls * 2:
        sets = [set(np.flatnonzero(row)) for row in table]
        failing = (
            row
            for row in range(len(sets))
            if not naive.consecutive_orders(range(4), kept + sets[: row + 1])
        )
        expected = next(failing, None)
        assert narrowed.impose(np.array(table, dtype=bool).reshape(-1, 4)) == expected
        if expected is None:
            kept += sets
        assert set(narrowed.tree.orders()) == naive.consecutive_orders(range(4), kept)

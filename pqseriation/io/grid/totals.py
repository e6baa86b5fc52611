"""Leave out the rows and the columns that are called totals and that hold the sums of others."""

import numpy as np

from pqseriation._runtime.advice import LabelListOption
from pqseriation._runtime.messages import Remedy
from pqseriation._types import Array
from pqseriation.io.grid.labelled_numbers import Grid, nan_mask
from pqseriation.io.source import Source, quoted
from pqseriation.io.text.cells import normalize_label
from pqseriation.io.text.words import is_total_heading

RELATIVE_TOLERANCE = 0.01  # percentages seldom add up to their total exactly


def without_totals(source: Source, block: Grid) -> Grid:
    """Return the grid without its rows and columns of totals, wherever they stand."""
    for by_rows in (True, False):
        labels, places = block.rows if by_rows else block.columns
        named = [k for k, label in enumerate(labels or ()) if is_total_heading(label)]
        if named and np.isin(block.values, (0, 1)).all():  # "All" is then a set like any other
            named = [k for k in named if labels and normalize_label(labels[k]) != "all"]
        if not labels or not named or len(labels) - len(named) < 2:
            continue
        values = (block.values if by_rows else block.values.T).astype(float)
        others = np.delete(values, named, axis=0)
        totals = set()
        for earlier, k in enumerate(named):
            place = (places[k], None) if by_rows else (None, places[k])
            if _is_a_sum(values[k], others, k - earlier):
                source.note(f"left out: {quoted(labels[k])} holds the others' sums", *place)
                source.left_out.append(labels[k])
                totals.add(k)
            else:
                remark = f"{quoted(labels[k])} is not the others' sum, so it is data"
                drop = LabelListOption("drop" if place[1] else "drop_rows", [labels[k]])
                source.note(remark + Remedy("; if it is not, say {}", drop), *place)
        kept = [k for k in range(len(labels)) if k not in totals]
        block = block.take_rows(kept) if by_rows else block.take_columns(kept)
    return block


def _is_a_sum(total: Array, others: Array, place: int) -> bool:
    """Return whether `total` is the sum of all `others`, or of two or more adjacent to it.

    `place` is the number of `others` that come before it.
    """
    stated = ~nan_mask(total)
    with np.errstate(invalid="ignore", over="ignore"):
        runs = [np.nancumsum(side, axis=0)[1:] for side in (others[:place][::-1], others[place:])]
        sums = np.vstack([np.nansum(others, axis=0), *runs])
        return bool(
            np.isclose(total[stated], sums[:, stated], rtol=RELATIVE_TOLERANCE).all(axis=1).any()
        )

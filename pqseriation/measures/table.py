"""The registry of measures. The docstring of `from_table` defines them."""

from typing import Literal, NamedTuple

from pqseriation._types import Kind, Measure
from pqseriation.errors import check_choice


class MeasureInfo(NamedTuple):
    """The properties of a measure.

    `reads` says how it interprets the cells. Only a measure that reads "numbers" allows negative
    ones.
    """

    reads: Literal["presences", "counts", "shares", "numbers"]
    kind: Kind = "dissimilarity"
    rounding_error: float = 0  # the largest computed value that stands for a distance of 0
    is_unit_free: bool = False  # a column's unit does not change its weight


_NUMBERS, _PRESENCES = MeasureInfo("numbers"), MeasureInfo("presences")
_UNIT_FREE = MeasureInfo("numbers", is_unit_free=True)
MEASURES = {
    "jaccard": _PRESENCES,
    "petrie": MeasureInfo("presences", "similarity"),
    "kendall": MeasureInfo("counts", "similarity"),
    "robinson": MeasureInfo("shares", "similarity"),
    "braycurtis": MeasureInfo("counts"),
    **dict.fromkeys(("chi2", "hellinger"), MeasureInfo("shares", rounding_error=1e-14)),
    "jensenshannon": MeasureInfo("shares", rounding_error=1e-7),
    **dict.fromkeys(
        ("correlation", "spearman", "cosine"), MeasureInfo("numbers", rounding_error=1e-14)
    ),
    **dict.fromkeys(("euclidean", "sqeuclidean", "chebyshev", "cityblock", "minkowski"), _NUMBERS),
    **dict.fromkeys(("seuclidean", "mahalanobis", "canberra", "hamming"), _UNIT_FREE),
    **dict.fromkeys(("dice", "rogerstanimoto", "russellrao", "sokalsneath", "yule"), _PRESENCES),
}


def measure_info(measure: Measure) -> MeasureInfo:
    """Look a measure up, or refuse an unknown name. A user's function takes any numbers."""
    if callable(measure):
        return _NUMBERS
    check_choice("measure", measure, MEASURES)
    return MEASURES[measure]

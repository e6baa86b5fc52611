"""Labelled matrices and tables, their validation, and the forms in which kernels read them."""

from typing import TYPE_CHECKING

from pqseriation._runtime.lazy import lazy_names

if TYPE_CHECKING:
    from pqseriation.matrix.checks.validation import validate as validate
    from pqseriation.matrix.labelled import Matrix as Matrix
    from pqseriation.matrix.labelled import unpack as unpack
    from pqseriation.matrix.labelled import unpack_table as unpack_table
    from pqseriation.matrix.proximity import Proximity as Proximity
    from pqseriation.matrix.proximity import rounding_noise as rounding_noise
    from pqseriation.matrix.storage import Adjacency as Adjacency
else:
    _HOMES = {
        "checks.validation": "validate",
        "labelled": "Matrix unpack unpack_table",
        "proximity": "Proximity rounding_noise",
        "storage": "Adjacency",
    }
    __getattr__ = lazy_names(__name__, _HOMES)

"""`recognize` and `is_robinson`, and the table of methods."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from importlib import import_module
from typing import Any, Literal, TypedDict, Unpack, overload

import numpy as np

from pqseriation._runtime.messages import Option
from pqseriation._runtime.random import as_generator
from pqseriation._types import Kind, Method, Seed
from pqseriation.errors import InputError, check_choice
from pqseriation.matrix import validate
from pqseriation.robinson.check import is_compatible
from pqseriation.robinson.outcome import Outcome
from pqseriation.robinson.result import CircularRecognition, Recognition
from pqseriation.tree import PQTree

# A method's module and function. It takes a `Proximity` of three points or more and a random
# generator, and returns an `Outcome`.
_SOLVERS: dict[Method, tuple[str, str]] = {
    "auto": ("auto.solver", "solve"),
    "ball": ("ball", "solve"),
    "irri": ("irri.solver", "solve"),
    "irri-exhaustive": ("irri.solver", "solve_exhaustive"),
    "rrrr": ("rrrr", "solve"),
    "sfs": ("sfs", "solve"),
    "lexbfs": ("lexbfs.solver", "solve"),
    "spectral": ("spectral", "solve"),
}
METHODS = tuple(_SOLVERS)


class _RecognizeOptions(TypedDict, total=False):
    kind: Kind | None
    method: Method
    labels: Iterable[Hashable] | None
    tol: float
    rng: Seed


@overload
def recognize(
    matrix: Any, *, circular: Literal[True], **options: Unpack[_RecognizeOptions]
) -> CircularRecognition: ...
@overload
def recognize(
    matrix: Any, *, circular: bool = False, **options: Unpack[_RecognizeOptions]
) -> Recognition: ...
def recognize(
    matrix: Any,
    *,
    circular: bool = False,
    kind: Kind | None = None,
    method: Method = "auto",
    labels: Iterable[Hashable] | None = None,
    tol: float = 0,
    rng: Seed = 0,
) -> Recognition:
    """Find every order that makes a matrix a Robinson matrix, or prove that none does.

    In such a *compatible* order, dissimilarities never fall, and similarities never rise, on
    moving away from the diagonal.

    Parameters
    ----------
    matrix : array_like, sparse matrix, graph or Matrix
        A symmetric array or nested list, a SciPy condensed vector or sparse matrix, a pandas
        frame, a networkx graph or a `Matrix`. It is never changed.
    circular : bool, default False
        Whether to ask for circular orders in which, going round from any point, the others get
        further away and then nearer again. The result's `tree` is then a `PCTree`. This takes
        O(n² log n) time, on sparse input too, and `method` must be "auto" or "ball".
    kind : {"dissimilarity", "similarity"}, optional
        Whether a large value means far apart or alike. By default it is inferred.
        A diagonal that is each row's minimum, or a condensed vector, means "dissimilarity". A
        diagonal that is each row's maximum, a sparse matrix or a graph means "similarity".
    method : str, default "auto"
        The algorithm: "auto", "ball", "irri", "irri-exhaustive", "rrrr", "sfs", "lexbfs" or
        "spectral". They all give equal trees. The default takes O(n²) time on a dense matrix, and
        O(n + m log n) on m sparse entries.
    labels : iterable of hashable, optional
        A distinct label for each row, in place of the matrix's own.
    tol : float, default 0
        Values within `tol` of each other count as ties.
    rng : int or numpy.random.Generator, default 0
        A seed or a generator, for the methods that make random choices.

    Returns
    -------
    Recognition
        True if a compatible order exists. It has the `tree` of all of them, which it can `count`
        and list as `orders`, or else a `certificate` that proves that there is none.

    Raises
    ------
    InputError
        If the matrix is not square or not symmetric, holds NaN, has duplicate labels or an
        unclear kind, or if `tol` would chain values that lie further apart.

    See Also
    --------
    is_robinson : Check one order.
    near_orders : Find the orders that nearly fit a noisy matrix.
    seriate : Find one good order of any matrix.

    Examples
    --------
    >>> result = recognize([[0, 2, 1, 2], [2, 0, 2, 1], [1, 2, 0, 2], [2, 1, 2, 0]])
    >>> print(result.tree, result.count())
    ((0 2) (1 3)) 8
    >>> hours = [[min((a - b) % 12, (b - a) % 12) for a in range(12)] for b in range(12)]
    >>> print(recognize(hours, circular=True).tree)
    circular [0 1 2 3 4 5 6 7 8 9 10 11]
    """
    check_choice("method", method, METHODS)
    if circular and method not in ("auto", "ball"):
        raise InputError(
            Option("method", method)
            + " orders points on a line, so it does not go with "
            + Option("circular", True)
        )
    proximity = validate(matrix, kind=kind, labels=labels, tol=tol)
    if circular:
        from pqseriation.robinson.methods.circular import solve as solve_ring

        return CircularRecognition(proximity, method, *solve_ring(proximity.as_square()))
    if proximity.n <= 2:
        outcome = Outcome(
            PQTree(proximity.leaves),
            pivot_pairs=0 if method.startswith("irri") else None,
            sweeps=0 if method == "sfs" else None,
        )
    else:
        module, function = _SOLVERS[method]
        solve = getattr(import_module(f"pqseriation.robinson.methods.{module}"), function)
        # The default needs no generator, and importing numpy.random would slow a short command.
        outcome = solve(proximity, None if method == "auto" else as_generator(rng))
    return Recognition(proximity, method, outcome)


def is_robinson(
    matrix: Any,
    order: Iterable[Hashable] | None = None,
    *,
    kind: Kind | None = None,
    tol: float = 0,
) -> bool:
    """Return whether a matrix is a Robinson matrix, as it stands or in a given order.

    Parameters
    ----------
    matrix : array_like, sparse matrix, graph or Matrix
        A symmetric matrix, in any form that `recognize` takes.
    order : iterable of hashable, optional
        All the points, as labels or as positions. Where the labels are integers that could be
        either, an integer array holds positions and any other sequence holds labels.
    kind : {"dissimilarity", "similarity"}, optional
        Whether a large value means far apart or alike. By default it is inferred.
    tol : float, default 0
        Values within `tol` of each other count as ties.

    Returns
    -------
    bool
        Whether, in every row, the points never get nearer on moving away from the diagonal.

    Raises
    ------
    InputError
        If `recognize` would refuse the matrix, or `order` does not hold each point once.

    See Also
    --------
    recognize : Find all such orders.

    Examples
    --------
    >>> d = [[0, 3, 1], [3, 0, 2], [1, 2, 0]]
    >>> is_robinson(d), is_robinson(d, [0, 2, 1])
    (False, True)
    """
    proximity = validate(matrix, kind=kind, tol=tol)
    positions = np.arange(proximity.n) if order is None else proximity.positions(order)
    return is_compatible(proximity, positions)

"""`seriate` and `seriate_table`: the ways in to every method."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import wraps
from typing import Any, TypeVar, cast

from pqseriation._runtime.blas import one_blas_thread
from pqseriation._runtime.random import as_generator
from pqseriation._types import Kind, Measure, ObjectiveName, Scale, Seed, SeriationMethod
from pqseriation.precedence import Pairs
from pqseriation.seriation.classify import as_table, classify
from pqseriation.seriation.options import AR_EVENTS, Options
from pqseriation.seriation.problem import pose
from pqseriation.seriation.result import Seriation
from pqseriation.seriation.steps import constrain, diagnose, score, solve
from pqseriation.seriation.tables.result import TableSeriation
from pqseriation.tree import PQTree

F = TypeVar("F", bound=Callable[..., Any])


def _also_called_data(function: F) -> F:
    """Let the first argument, which was released as `matrix`, go by `stability`'s name too."""

    @wraps(function)
    def call(*args: Any, **keywords: Any) -> Any:
        data = [keywords.pop("data")] if "data" in keywords else []
        return function(*args, *data, **keywords)

    return cast(F, call)


@_also_called_data
def seriate(
    matrix: Any,
    *,
    method: SeriationMethod = "auto",
    measure: Measure | None = None,
    scale: Scale | None = None,
    missing: bool = False,
    circular: bool = False,
    objective: ObjectiveName = AR_EVENTS,
    within: PQTree | None = None,
    first: Hashable | None = None,
    before: Pairs = (),
    dates: Mapping[Any, Any] | None = None,
    kind: Kind | None = None,
    tol: float = 0,
    labels: Iterable[Hashable] | None = None,
    rng: Seed = 0,
    effort: float = 1.0,
    progress: bool | None = None,
) -> Seriation | Any:
    """Find the best order of a table's rows, or of a matrix.

    Parameters
    ----------
    matrix
        The data, which may also be passed as `data=`, and are never changed. A symmetric square
        is a matrix, as for `recognize`, but that an entry may be NaN. Anything else with rows and
        columns is a table of presences, counts or percentages, or with `measure` of any numbers.
    method
        For a table, "auto" fits a curve of popularity to each type, and "ca" is the first axis
        of correspondence analysis. For a matrix, "auto" makes `objective` least, and "curve"
        follows near neighbours, which does not fold where the data bend back. But for "ca", an
        order that fits exactly is returned whenever one is allowed.
    measure, scale, missing
        Compare the table's rows as `from_table` does, and order that matrix.
    circular
        Order the rows round a ring, by near neighbours. `first` is then where the order starts. A
        table with no `measure` is compared by "hellinger".
    objective
        For a matrix: "ar_events", "path_length", "1-sum" or "2-sum", as `criterion` defines them.
        The search is exhaustive up to 16 points (8 for the 2-sum), and for `path_length` within
        a tree whose P-nodes have at most 8 children. The sums never make a sparse matrix dense.
    within
        For a matrix, a tree of the labels or the positions. The result is one of its orders.
    first
        The label or position of a row that is to lie in the early half. It picks the direction.
    before
        Pairs (a, b) of labels or positions, where a is to come before b. The order obeys them.
    kind, tol
        For a matrix, as for `recognize`. Objectives that add up entries ignore the ties of `tol`.
    labels
        A label for each row, in place of the data's own.
    rng
        A seed or a NumPy generator. The result depends on it, and never on the clock.
    effort
        Multiplies the length of the search. 0 returns the best starting order as it is.
    progress
        Whether a long run shows a bar. By default it does on a terminal and in a notebook.

    Returns
    -------
    Seriation or TableSeriation
        The second is for a table with no `measure`. Both are an `Ordering`.

    Raises
    ------
    InputError
        If an argument is not valid or does not go with the data, no order obeys `within`,
        `first` and `before` together, or the job needs more memory than there is.

    Warns
    -----
    UserWarning
        If the data tell no rows apart.

    Examples
    --------
    >>> square = [[0, 1, 2, 1], [1, 0, 1, 2], [2, 1, 0, 1], [1, 2, 1, 0]]
    >>> seriate(square, objective="path_length", labels="abcd", before=[("b", "a"), ("a", "d")])
    Seriation of 4 points by dissimilarity: a path length of 3, the shortest possible.
    Order: 'b', 'a', 'd', 'c'
    >>> finds = [[0, 4, 9], [9, 3, 0], [0, 0, 8], [4, 9, 1]]
    >>> seriate(finds, first=1).apply(finds)
    [[9, 3, 0], [4, 9, 1], [0, 4, 9], [0, 0, 8]]
    """
    options = Options(
        method, measure, scale, missing, circular, objective, within, first, before, dates, kind,
        tol, labels, effort, progress,
    )  # fmt: skip
    problem, generator = pose(classify(matrix, options), options), as_generator(rng)
    found = solve(problem, generator)
    found = constrain(problem, found, generator)
    result = score(problem, found)
    with one_blas_thread():
        return diagnose(problem, found, result).result


def seriate_table(
    table: Any,
    *,
    method: SeriationMethod = "auto",
    first: Hashable | None = None,
    before: Pairs = (),
    rng: Seed = 0,
    effort: float = 1.0,
) -> TableSeriation:
    """Return what `seriate` does for a table of finds, even if it is square and symmetric."""
    options: dict[str, Any] = {"first": first, "before": before, "rng": rng, "effort": effort}
    return cast(TableSeriation, seriate(as_table(table), method=method, **options))

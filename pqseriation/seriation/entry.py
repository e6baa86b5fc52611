"""`seriate` and `seriate_table`: the ways in to every method."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import wraps
from typing import Any, TypeVar, cast

from pqseriation._runtime.blas import one_blas_thread
from pqseriation._runtime.random import as_generator
from pqseriation._types import Kind, Measure, ObjectiveName, Scale, Seed, SeriationMethod
from pqseriation.precedence import Pairs
from pqseriation.seriation.classify import as_table, classify
from pqseriation.seriation.options import AR_EVENTS, Options
from pqseriation.seriation.problem import make_problem
from pqseriation.seriation.result import Seriation
from pqseriation.seriation.steps import constrain, diagnose, score, solve
from pqseriation.seriation.tables.result import TableSeriation
from pqseriation.tree import PQTree

F = TypeVar("F", bound=Callable[..., Any])


def _accepts_data_keyword(function: F) -> F:
    """Decorate a function so that its first argument may also be passed as `data=`.

    The argument was released under the name `matrix`, and `stability` calls it `data`.
    """

    @wraps(function)
    def call(*args: Any, **keywords: Any) -> Any:
        data = [keywords.pop("data")] if "data" in keywords else []
        return function(*args, *data, **keywords)

    return cast(F, call)


@_accepts_data_keyword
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

    Rows that are alike are put close together. Unlike `recognize`, this always returns an order,
    also for noisy data that no order fits exactly.

    Parameters
    ----------
    matrix : array_like, Matrix, data frame or sparse matrix
        The data, which may also be passed as `data=`. They are never changed. A symmetric square
        is taken as a matrix of similarities or distances, in which NaN is an unknown entry.
        Anything else is a table of presences, counts or percentages, or with `measure` a table of
        any numbers.
    method : {"auto", "ca", "curve"}, default "auto"
        For a table, "auto" is Gaussian ordination, which fits a bell-shaped curve to each column,
        and "ca" is the first axis of correspondence analysis. For a matrix, "auto" minimizes
        `objective`, and "curve" follows near neighbours, so that the order does not fold where the
        data bend back. Except with "ca", an order that fits exactly is returned if one is allowed.
    measure : str or callable, optional
        Compare the table's rows by this measure, as `from_table` does, and order that matrix.
    scale : {"z"}, optional
        With `measure`, first give each column the mean 0 and the standard deviation 1.
    missing : bool, default False
        With `measure`, allow NaN cells, and compare two rows on the columns that both have.
    circular : bool, default False
        Order the rows round a ring, by their near neighbours. A table with no `measure` is then
        compared by "hellinger". A ring takes no `objective`, `within`, `before` or `dates`.
    objective : {"ar_events", "path_length", "1-sum", "2-sum"}, default "ar_events"
        For a matrix, the score to minimize, as `criterion` defines it. The search is exhaustive up
        to 16 points (8 for the 2-sum), and for "path_length" within a tree whose P-nodes have at
        most 8 children. Otherwise it is a heuristic. The two sums keep a sparse matrix sparse.
    within : PQTree, optional
        For a matrix, a tree of the labels or the positions. The result is one of its orders.
    first : label or int, optional
        A row that is to lie in the early half of the order, which chooses the direction. On a ring,
        it is the row at which the order starts.
    before : iterable of pairs, optional
        Precedences: pairs (a, b) of labels or positions, where a must come before b.
    dates : mapping, optional
        The known dates of two rows or more, by label or position. All rows then get estimated dates
        with intervals, by Gaussian process regression, and are ordered by them. A date is a number,
        a range such as ``(1200, 1250)`` or ``(1200, None)``, or text such as "300 BC", "after 1200"
        or "2400 ± 40 BP", where 40 is a standard deviation. Radiocarbon ages are not calibrated.
        Any other measured gradient, such as depth, serves too.
    kind : {"dissimilarity", "similarity"}, optional
        For a matrix, whether a large entry means far apart or alike. By default the diagonal tells.
    tol : float, default 0
        For a matrix, entries within this of each other count as equal. Objectives that add up
        entries ignore it.
    labels : iterable, optional
        A label for each row, in place of the data's own.
    rng : int or numpy.random.Generator, default 0
        The seed, which also breaks ties. The result depends on it, and never on the clock.
    effort : float, default 1.0
        A factor on the length of the search. With 0, the best starting order is returned as it is.
    progress : bool, optional
        Whether a long run shows a bar. By default it does on a terminal and in a notebook.

    Returns
    -------
    Seriation or TableSeriation
        The order, with notes on it. A table with no `measure` gives a `TableSeriation`, which also
        orders the columns.

    Raises
    ------
    InputError
        If an argument is not valid or does not go with the data, no order obeys `within`,
        `first` and `before` together, or the job needs more memory than there is.

    Warns
    -----
    UserWarning
        If all the rows are alike, or the search is expected to take minutes.

    See Also
    --------
    stability : Find the same order, and how certain it is.
    recognize : Find all the orders that fit a matrix exactly.
    near_orders : Find all the orders that nearly fit.
    criterion : Score any order.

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
    problem, generator = make_problem(classify(matrix, options), options), as_generator(rng)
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
    """Order the rows and columns of a table, even one that is square and symmetric.

    `seriate` would take such a table as a matrix. For all other tables the two do the same.

    Parameters
    ----------
    table : array_like, Matrix, data frame or sparse matrix
        Presences, counts or percentages, with a row for each object and a column for each type.
    method : {"auto", "ca"}, default "auto"
        Gaussian ordination, or the first axis of correspondence analysis.
    first : label or int, optional
        A row that is to lie in the early half of the order, which chooses the direction.
    before : iterable of pairs, optional
        Precedences: pairs (a, b) of labels or positions, where a must come before b.
    rng : int or numpy.random.Generator, default 0
        The seed, which also breaks ties. The result depends on it, and never on the clock.
    effort : float, default 1.0
        A factor on the length of the search. With 0, the best starting order is returned as it is.

    Returns
    -------
    TableSeriation
        The order of the rows and that of the columns.

    Raises
    ------
    InputError
        If a cell is negative or missing, or an argument is not valid.

    See Also
    --------
    seriate : Order a table or a matrix, with more options.

    Examples
    --------
    >>> seriate_table([[5, 0, 2], [0, 5, 2], [2, 2, 5]], first=0).order.tolist()
    [0, 2, 1]
    """
    options: dict[str, Any] = {"first": first, "before": before, "rng": rng, "effort": effort}
    return cast(TableSeriation, seriate(as_table(table), method=method, **options))

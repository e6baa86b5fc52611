"""Small tables from the literature, whose answers are known."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pqseriation._types import Kind
from pqseriation.errors import check_choice
from pqseriation.matrix import Matrix


class _DataSet(NamedTuple):
    kind: Kind | None  # None for a table of objects by features
    credit: str


_ROBINSON_CREDIT = (
    "W. S. Robinson (1951), A method for chronologically ordering archaeological deposits, "
    "American Antiquity 16, 293–301, Table 17"
)
_DATA_SETS = {
    "bertin_townships": _DataSet(
        None, "J. Bertin (1981), Graphics and Graphic Information Processing, de Gruyter"
    ),
    "laurent_seminaroti_7": _DataSet(
        "similarity",
        "M. Laurent and M. Seminaroti (2017), Similarity-First Search, section 2.1",
    ),
    "no_line_drawing_5": _DataSet(
        "similarity",
        "J. Aracena and C. Thraves Caro, The weighted Sitting Closer to Friends than Enemies "
        "problem in the line, Lemma 4.2",
    ),
    "prea_fortin_19": _DataSet(
        "similarity",
        "P. Préa and D. Fortin (2014), An optimal algorithm to recognize Robinsonian "
        "dissimilarities, Journal of Classification 31, 351–385, as a similarity",
    ),
    "robinson_1951_agreement": _DataSet("similarity", f"computed from {_ROBINSON_CREDIT}"),
    "robinson_1951_percentages": _DataSet(None, _ROBINSON_CREDIT),
}

NAMES = tuple(_DATA_SETS)


def path(name: str) -> Path:
    """Return the path of a shipped data set's CSV file.

    Parameters
    ----------
    name : str
        One of `NAMES`.

    Returns
    -------
    pathlib.Path
        The file, inside the installed package.

    Raises
    ------
    InputError
        If `name` is not in `NAMES`.

    Examples
    --------
    >>> path("prea_fortin_19").name
    'prea_fortin_19.csv'
    """
    check_choice("name", name, NAMES)
    return Path(__file__).parent / "data" / f"{name}.csv"


def credit(name: str) -> str:
    """Return the source of a shipped data set.

    Parameters
    ----------
    name : str
        One of `NAMES`.

    Returns
    -------
    str
        The publication that the data come from.

    Raises
    ------
    InputError
        If `name` is not in `NAMES`.

    Examples
    --------
    >>> credit("laurent_seminaroti_7")
    'M. Laurent and M. Seminaroti (2017), Similarity-First Search, section 2.1'
    """
    check_choice("name", name, NAMES)
    return _DATA_SETS[name].credit


def load(name: str) -> Matrix:
    """Return a shipped data set.

    Parameters
    ----------
    name : str
        One of `NAMES`.

    Returns
    -------
    Matrix
        A similarity matrix, or a table with its `columns`.

    Raises
    ------
    InputError
        If `name` is not in `NAMES`.

    Examples
    --------
    >>> townships = load("bertin_townships")
    >>> townships.values.shape, townships.labels[:3], townships.columns[0]
    ((16, 9), ('A', 'B', 'C'), 'High school')
    """
    header, *rows = csv.reader(path(name).read_text(encoding="utf-8").splitlines())
    values = np.array([[float(cell) for cell in row[1:]] for row in rows])
    kind = _DATA_SETS[name].kind
    columns = None if kind else tuple(cell.strip() for cell in header[1:])
    return Matrix(values, tuple(row[0] for row in rows), kind, columns=columns)

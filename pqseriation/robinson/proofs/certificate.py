"""The proof that a matrix is not Robinsonian: how it is checked and how it reads."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.messages import counted
from pqseriation._types import Kind
from pqseriation.matrix import Proximity, unpack, validate

MOST_STEPS_SHOWN = 8  # of each path


class Reading(NamedTuple):
    """The options with which a matrix was read, so that `verify` can read it in the same way."""

    kind: Kind
    tol: float
    labels: Sequence[Hashable] | None

    @classmethod
    def of(cls, proximity: Proximity) -> Reading:
        return cls(proximity.kind, proximity.tol, proximity.labels)

    def validate_alike(self, matrix: Any, *, merge: bool, missing: bool = False) -> Proximity:
        """Validate a matrix with these options. With `merge`, values within `tol` become equal."""
        source = matrix if isinstance(matrix, Proximity) else unpack(matrix)
        has_as_many_labels = self.labels and len(self.labels) == len(source.labels or ())
        labels = self.labels if has_as_many_labels else None
        return validate(
            source, kind=self.kind, labels=labels, tol=self.tol, merge=merge, missing=missing
        )


class Certificate:
    """The proof that no order fits: three points, none of which can lie between the others.

    A step from x to y *avoids* z when x and y are strictly nearer to each other than one of them
    is to z, so that z cannot lie between them. Neither can z lie between the ends of a path of
    such steps. The proof is a *weighted asteroidal triple*: three points, each two of which are
    joined by a path that avoids the third. `str()` explains it.

    Attributes
    ----------
    triple : tuple of int
        The three points, as positions.
    paths : tuple of tuple of int
        `paths[i]` joins the other two members of `triple` and avoids `triple[i]`.

    References
    ----------
    Laurent, Seminaroti and Tanigawa, A structural characterization for certifying Robinsonian
    matrices, Electronic Journal of Combinatorics 24(2), 2017.

    Examples
    --------
    >>> import pqseriation as pq
    >>> square = [[0, 1, 2, 1], [1, 0, 1, 2], [2, 1, 0, 1], [1, 2, 1, 0]]
    >>> proof = pq.recognize(square).certificate
    >>> proof.triple, proof.paths, proof.verify(square)
    ((0, 1, 2), ((1, 2), (0, 3, 2), (0, 1)), True)
    """

    def __init__(
        self, proximity: Proximity, triple: Sequence[int], paths: Sequence[Sequence[int]]
    ) -> None:
        self.triple = tuple(map(int, triple))
        self.paths = tuple(tuple(map(int, path)) for path in paths)
        self._kind, self._tol, self._labels = proximity.kind, proximity.tol, proximity.labels
        self._text = _explain(proximity, self.triple, self.paths)

    def steps(self) -> list[tuple[int, int, int]]:
        """Return the steps of all three paths.

        Returns
        -------
        list of tuple of int
            The positions (x, y, z) for each step from x to y that avoids z.
        """
        pairs = zip(self.triple, self.paths, strict=True)
        return [(x, y, z) for z, path in pairs for x, y in pairwise(path)]

    def verify(self, matrix: Any) -> bool:
        """Check by the definition that this proves a matrix to have no compatible order.

        Parameters
        ----------
        matrix : array_like, sparse matrix, graph or Matrix
            The matrix. It is read with the same `kind` and labels as the one recognized, and an
            asymmetry within `tol` is removed in the same way.

        Returns
        -------
        bool
            Whether the proof holds for this matrix.
        """
        proximity = Reading(self._kind, self._tol, self._labels).validate_alike(matrix, merge=False)
        if len(set(self.triple)) != 3 or len(self.triple) != 3 or len(self.paths) != 3:
            return False
        for z, path in zip(self.triple, self.paths, strict=True):
            if len(path) < 2 or {path[0], path[-1], z} != set(self.triple) or z in path:
                return False
            if min(path) < 0 or max(path) >= proximity.n or len(set(path)) < len(path):
                return False
        xs, ys, zs = np.array(self.steps()).T
        step = proximity.entry(xs, ys)
        beats_x = proximity.nearer(step, proximity.entry(xs, zs))
        return bool((beats_x | proximity.nearer(step, proximity.entry(ys, zs))).all())

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<Certificate: triple {self.triple}, {len(self.steps()):,} steps; print it to read>"


def _explain(proximity: Proximity, triple: Sequence[int], paths: Sequence[Sequence[int]]) -> str:
    name = proximity.name
    a, b, c = map(name, triple)
    lines = [f"One of {a}, {b} and {c} would have to lie between the other two, but none can."]
    for z, path in zip(triple, paths, strict=True):
        claim = f"{name(z)} cannot lie between {name(path[0])} and {name(path[-1])}"
        shown = path[: MOST_STEPS_SHOWN + 1]
        omitted = len(path) - len(shown)
        if len(path) > 2:
            stops = list(map(name, shown))
            if omitted > 1:
                stops.append("...")
            if omitted > 0:
                stops.append(name(path[-1]))
            claim += f", as it fits into no step of the path {' - '.join(stops)}"
        lines.append(f"{claim}:")
        lines += [f"  {_explain_step(proximity, x, y, z)}" for x, y in pairwise(shown)]
        if omitted:
            lines.append(f"  and likewise for {counted(omitted, 'more step')}")
    return "\n".join(lines)


def _explain_step(proximity: Proximity, x: int, y: int, z: int) -> str:
    if proximity.nearer(proximity.entry(x, z), proximity.entry(y, z)):
        x, y = y, x
    return describe_comparison(proximity, x, y, z)


def describe_comparison(proximity: Proximity, x: int, y: int, z: int) -> str:
    """Say that x is nearer to y than to z, with both entries."""
    name = proximity.name
    relation = "more similar" if proximity.similarity else "nearer"
    return (
        f"{name(x)} is {relation} to {name(y)} ({proximity.entry(x, y)!s}) "
        f"than to {name(z)} ({proximity.entry(x, z)!s})"
    )

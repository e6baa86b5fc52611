"""The proof that a matrix has no circular order: a few balls that cannot all be arcs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from pqseriation._runtime.memory import require
from pqseriation._runtime.messages import abridged
from pqseriation._types import Array
from pqseriation.c1p import Family, minimal_circular_submatrix
from pqseriation.matrix import Proximity
from pqseriation.robinson.methods.circular import Balls, by_distance
from pqseriation.robinson.proofs.certificate import Reading
from pqseriation.tree import PCTree

MOST_SHOWN = 12  # balls, and points of each
BYTES_PER_MEMBER = 32  # at the peak of the search


class CircularCertificate:
    """The proof that no circular order fits: a few balls that cannot all be arcs.

    A *ball* is a centre with all the points within some distance of it. The proof is minimal:
    without any one of its balls or points, there is such an order. `str()` explains it.

    Attributes
    ----------
    balls : tuple of tuple of int
        Each ball as two positions, (centre, rim). It holds the centre, and every point that is at
        least as near to the centre as the rim is.
    points : tuple of int
        The positions of the points that the proof uses.

    Examples
    --------
    >>> import pqseriation as pq
    >>> star = [[0, 1, 2, 2], [1, 0, 1, 1], [2, 1, 0, 2], [2, 1, 2, 0]]
    >>> proof = pq.recognize(star, labels="abcd", circular=True).certificate
    >>> print(proof)
    No circular order of a, b, c, d keeps each of these 3 balls together. Among those points:
      within 1 of a are a, b
      within 1 of c are b, c
      within 1 of d are b, d
    >>> proof.balls, proof.points, proof.verify(star)
    (((0, 1), (2, 1), (3, 1)), (0, 1, 2, 3), True)
    """

    def __init__(
        self, proximity: Proximity, balls: Sequence[tuple[int, int]], points: Sequence[int]
    ) -> None:
        self.balls = tuple(sorted(balls))
        self.points = tuple(sorted(points))
        self._reading = Reading.of(proximity)
        self._text = self._explain(proximity)

    def _ball_members(self, proximity: Proximity, centre: int, rim: int) -> list[int]:
        """Return the certificate's points that are no farther from `centre` than `rim` is."""
        row, points = proximity.row(centre), np.array(self.points)
        is_inside = ~proximity.nearer(row[rim], row[points]) | (points == centre)
        members: list[int] = points[is_inside].tolist()
        return members

    def verify(self, matrix: Any) -> bool:
        """Check that these balls rule out every circular order of these points.

        Parameters
        ----------
        matrix : array_like, sparse matrix, graph or Matrix
            The matrix. It is read with the same `kind`, labels and `tol` as the one recognized.

        Returns
        -------
        bool
            Whether the proof holds for this matrix.
        """
        proximity = self._reading.validate_alike(matrix, merge=True)
        named = [*self.points, *(point for ball in self.balls for point in ball)]
        if not all(0 <= point < proximity.n for point in named) or not self.points:
            return False
        arcs = [self._ball_members(proximity, *ball) for ball in self.balls]
        return not PCTree(set(self.points)).reduce_all(arcs)

    def _explain(self, proximity: Proximity) -> str:
        def names(points: Sequence[int]) -> str:
            return abridged(points, MOST_SHOWN, proximity.name)

        lines = [
            f"No circular order of {names(self.points)} keeps each of these "
            f"{len(self.balls):,} balls together. Among those points:"
        ]
        for centre, rim in self.balls[:MOST_SHOWN]:
            radius, name = proximity.entry(centre, rim), proximity.name(centre)
            reach = (
                f"at least {radius!s} similar to"
                if proximity.similarity
                else f"within {radius!s} of"
            )
            lines.append(
                f"  {reach} {name} are {names(self._ball_members(proximity, centre, rim))}"
            )
        if len(self.balls) > MOST_SHOWN:
            lines.append(f"  and likewise for {len(self.balls) - MOST_SHOWN:,} more")
        return "\n".join(lines)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        sizes = f"{len(self.balls):,} balls on {len(self.points):,} points"
        return f"<CircularCertificate: {sizes}; print it to read>"


def find_certificate(proximity: Proximity, imposed: list[Balls]) -> CircularCertificate:
    """Return a minimal set of balls that cannot all be arcs, chosen among those `imposed`.

    The `imposed` balls must have no circular order. The choice is a minimal submatrix without
    circular ones of their incidence matrix, which is found by way of Tucker's matrices.
    """
    sizes = np.concatenate([balls.sizes for balls in imposed])
    require(BYTES_PER_MEMBER * int(sizes.sum()), "the proof that no circular order fits")
    named: list[tuple[int, int]] = []
    members: list[Array] = []
    for centre, own in imposed:
        ranking = by_distance(proximity, np.array([centre]))[0][0].astype(np.int32)
        named += [(centre, rim) for rim in ranking[own - 1].tolist()]
        members += [ranking[:size] for size in own.tolist()]
    family = Family.from_sizes(sizes, np.concatenate(members), proximity.n)
    rows, points = minimal_circular_submatrix(family)
    return CircularCertificate(proximity, [named[row] for row in rows], points)

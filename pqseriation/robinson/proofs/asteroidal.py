"""Find a weighted asteroidal triple without trying every point of a large matrix.

Trying one point as a member costs a search of the whole matrix, so trying all costs O(n³). Most
matrices have an obstruction of a few points close to where the check failed, and it is cut out
first. One that stays large, such as a long cycle, is searched from its likeliest members.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from pqseriation._runtime.progress import progress_bar
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.matrix import Proximity
from pqseriation.robinson.check import first_violation
from pqseriation.robinson.methods.auto.solver import find_order
from pqseriation.robinson.proofs.avoiding import components, shortest_path
from pqseriation.robinson.proofs.certificate import Certificate
from pqseriation.robinson.sweeps.sweep import sweep

MAX_POINTS_MINIMIZED = 48  # an obstruction up to this size is made minimal
MAX_POINTS_EXHAUSTIVE = 8  # up to this size, all triples are compared for the shortest paths
CHUNKS = 8
NO_PROOF_MESSAGE = (
    "no order was found, but neither was a proof that there is none, so do not rely on that "
    "answer. Either the matrix was changed after it was recognized, or this is a fault in "
    "pqseriation: if the matrix is unchanged, try the method 'ball', and please report the fault "
    "with the matrix"
)

Triple = tuple[int, int, int]


def find_certificate(proximity: Proximity, points: Array | None = None) -> Certificate:
    """Return a certificate for a matrix that is not Robinsonian, looking first among `points`."""
    if points is None or not _is_obstruction(proximity, points):
        points = _obstruction_near_violation(proximity)
    while True:
        if len(points) <= MAX_POINTS_MINIMIZED:
            points = np.sort(_minimal_obstruction(proximity, points))
        part = proximity.restrict(points)
        triple = (
            None
            if part.n <= MAX_POINTS_EXHAUSTIVE
            else next(_asteroidal_triples(part, _likely_triple_members(part)), None)
        )
        if triple is None and part.n > MAX_POINTS_MINIMIZED:
            fewer = _drop_unneeded_chunks(proximity, points, CHUNKS)
            if len(fewer) < len(points):
                points = fewer
                continue
        if triple is None:
            triples = _asteroidal_triples(part, range(part.n))
            triple = (
                _triple_with_shortest_paths(part, triples)
                if part.n <= MAX_POINTS_EXHAUSTIVE
                else next(triples, None)
            )
        if triple is None:
            raise InputError(NO_PROOF_MESSAGE)
        paths = [points[path] for path in _avoiding_paths(part, triple)]
        used = np.unique(np.concatenate(paths))
        can_now_minimize = len(used) <= MAX_POINTS_MINIMIZED < len(points)
        if not can_now_minimize:
            return Certificate(
                proximity, points[list(triple)].tolist(), [p.tolist() for p in paths]
            )
        points = used


def _is_obstruction(proximity: Proximity, points: Array) -> bool:
    """Return whether these points by themselves have no compatible order."""
    return len(points) > 3 and find_order(proximity.restrict(np.sort(points))) is None


def _two_sweep_order(proximity: Proximity) -> Array:
    """Return an order that is nearly compatible where the matrix is nearly Robinsonian."""
    return sweep(proximity, sweep(proximity, np.arange(proximity.n))[::-1])


def _obstruction_near_violation(proximity: Proximity) -> Array:
    """Return some points that have no compatible order by themselves.

    Take a violation in a nearly compatible order, and try ever wider windows around its places.
    """
    order = _two_sweep_order(proximity)
    violation = first_violation(proximity, order)
    if violation is not None:
        distance = np.abs(np.arange(proximity.n)[:, None] - violation).min(axis=1)
        radius = 1
        while radius < proximity.n:
            points: Array = order[distance <= radius]
            if _is_obstruction(proximity, points):
                return points
            radius *= 4
        if _is_obstruction(proximity, order):
            return order
    raise InputError(NO_PROOF_MESSAGE)


def _drop_unneeded_chunks(proximity: Proximity, points: Array, count: int) -> Array:
    """Cut the points into chunks, and drop each one that the obstruction does not need."""
    keep = np.ones(len(points), bool)
    for chunk in np.array_split(np.arange(len(points)), count):
        keep[chunk] = False
        if not _is_obstruction(proximity, points[keep]):
            keep[chunk] = True
    return points[keep]


def _minimal_obstruction(proximity: Proximity, points: Array) -> Array:
    """Shrink an obstruction by deletion until none of its points can be spared."""
    if len(points) > 2 * CHUNKS:
        points = _drop_unneeded_chunks(proximity, points, CHUNKS)
    return _drop_unneeded_chunks(proximity, points, len(points))


def _likely_triple_members(proximity: Proximity) -> Iterator[int]:
    """Yield points that are likely to belong to a weighted asteroidal triple.

    Several sweeps are run from different starts. Each gives its two end points and the three points
    of its first violation.
    """
    base = _two_sweep_order(proximity)
    for shift in np.linspace(0, proximity.n, CHUNKS, endpoint=False, dtype=int):
        order = sweep(proximity, np.roll(base, -shift))
        violation = first_violation(proximity, order) or ()
        yield from order[[-1, *violation, 0]].tolist()


def _asteroidal_triples(proximity: Proximity, points: Iterable[int]) -> Iterator[Triple]:
    """Yield the weighted asteroidal triples among the points, as soon as each one is known."""
    tried: dict[int, Array] = {}
    with progress_bar("Looking for a proof", None, unit="point") as advance:
        for z in points:
            if z in tried:
                continue
            ours = components(proximity, z).astype(np.int32)
            earlier = np.array(list(tried), dtype=np.intp)
            # joined[i, j]: a path that avoids earlier[i] joins earlier[j] and z
            joined = np.array([theirs[earlier] == theirs[z] for theirs in tried.values()], bool)
            found = joined & joined.T & (ours[earlier, None] == ours[earlier])
            for i, j in np.argwhere(np.triu(found, 1)):
                x, y, last = sorted((int(earlier[i]), int(earlier[j]), z))
                yield x, y, last
            tried[z] = ours
            advance(1)


def _avoiding_paths(proximity: Proximity, triple: Triple) -> list[list[int]]:
    """Return, for each point of the triple, a shortest path that joins the others and avoids it."""
    x, y, z = triple
    return [shortest_path(proximity, *ends) for ends in ((y, z, x), (x, z, y), (x, y, z))]


def _triple_with_shortest_paths(proximity: Proximity, triples: Iterable[Triple]) -> Triple | None:
    return min(
        triples, key=lambda triple: sum(map(len, _avoiding_paths(proximity, triple))), default=None
    )

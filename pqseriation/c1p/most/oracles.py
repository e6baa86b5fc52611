"""The oracles of `most_consecutive`, which find sets, items or groups that have no order.

An *obstruction* is such a collection: some sets, items or groups that by themselves lack
consecutive ones. optimize/hitting_set.py describes how the search uses an oracle.
"""

from abc import abstractmethod

import numpy as np

from pqseriation._types import Array
from pqseriation.c1p.family import Family
from pqseriation.c1p.most import greedy
from pqseriation.c1p.tucker import minimal_rows, minimal_submatrix
from pqseriation.optimize.binary import Weights
from pqseriation.optimize.hitting_set import MAX_OBSTRUCTIONS, Oracle, shrink_obstruction

MAX_ELEMENTS_FOR_TRIPLES = 150  # sets or items; among more, not every three are tried
MAX_CELLS_FOR_TRIPLES = 300_000  # of the 0/1 matrix, for the same purpose


def _failing_triples(matrix: Array, *, of_items: bool) -> Array:
    """Return the triples of rows that have no order. The rows are sets, or else items.

    Three sets fail if each two share an item that the third lacks. They also fail if they have a
    common item, and each has one of its own. Three items fail only in the first way.
    """
    sizes, pairs, found = matrix.sum(axis=1), matrix @ matrix.T, [np.zeros((0, 3), np.intp)]
    for a in range(len(matrix)):
        abc = (matrix * matrix[a]) @ matrix.T
        ab, ac, bc = pairs[a][:, None] - abc, pairs[a] - abc, pairs - abc
        fails = (ab > 0) & (ac > 0) & (bc > 0)
        if not of_items:
            has_own = (sizes[a] > ab + ac + abc) & (sizes[:, None] > ab + bc + abc)
            fails |= (abc > 0) & has_own & (sizes > ac + bc + abc)
        others = a + 1 + np.argwhere(np.triu(fails[a + 1 :, a + 1 :], 1))
        found.append(np.insert(others, 0, a, axis=1))
    return np.concatenate(found)


class _FamilyOracle(Oracle):
    """The base of the oracles for sets, items and groups.

    While any known obstruction of three elements remains, it returns those, since they often
    suffice. Otherwise it searches for one obstruction of any size.
    """

    def __init__(self, family: Family) -> None:
        self._family, self._triples = family, np.zeros((0, 3), np.intp)

    def _can_try_all_triples(self, elements: int) -> bool:
        return (
            elements <= MAX_ELEMENTS_FOR_TRIPLES
            and self._family.height * self._family.width < MAX_CELLS_FOR_TRIPLES
        )

    def _fails(self, part: Family) -> bool:
        """Return whether a family lacks consecutive ones, and add the test's cost to `work`."""
        self.work += 0.3 + len(part.indices) / 10_000
        return part.first_failure() is not None

    @abstractmethod
    def _find_obstruction(self, kept: Array, rng: np.random.Generator) -> Array | None:
        """Return one obstruction among these elements, if there is any."""

    def obstructions(self, dropped: Array, rng: np.random.Generator) -> list[Array]:
        whole = self._triples[~dropped[self._triples].any(axis=1)]
        if len(whole):
            self.work += 0.1 + len(self._triples) / 10_000
            return list(rng.permutation(whole)[:MAX_OBSTRUCTIONS])
        began = self.work
        found = self._find_obstruction(rng.permutation(np.flatnonzero(~dropped)), rng)
        if found is None:
            return []
        self.work += 5 * (self.work - began)  # Tucker's matrix takes several more passes
        return [found]


class SetOracle(_FamilyOracle):
    """The oracle for dropping sets."""

    def __init__(self, family: Family) -> None:
        super().__init__(family)
        if self._can_try_all_triples(family.height):
            self._triples = _failing_triples(family.dense(), of_items=False)

    def _find_obstruction(self, kept: Array, rng: np.random.Generator) -> Array | None:
        part = self._family.rows(kept)
        return kept[minimal_rows(part)] if self._fails(part) else None

    def repair(self, dropped: Array, weights: Weights) -> Array:
        self.work += 1 + len(dropped) / 20
        return greedy.heaviest_first(self._family, weights.exact, dropped)


class ItemOracle(_FamilyOracle):
    """The oracle for dropping items."""

    def __init__(self, family: Family) -> None:
        super().__init__(family)
        if self._can_try_all_triples(family.width):
            self._triples = _failing_triples(family.dense().T, of_items=True)

    def _find_obstruction(self, kept: Array, rng: np.random.Generator) -> Array | None:
        part = self._family.columns(kept)
        if not self._fails(part):
            return None
        # Which obstruction is found depends on the sequence of the sets, which should vary too.
        return kept[minimal_submatrix(part.rows(rng.permutation(part.height)))[1]]


class GroupOracle(_FamilyOracle):
    """The oracle for dropping groups. Each row of `groups` lists the sets of one group."""

    def __init__(self, family: Family, groups: Family) -> None:
        super().__init__(family)
        self._groups = groups

    def _find_obstruction(self, kept: Array, rng: np.random.Generator) -> Array | None:
        def sets_of(chosen: Array) -> Family:
            return self._family.rows(self._groups.rows(chosen).indices)

        part = sets_of(kept)
        if not self._fails(part):
            return None
        involved = np.unique(kept[self._groups.rows(kept).entry_rows()[minimal_rows(part)]])
        return shrink_obstruction(involved, lambda rest: self._fails(sets_of(rest)))

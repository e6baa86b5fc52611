"""Keep a tree's two forms in step: linked nodes for reducing, and a shape for everything else."""

import threading
from collections.abc import Hashable, Iterable

import numpy as np

from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.tree.labels import show
from pqseriation.tree.leaves import Leaves, as_list
from pqseriation.tree.reduction.linked import MOST_LEAVES, LinkedTree
from pqseriation.tree.shape import Shape


class Store:
    """The changing state of a tree. Each form is made from the other when it is first needed.

    A replacement would renumber all the leaves. So from the first one on, `_rows` maps each label
    to its row among the linked nodes, and positions are made again only when they are asked for.

    Kernels run without the interpreter's lock and check no bounds, so threads take turns.
    """

    def __init__(self, leaves: Leaves, shape: Shape) -> None:
        self._leaves = leaves
        self._shape: Shape | None = shape
        self._canonical: Shape | None = None
        self._linked: LinkedTree | None = None
        self._rows: dict[Hashable, int] | None = None
        self._pending: tuple[Iterable[Hashable], dict[Hashable, int]] | None = None
        self._lock = threading.RLock()

    @property
    def leaves(self) -> Leaves:
        """The leaves, by whose positions the other methods go."""
        self._renumber()
        return self._leaves

    def _renumber(self) -> None:
        with self._lock:
            if self._rows is not None:
                rows = self._current_rows()
                shape = self.linked().shape(np.fromiter(rows.values(), np.int64, len(rows)))
                state = {"_leaves": Leaves(list(rows)), "_shape": shape, "_canonical": None}
                vars(self).update(state, _linked=None, _rows=None)

    def shape(self) -> Shape:
        """Return the tree in whichever of its orders is at hand."""
        with self._lock:
            self._renumber()
            if self._shape is None:
                self._shape = self.linked().shape()
            return self._shape

    def canonical(self) -> Shape:
        """Return the one form that all equal trees share."""
        with self._lock:
            self._renumber()
            if self._canonical is None:
                self._shape = self._canonical = self.shape().canonical(self._leaves.ranks)
            return self._canonical

    def linked(self) -> LinkedTree:
        if self._linked is None:
            self._linked = LinkedTree(self.shape())
        return self._linked

    def reduce(self, bounds: Array, members: Array) -> int:
        """Reduce by all the packed sets and return -1, or by none and return one that failed."""
        with self._lock:
            linked = self.linked()
            failed = linked.reduce(bounds, members)
            self._finish(linked, failed < 0)
            return failed

    def reduce_labels(self, labels: Iterable[Hashable]) -> bool:
        """Reduce by one set, in a time that does not depend on earlier replacements."""
        listed = as_list(labels, "a set")
        with self._lock:
            members = self._leaves.positions(listed) if self._rows is None else self._find(listed)
            return self.reduce(np.array((0, len(members)), dtype=np.int64), members) < 0

    def intersect(self, other: Shape) -> bool:
        with self._lock:
            linked = self.linked()
            succeeded = linked.intersect(other)
            self._finish(linked, succeeded)
            return succeeded

    def _finish(self, linked: LinkedTree, succeeded: bool) -> None:
        if not succeeded:
            linked.roll_back()
        elif linked.has_changes():
            self._shape = self._canonical = None
            linked.commit()

    def replace(self, old: list[Hashable], new: list[Hashable]) -> bool:
        """Do what `PQTree.replace` says."""
        with self._lock:
            members, rows = self._find(old), self._current_rows()
            leaving = dict.fromkeys(old)
            members = members if len(leaving) == len(old) else self._find(list(leaving))
            _check_new(new, rows, leaving)
            if not old and new:
                if rows:
                    raise InputError("leaves is empty, so the new leaves have no place to stand")
                fresh = vars(Store(Leaves(new), Shape.free(len(new))))
                vars(self).update(fresh, _lock=self._lock)
                return True
            linked = self.linked()
            added = linked.replace(members, len(new), len(rows))
            if added is None:
                linked.roll_back()
                return False
            self._pending = leaving, dict(zip(new, added, strict=True))  # from here on it counts
            self._current_rows()
            return True

    def _current_rows(self) -> dict[Hashable, int]:
        """Return each label's row. This completes a replacement, even one that Ctrl-C cut short."""
        if self._rows is None:
            self.linked()
            self._rows = dict(zip(self._leaves.labels, range(self._leaves.n), strict=True))
        if self._pending is not None:
            leaving, arriving = self._pending
            self._shape = self._canonical = None
            self.linked().commit()
            for label in leaving:
                self._rows.pop(label, None)
            self._rows.update(arriving)
            self._pending = None
        return self._rows

    def _find(self, labels: list[Hashable]) -> Array:
        rows = self._current_rows()
        try:
            return np.array([rows[label] for label in labels], np.int32)
        except (KeyError, TypeError):
            return self.leaves.positions(labels)  # which raises the error that names the label


def _check_new(new: list[Hashable], rows: dict[Hashable, int], leaving: Iterable[Hashable]) -> None:
    try:
        is_distinct = len(set(new)) == len(new)
    except TypeError:
        is_distinct = False
    if not is_distinct:
        Leaves.checked(new)
    for label in new:
        if label in rows and label not in leaving:
            raise InputError(f"the new leaf {show(label)} is a leaf of this tree already")
    if len(rows) + len(new) > MOST_LEAVES:
        raise InputError(f"a tree can have at most {MOST_LEAVES:,} leaves")

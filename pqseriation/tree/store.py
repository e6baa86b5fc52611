"""Keep a tree's two forms in step: linked nodes for reductions, and a `Shape` for all else."""

import os
import threading
import weakref
from collections.abc import Hashable, Iterable

import numpy as np

from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.tree.labels import short_repr
from pqseriation.tree.leaves import Leaves, as_list
from pqseriation.tree.reduction.linked import MOST_LEAVES, LinkedTree
from pqseriation.tree.shape import Shape


class Store:
    """The mutable state of a tree. Each form is made from the other when it is first needed.

    `replace` has no time to renumber all the leaves. So from the first replacement on, `_rows` maps
    each label to its row in the table of linked nodes, and `_renumber` assigns new positions only
    when a caller needs them. Positions are valid only with the `Leaves` that they came from, so
    `snapshot` returns the leaves and the shape together.

    Kernels run without the interpreter's lock and check no bounds, so threads take turns.
    """

    def __init__(self, leaves: Leaves, shape: Shape) -> None:
        self._leaves = leaves
        self._shape: Shape | None = shape
        self._canonical: Shape | None = None
        self._linked: LinkedTree | None = None
        self._rows: dict[Hashable, int] | None = None
        self._pending: tuple[Iterable[Hashable], dict[Hashable, int]] | None = None
        self.lock = threading.RLock()
        _live_stores.add(self)

    @property
    def leaves(self) -> Leaves:
        """The leaves. The positions that the other methods take and return refer to these."""
        self._renumber()
        return self._leaves

    def _reset(self, leaves: Leaves, shape: Shape) -> None:
        """Take a new state in one step, so that Ctrl-C cannot leave a mix of old and new."""
        vars(self).update(_leaves=leaves, _shape=shape, _canonical=None, _linked=None, _rows=None)

    def _renumber(self) -> None:
        """After replacements, give the leaves the positions 0 to n - 1 again, in O(n) time."""
        with self.lock:
            if self._rows is not None:
                rows = self._current_rows()
                shape = self.linked().shape(np.fromiter(rows.values(), np.int64, len(rows)))
                self._reset(Leaves(list(rows)), shape)

    def snapshot(self, *, canonical: bool = False) -> tuple[Leaves, Shape]:
        """Return the leaves and the shape of one moment, whatever other threads are doing."""
        with self.lock:
            shape = self.canonical() if canonical else self.shape()
            return self._leaves, shape

    def shape(self) -> Shape:
        """Return the current shape, with any of the tree's orders as its frontier."""
        with self.lock:
            self._renumber()
            if self._shape is None:
                self._shape = self.linked().shape()
            return self._shape

    def canonical(self) -> Shape:
        """Return the shape with the least frontier, which is the same for all equal trees."""
        with self.lock:
            self._renumber()
            if self._canonical is None:
                self._shape = self._canonical = self.shape().canonical(self._leaves.ranks)
            return self._canonical

    def linked(self) -> LinkedTree:
        """Return the linked nodes, building them from the shape if there are none."""
        if self._linked is None:
            self._linked = LinkedTree(self.shape())
        return self._linked

    def reduce(self, bounds: Array, members: Array) -> int:
        """Reduce by all the sets of positions `members[bounds[i]:bounds[i + 1]]`, atomically.

        Return -1 on success. Otherwise change nothing, and return the index of the first set that
        failed.
        """
        with self.lock:
            self._renumber()
            return self._reduce_rows(bounds, members)

    def _reduce_rows(self, bounds: Array, rows: Array) -> int:
        """Do what `reduce` does, for leaves given as rows in the table of linked nodes."""
        linked = self.linked()
        failed = linked.reduce(bounds, rows)
        self._commit_or_roll_back(linked, failed < 0)
        return failed

    def reduce_labels(self, labels: Iterable[Hashable]) -> bool:
        """Reduce by one set, in a time that does not depend on earlier replacements."""
        listed = as_list(labels, "a set")
        with self.lock:
            members = (
                self._leaves.positions(listed) if self._rows is None else self._rows_of(listed)
            )
            return self._reduce_rows(np.array((0, len(members)), dtype=np.int64), members) < 0

    def intersect(self, other: Shape) -> bool:
        """Keep only the orders that `other` has too. If there is none, change nothing."""
        with self.lock:
            self._renumber()
            linked = self.linked()
            succeeded = linked.intersect(other)
            self._commit_or_roll_back(linked, succeeded)
            return succeeded

    def _commit_or_roll_back(self, linked: LinkedTree, succeeded: bool) -> None:
        if not succeeded:
            linked.roll_back()
        elif linked.has_changes():
            self._shape = self._canonical = None
            linked.commit()

    def replace(self, old: list[Hashable], new: list[Hashable]) -> bool:
        """Replace the leaves `old` by `new`, as `PQTree.replace` does; return whether it worked."""
        with self.lock:
            members, rows = self._rows_of(old), self._current_rows()
            leaving = dict.fromkeys(old)
            members = members if len(leaving) == len(old) else self._rows_of(list(leaving))
            _check_new_leaves(new, rows, leaving)
            if not old and new:
                if rows:
                    raise InputError("leaves is empty, so the new leaves have no place to stand")
                self._reset(Leaves(new), Shape.free(len(new)))
                return True
            linked = self.linked()
            added = linked.replace(members, len(new), len(rows))
            if added is None:
                linked.roll_back()
                return False
            # This assignment is the commit point: `_current_rows` can always finish from it.
            self._pending = leaving, dict(zip(new, added, strict=True))
            self._current_rows()
            return True

    def _current_rows(self) -> dict[Hashable, int]:
        """Return the row of each label in the table of linked nodes.

        A pending replacement is completed first, even one that Ctrl-C cut short.
        """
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

    def _rows_of(self, labels: list[Hashable]) -> Array:
        """Return the rows of these leaves in the table of linked nodes."""
        rows = self._current_rows()
        try:
            return np.array([rows[label] for label in labels], np.int32)
        except (KeyError, TypeError):
            return self.leaves.positions(labels)  # which raises the error that names the label


_live_stores: weakref.WeakSet[Store] = weakref.WeakSet()


def _unlock_after_fork() -> None:
    """Give every tree a new lock, since a thread that held one does not exist in the child.

    To the child, that thread's operation looks as if Ctrl-C had ended it. Its changes are in the
    undo journal and not committed, so the next use of the tree rolls them back. The fork thus
    never has to wait for a long reduction.
    """
    for store in _live_stores:
        store.lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock_after_fork)


def _check_new_leaves(
    new: list[Hashable], rows: dict[Hashable, int], leaving: Iterable[Hashable]
) -> None:
    """Raise unless the new leaves are hashable, distinct, and not among those that stay."""
    try:
        is_distinct = len(set(new)) == len(new)
    except TypeError:
        is_distinct = False
    if not is_distinct:
        Leaves.checked(new)
    for label in new:
        if label in rows and label not in leaving:
            raise InputError(f"the new leaf {short_repr(label)} is a leaf of this tree already")
    if len(rows) + len(new) > MOST_LEAVES:
        raise InputError(f"a tree can have at most {MOST_LEAVES:,} leaves")

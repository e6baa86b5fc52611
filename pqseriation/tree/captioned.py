"""A tree that stands for only some of its orders, and says so wherever it is shown."""

from typing import Any

from pqseriation.tree.pqtree import PQTree


class CaptionedTree(PQTree):
    """A `PQTree` with a sentence for its pictures and its repr.

    The sentence goes once the tree is changed. Copies and pickles are plain trees.
    """

    _caption = ""
    _described: PQTree | None = None

    def copy(self) -> PQTree:  # type: ignore[override]
        """Return an equal tree with no caption."""
        return PQTree._of(*self._store.snapshot())

    __copy__ = copy  # type: ignore[assignment]

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return PQTree, (0,), self.__getstate__()

    def __repr__(self) -> str:
        caption = caption_of(self)
        return super().__repr__() + (f"  # {caption}" if caption else "")


def captioned(tree: PQTree, caption: str) -> PQTree:
    """Return an equal tree with this caption."""
    result = CaptionedTree._of(*tree._store.snapshot())
    result._caption, result._described = caption, tree.copy()
    return result


def caption_of(tree: object) -> str:
    """Return what must be said beside a tree, which is usually nothing."""
    return tree._caption if isinstance(tree, CaptionedTree) and tree == tree._described else ""

"""A tree with a caption, for one that also holds orders which are not answers."""

from typing import Any

from pqseriation.tree.pqtree import PQTree


class CaptionedTree(PQTree):
    """A `PQTree` with a caption, which its pictures and its repr show.

    The caption is dropped once the tree is changed. Copies and pickles are plain trees.
    """

    _caption = ""
    _tree_when_captioned: PQTree | None = None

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
    result._caption, result._tree_when_captioned = caption, tree.copy()
    return result


def caption_of(tree: object) -> str:
    """Return a tree's caption, or "" if it has none."""
    return (
        tree._caption
        if isinstance(tree, CaptionedTree) and tree == tree._tree_when_captioned
        else ""
    )

"""Type names shared by the whole package."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypedDict

import numpy as np

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Kind: TypeAlias = Literal["dissimilarity", "similarity"]

# The choices of arguments, so that an editor can offer them. Tests hold each to its table.
Method: TypeAlias = Literal[
    "auto", "ball", "irri", "irri-exhaustive", "rrrr", "sfs", "lexbfs", "spectral"
]
TracedMethod: TypeAlias = Literal["ball", "irri", "irri-exhaustive"]
SeriationMethod: TypeAlias = Literal["auto", "ca", "curve"]
ObjectiveName: TypeAlias = Literal["ar_events", "path_length", "1-sum", "2-sum"]
MeasureName: TypeAlias = Literal[
    "jaccard", "petrie", "kendall", "robinson", "braycurtis", "canberra", "chebyshev", "chi2",
    "cityblock", "correlation", "cosine", "dice", "euclidean", "hamming", "hellinger",
    "jensenshannon", "mahalanobis", "minkowski", "rogerstanimoto", "russellrao", "seuclidean",
    "sokalsneath", "spearman", "sqeuclidean", "yule",
]  # fmt: skip
Measure: TypeAlias = MeasureName | Callable[[Array, Array], Any]
Scale: TypeAlias = Literal["z"]
Direction: TypeAlias = Literal["down", "right", "up", "left"]
PictureFormat: TypeAlias = Literal[
    "svg", "png", "pdf", "dot", "gv", "eps", "tif", "tiff", "tex", "html"
]
TreeLayout: TypeAlias = Literal["layered", "radial"]
Form: TypeAlias = Literal["table", "matrix"]
Percent: TypeAlias = bool | Literal["auto"]
Style: TypeAlias = Literal["heat", "ford", "bertin", "spots", "linear"]
Strips: TypeAlias = "bool | str | Sequence[str] | Columns | None"


class Columns(Protocol):
    """Values by name, as a mapping or a frame has them."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


class NodeLooks(TypedDict, total=False):
    """The options of a tree's picture, which `draw.to_graphviz` describes, but for the order."""

    direction: Direction
    counts: bool
    highlight: Iterable[Hashable]
    fold: int | None
    layout: TreeLayout


class TreeLooks(NodeLooks, total=False):
    """All the options of a tree's picture."""

    order: Iterable[Hashable] | None


class RenderOptions(TreeLooks, total=False):
    """The options of `render`."""

    format: PictureFormat | None
    matrix: Any
    first: Hashable | None
    percent: Percent
    scale: Scale | None
    width: str | None
    dpi: int | None


if TYPE_CHECKING:
    Seed: TypeAlias = int | np.random.Generator | None
else:  # naming the generator's class would import numpy.random at start-up
    Seed = Any

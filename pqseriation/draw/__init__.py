"""Pictures: trees through Graphviz, as text or as a page, and matrices through Matplotlib."""

from pqseriation.draw.page.document import to_html
from pqseriation.draw.plots.figures import plot_before_after, plot_matrix, plot_table, save_figure
from pqseriation.draw.plots.tanglegram import plot_tanglegram, save_tanglegram
from pqseriation.draw.rendering import FORMATS, render
from pqseriation.draw.trees.pictures import DIRECTIONS, to_graphviz, to_svg, to_tikz
from pqseriation.draw.trees.text import to_text

__all__ = [
    "DIRECTIONS",
    "FORMATS",
    "plot_before_after",
    "plot_matrix",
    "plot_table",
    "plot_tanglegram",
    "render",
    "save_figure",
    "save_tanglegram",
    "to_graphviz",
    "to_html",
    "to_svg",
    "to_text",
    "to_tikz",
]

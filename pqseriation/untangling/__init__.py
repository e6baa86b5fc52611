"""Turn two trees so that the lines between their equal leaves cross least: a tanglegram."""

from pqseriation.untangling.entry import Tanglegram, untangle

__all__ = ["Tanglegram", "untangle"]

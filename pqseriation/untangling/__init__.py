"""Tanglegrams: order two trees so that the lines between their equal leaves cross least."""

from pqseriation.untangling.entry import Tanglegram, untangle

__all__ = ["Tanglegram", "untangle"]

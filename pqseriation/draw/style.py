"""The colours that all pictures share, and how labels are cleaned, measured and wrapped."""

import re
import unicodedata

INK = "#222222"  # of text and lines
FAINT = "#666666"  # of what matters less, such as counts and borders
ACCENT = "#c2410c"  # of what is highlighted
ACCENT_FILL = "#ffe3c7"
Q_ARC_COLOUR = "#7aaed6"
FULL_FILL = "#fbc490"
FAILURE = "#d01c1c"
FAILURE_FILL = "#ffc9c9"
NODE_FILLS = {"P": "#ffffff", "Q": "#d9e6f2", "summary": "#f2f2f2"}

_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_UNBREAKABLE_PIECE = re.compile(r"[^ _/|,;-]*[ _/|,;-]*")  # a line may break after each of these
_SUMMARY_LABEL_LENGTH = 12
_MAX_LABEL_LENGTH = 1000  # Graphviz cannot read a string of 16 kB


def printable(label: object) -> str:
    """Return a label as text to draw, with control characters escaped as in Python.

    A label of more than 1,000 characters is cut.
    """
    text = str(label).replace("\r\n", "\n")
    if len(text) > _MAX_LABEL_LENGTH:
        text = f"{text[:_MAX_LABEL_LENGTH]}…"
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def shorten_label(label: object) -> str:
    """Return the first few characters of a label, on one line."""
    text = printable(label).replace("\n", " ")
    return text if len(text) <= _SUMMARY_LABEL_LENGTH else f"{text[: _SUMMARY_LABEL_LENGTH - 1]}…"


def text_size(text: str, font_size: float) -> tuple[float, float]:
    """Estimate a text's width and height in points, on the large side, for an unknown font."""
    lines = text.split("\n")
    widest = max(sum(map(_advance_width, line)) for line in lines)
    return font_size * widest, 1.25 * font_size * len(lines)


def wrap_text(text: str, width: float, font_size: float) -> str:
    """Break text into lines of about this width. Only a word of twice the width is cut.

    >>> wrap_text("Long Barrow, east_chamber", 80, 13).splitlines()
    ['Long', 'Barrow,', 'east_', 'chamber']
    """

    def breadth(piece: str) -> float:
        return text_size(piece.rstrip(" "), font_size)[0]

    lines = []
    for paragraph in text.split("\n"):
        lines.append("")
        for word in _UNBREAKABLE_PIECE.findall(paragraph):
            for piece in word if breadth(word) > 2 * width else [word]:
                if (
                    lines[-1]
                    and piece
                    and _advance_width(piece[0])
                    and breadth(lines[-1] + piece) > width
                ):
                    lines[-1:] = [lines[-1].rstrip(" "), ""]
                lines[-1] += piece
    return "\n".join(lines)


def _advance_width(character: str) -> float:
    """Estimate a character's width, as a multiple of the font size."""
    if character in " !'(),./:;I[\\]fijlrt|":
        return 0.4
    if character in "%@MWmw":
        return 1.0
    if character.isascii():
        return 0.64 if character.islower() or character.isdigit() else 0.8
    if unicodedata.category(character) in ("Mn", "Cf"):
        return 0.0
    if unicodedata.category(character) == "So":  # emoji among them
        return 1.3
    return 1.05 if unicodedata.east_asian_width(character) in "WF" or character == "…" else 0.85

"""The colours and the lettering that all pictures share."""

import re
import unicodedata

INK = "#222222"
FAINT = "#666666"
ACCENT = "#c2410c"
ACCENT_FILL = "#ffe3c7"
ARC = "#7aaed6"
FULL_FILL = "#fbc490"
FAILURE = "#d01c1c"
FAILURE_FILL = "#ffc9c9"
FILLS = {"P": "#ffffff", "Q": "#d9e6f2", "summary": "#f2f2f2"}

_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_PIECE = re.compile(r"[^ _/|,;-]*[ _/|,;-]*")  # a line may break after each of these
_SHORT = 12
_LONGEST = 1000  # Graphviz cannot read a string of 16 kB


def printable(label: object) -> str:
    """Return a label's text. Control characters, which have no shape, are spelt as in Python."""
    text = str(label).replace("\r\n", "\n")
    if len(text) > _LONGEST:
        text = f"{text[:_LONGEST]}…"
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def shortened(label: object) -> str:
    """Return the start of a label on one line, for a summary."""
    text = printable(label).replace("\n", " ")
    return text if len(text) <= _SHORT else f"{text[: _SHORT - 1]}…"


def text_size(text: str, font_size: float) -> tuple[float, float]:
    """Estimate the width and height of text, generously: the reader's font is not known."""
    lines = text.split("\n")
    return font_size * max(sum(map(_advance, line)) for line in lines), 1.25 * font_size * len(
        lines
    )


def wrapped(text: str, width: float, font_size: float) -> str:
    """Break text into lines of about this width. Only a word of twice the width is cut.

    >>> wrapped("Long Barrow, east_chamber", 80, 13).splitlines()
    ['Long', 'Barrow,', 'east_', 'chamber']
    """

    def breadth(piece: str) -> float:
        return text_size(piece.rstrip(" "), font_size)[0]

    lines = []
    for paragraph in text.split("\n"):
        lines.append("")
        for word in _PIECE.findall(paragraph):
            for piece in word if breadth(word) > 2 * width else [word]:
                if (
                    lines[-1]
                    and piece
                    and _advance(piece[0])
                    and breadth(lines[-1] + piece) > width
                ):
                    lines[-1:] = [lines[-1].rstrip(" "), ""]
                lines[-1] += piece
    return "\n".join(lines)


def _advance(character: str) -> float:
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

"""Make Matplotlib show labels literally, in whichever installed fonts have their characters."""

import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Any

from matplotlib import font_manager, ft2font, rcParams
from matplotlib.patheffects import Normal
from matplotlib.text import Text

from pqseriation._runtime.forks import lock_for_forks
from pqseriation._runtime.messages import abridged, counted
from pqseriation.draw.plots.colours import foreground

_lock = lock_for_forks()


def literal_text_properties(texts: Iterable[str]) -> dict[str, Any]:
    """Return text properties that turn off `$` markup and add the fonts that these texts need."""
    families = [*rcParams["font.family"], *_fonts_for_texts(texts)[0]]
    return {"parse_math": False, "usetex": False, "fontfamily": families, "color": foreground()}


def texts_in(artist: Any) -> list[Text]:
    """Return the visible, non-empty text objects of a figure or of some axes."""
    return [text for text in artist.findobj(Text) if text.get_visible() and text.get_text()]


def missing_glyph_notes(texts: Iterable[Text]) -> list[str]:
    """Return a list of one warning if no installed font has some characters, and else of none."""
    missing = _fonts_for_texts(text.get_text() for text in texts)[1]
    lacking = sorted(c for c in missing if unicodedata.category(c) != "Cf")
    if not lacking:
        return []
    return [
        f"no installed font has {counted(len(lacking), 'character')} of the labels "
        f"({abridged(lacking, 6)}), so boxes stand in for them; install a font for that script, "
        "such as one of Noto's, or write an SVG"
    ]


def outline_unembeddable(texts: Iterable[Text], format: str) -> None:
    """In a PDF or an EPS, draw as outlines the texts whose fonts cannot be embedded."""
    if format in ("pdf", "eps"):
        for text in texts:
            if not _can_embed(text):
                text.set_path_effects([Normal()])


def _can_embed(text: Text) -> bool:
    """Return whether a text's fonts are all TrueType. Matplotlib embeds others wrongly."""
    fonts = (font_manager.FontProperties(family=[family]) for family in text.get_fontfamily())
    return all(_is_truetype(font_manager.findfont(font)) for font in fonts)


@lru_cache(maxsize=64)
def _is_truetype(path: str) -> bool:
    """Return whether a font file has TrueType outlines, as opposed to PostScript ones."""
    with open(path, "rb") as stream:
        head = stream.read(16)
        stream.seek(int.from_bytes(head[12:]) if head.startswith(b"ttcf") else 0)  # a collection
        return stream.read(4) != b"OTTO"


@contextmanager
def without_glyph_warnings() -> Iterator[None]:
    """Suppress Matplotlib's warning for each missing glyph, while holding a lock.

    Warning filters and Matplotlib's settings are global, so two threads that each changed and
    restored them could leave them changed.
    """
    with _lock, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _fonts_for_texts(texts: Iterable[str]) -> tuple[tuple[str, ...], frozenset[str]]:
    """Return the fallback font families that the texts need, and the characters that none has."""
    rare = frozenset(c for text in texts for c in text if not c.isascii())
    return _find_fallback_fonts(rare, font_manager.findfont(font_manager.FontProperties()))


@lru_cache(maxsize=64)
def _find_fallback_fonts(
    characters: frozenset[str], own_font: str
) -> tuple[tuple[str, ...], frozenset[str]]:
    """Return families for the characters that `own_font` lacks, and those still missing."""
    missing, families = characters - _characters_in_font(own_font, characters), []
    entries = _candidate_fonts()
    while missing and (entry := next(entries, None)):
        if found := _characters_in_font(entry.fname, missing):
            families.append(entry.name)
            missing -= found
    return tuple(families), missing


def _candidate_fonts() -> Iterator[Any]:
    """Yield the regular fonts that Matplotlib knows, and then any installed since it last looked.

    TrueType comes first, since it can be embedded.
    """
    manager = font_manager.fontManager

    def ranked(entries: list[Any]) -> list[Any]:
        plain = (e for e in entries if (e.style, e.weight) == ("normal", 400))
        return sorted(
            (e for e in plain if "Last Resort" not in e.name),
            key=lambda e: (not e.fname.lower().endswith(".ttf"), "Sans" not in e.name, e.name),
        )

    yield from ranked(known := list(manager.ttflist))
    for path in sorted(set(font_manager.findSystemFonts()) - {entry.fname for entry in known}):
        with suppress(OSError, RuntimeError, ValueError):  # such as a font of bitmaps
            manager.addfont(path)
    yield from ranked(manager.ttflist[len(known) :])


def _characters_in_font(path: str, characters: frozenset[str]) -> frozenset[str]:
    """Return those of the characters that the font in this file has."""
    try:
        font = ft2font.FT2Font(path)
    except (OSError, RuntimeError):  # listed in Matplotlib's cache, but gone or unreadable
        return frozenset()
    return frozenset(c for c in characters if font.get_char_index(ord(c)))

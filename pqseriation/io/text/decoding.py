"""Turn bytes into lines of text, whatever the encoding and the line ends."""

import codecs
import locale
import re

from pqseriation._runtime.forks import loading
from pqseriation._runtime.messages import Option, Remedy
from pqseriation.io.limits import MAX_LINES
from pqseriation.io.source import Source, quoted

_BYTE_ORDER_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [f"cp{k}" for k in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 949, 950)]
_NON_ASCII_WORD = rb"[\x80-\xff][^\x00-\x40]*"
_FOUR_ACCENTS = "[\xc0-\u024f]{4}"  # no language has so many in a row
_EXAMPLE_ENCODING = Option("encoding", "cp1252")
_ENCODING_ADVICE = Remedy(
    "; if this file is text, name its encoding, such as {}", _EXAMPLE_ENCODING
)


def decode(source: Source, data: bytes) -> str:
    """Return the text, with "\\n" for every line end."""
    encoding = source.options.encoding or _detect_unicode_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise source.error(f"there is no text encoding called {encoding!r}") from None
    except UnicodeDecodeError as error:
        guess = None if encoding or b"\0" in data else _guess_code_page(data)
        if guess is None:
            before = data[: error.start].decode(encoding or "utf-8", errors="replace")
            raise source.error(
                f"the byte 0x{data[error.start]:02x} is not {encoding or 'UTF-8'}"
                + _ENCODING_ADVICE,
                *_line_and_column(before),
            ) from None
        text = data.decode(guess)
        sample = quoted(_first_non_ascii_word(text))
        source.note(
            f"not UTF-8, so read as {guess}; if {sample} is wrong"
            + Remedy(", name its encoding, such as {}", _EXAMPLE_ENCODING)
        )
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\x1b" in text:  # colours, from a program that thought it wrote to a terminal
        text = re.sub(r"\x1b\[[\d;]*[mK]", "", text)
    if "\0" in text:
        raise source.error(
            "a NUL character, which no text file holds" + _ENCODING_ADVICE,
            *_line_and_column(text[: text.index("\0")]),
        )
    if len(text) > MAX_LINES and text.count("\n") > MAX_LINES:
        raise source.error(f"there are more than {MAX_LINES:,} lines, which is the limit")
    return text.lstrip("\ufeff").removesuffix("\x1a")  # DOS ended a file with Ctrl-Z


def _line_and_column(before: str) -> tuple[int, int]:
    """Return the line and the column of the character that follows this text."""
    lines = before.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    return len(lines), len(lines[-1]) + 1


def _first_non_ascii_word(text: str) -> str:
    word = re.search(r"[A-Za-z]{0,20}[^\x00-\x7f][^\x00-\x40]*", text)
    return word[0] if word else ""


def _detect_unicode_encoding(data: bytes) -> str | None:
    """Detect an encoding by a byte-order mark, or by the zero bytes of UTF-16."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 10 * others.count(0) <= len(others):
            return encoding
    return None


def _guess_code_page(data: bytes) -> str | None:
    """Guess the Windows code page. Only labels depend on the guess, never numbers."""
    words = list(dict.fromkeys(re.findall(rb"[A-Za-z]{0,20}" + _NON_ASCII_WORD, data)))
    sample = b" ".join(words)
    as_utf8 = sample.decode("utf-8", errors="replace")
    broken = as_utf8.count("\ufffd")
    if len(re.findall("[\xa0-\u017f]", as_utf8)) > broken:
        return None  # UTF-8 with a stray byte, which a code page would garble throughout
    candidates = [name for name in [*_CODE_PAGES, "gb18030"] if _decodes(data, name)]
    if (own := locale.getencoding().replace("cp936", "gb18030")) in set(candidates) - {"cp1252"}:
        return own  # on Windows, most likely the code page of whoever saved the file
    # Accents stand singly among plain letters. Statistics need more text than a few labels.
    if "cp1252" in candidates and not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f].){3}", sample):
        return "cp1252"
    with loading:
        from charset_normalizer import from_bytes

    candidates = [name for name in candidates if _spells_words(sample, name)] or candidates
    best = from_bytes(sample, cp_isolation=candidates).best() if candidates else None
    return best.encoding if best and best.encoding in candidates else None


def _spells_words(sample: bytes, encoding: str) -> bool:
    """Return whether `sample`, decoded with `encoding`, consists of plausible words.

    Each must be alphabetic, be in lower case or title case, and not have four accented letters in a
    row.
    """
    words = sample.decode(encoding, errors="replace").split()
    return all(
        word.isalpha() and (word.istitle() or word.islower()) and not re.search(_FOUR_ACCENTS, word)
        for word in words
    )


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True

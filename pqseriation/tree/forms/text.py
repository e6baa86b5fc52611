"""The text form of a tree, such as `[(1 2 3) 4 five "6"]`. docs/trees.md defines it."""

import re
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from pqseriation.errors import InputError
from pqseriation.tree.labels import (
    MAX_TUPLE_DEPTH,
    STORABLE_TYPES,
    UnstorableLabel,
    short_repr,
    to_builtin,
)
from pqseriation.tree.leaves import Leaves
from pqseriation.tree.shape import Shape

_CONSTANTS = {"None": None, "True": True, "False": False, "inf": np.inf, "-inf": -np.inf}
_CLOSING_BRACKETS = {"(": ")", "[": "]", "<": ">"}

_WORD = r"""[^\s()\[\]<>{}"',\\\x00-\x1f\ufeff]+"""
_TOKEN = re.compile(rf'(?P<word>{_WORD})|(?P<string>"(?:[^"\\]|\\.)*+")|[^\s\ufeff]', re.DOTALL)
_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?P<fraction>(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)")
_NEEDS_NO_QUOTES = re.compile(r"[^\W\d][\w.\-]*")

# A PC-tree begins with this word. Bare, it means version 1; a later form would be "circular/2".
CIRCULAR_PREFIX = re.compile(r"[\s\ufeff]*circular(?:/(?P<version>[0-9]+))?(?=\s*[(\[])")

_STRAY_CHARACTER_MESSAGES = {
    '"': "this quoted label is never closed",
    ",": "unexpected comma: separate leaves by spaces, and put a label with a comma in quotes",
    "'": "unexpected single quote: labels go in double quotes",
    "{": f"a label in braces cannot be read back: the text form holds only {STORABLE_TYPES}",
}


def _quoted(text: str) -> str:
    """Quote a string as JSON does, and escape whatever is not printable."""
    import json

    quoted = json.dumps(text, ensure_ascii=False)
    if quoted.isprintable():
        return quoted
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in quoted)


def _format_label(value: Any) -> str:
    if isinstance(value, str):
        is_word = _NEEDS_NO_QUOTES.fullmatch(value) and value not in _CONSTANTS
        return value if is_word else _quoted(value)
    if isinstance(value, tuple):
        return f"<{' '.join(map(_format_label, value))}>"
    return repr(value)


def label_text(label: Hashable) -> str:
    """Return a label as the text form spells it. One that cannot be stored goes in braces."""
    try:
        return _format_label(to_builtin(label))
    except UnstorableLabel:
        return f"{{{short_repr(label) if isinstance(label, int) else repr(label)}}}"


def add_brackets(
    words: list[str], shape: Shape, p_brackets: tuple[str, str], q_brackets: tuple[str, str]
) -> list[str]:
    """Add the brackets of all inner nodes to `words`, the texts of the leaves, and return it.

    A node opens before the word of its first leaf, and closes after the word of its last.
    """
    opening: dict[int, list[str]] = {}
    closing: dict[int, list[str]] = {}
    for start, stop, is_q in shape.spans().tolist():
        before, after = q_brackets if is_q else p_brackets
        opening.setdefault(start, []).append(before)
        closing.setdefault(stop - 1, []).append(after)
    for place, brackets in opening.items():
        words[place] = "".join(brackets) + words[place]
    for place, brackets in closing.items():
        words[place] += "".join(reversed(brackets))
    return words


def write(shape: Shape, leaves: Leaves) -> str:
    """Return the text of a PQ-tree."""
    words = list(map(label_text, leaves.at(shape.frontier)))
    return " ".join(add_brackets(words, shape, ("(", ")"), ("[", "]"))) or "()"


def write_ring(ring: Shape, leaves: Leaves) -> str:
    """Return the text of a PC-tree."""
    text = write(ring, leaves)
    return f"circular ({text})" if ring.n == 1 else f"circular {text}"


def without_circular_prefix(text: str) -> str:
    """Check the prefix "circular" of a PC-tree's text, and return the text with spaces for it.

    The spaces keep the line and column numbers in error messages right.
    """
    word = CIRCULAR_PREFIX.match(text)
    if word is None:
        raise error_at(
            text, len(text) - len(text.lstrip()), "expected 'circular (' or 'circular ['"
        )
    if word["version"] not in (None, "1"):
        problem = "this release of pqseriation reads only version 1 of a circular tree's text"
        raise error_at(text, word.start("version"), problem)
    return re.sub(r"\S", " ", word[0]) + text[word.end() :]


def error_at(text: str, offset: int, problem: str) -> InputError:
    """Return an error that gives the line and the column of an offset in the text."""
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return InputError(f"line {line}, column {column}: {problem}")


class _OpenBracket(NamedTuple):
    bracket: str
    offset: int
    start: int  # how many labels had been read


def _read_scalar_label(text: str, token: re.Match[str]) -> Hashable:
    """Read a label that is not a tuple."""
    word = token[0]
    if token.lastgroup == "string":
        import json

        try:
            string: str = json.loads(word)
        except json.JSONDecodeError as error:
            problem = "a quoted label has a bad escape or an unescaped control character"
            raise error_at(text, token.start() + error.pos, problem) from None
        return string
    if token.lastgroup != "word":
        raise error_at(
            text, token.start(), _STRAY_CHARACTER_MESSAGES.get(word, f"unexpected {word!r}")
        )
    number = _NUMBER.fullmatch(word)
    if number is None:
        return _CONSTANTS.get(word, word)
    try:
        value: float = to_builtin(float(word) if number["fraction"] else int(word))
        if value not in (np.inf, -np.inf):
            return value
    except (ValueError, UnstorableLabel):
        pass
    raise error_at(text, token.start(), "this number is too large; put it in quotes")


def _tokens(text: str) -> Iterator[re.Match[str]]:
    """Yield the tokens, and raise if two labels have no space between them."""
    label_end = -1
    for token in _TOKEN.finditer(text):
        if token.lastgroup:
            if token.start() == label_end:
                raise error_at(text, label_end, "expected a space between two labels")
            label_end = token.end()
        yield token


def read(text: str) -> tuple[list[Hashable], Shape]:
    """Return the labels in the order of the text, and the shape over their positions."""
    if CIRCULAR_PREFIX.match(text):
        raise error_at(text, text.index("c"), "this tree is circular, so PCTree.parse reads it")
    labels: list[Hashable] = []
    seen: set[Hashable] = set()
    spans: list[tuple[int, int, bool]] = []
    stack: list[_OpenBracket] = []
    tuples = 0  # how many of the open brackets are those of a tuple
    finished = False
    for token in _tokens(text):
        word, offset = token[0], token.start()
        if finished:
            raise error_at(text, offset, f"unexpected {short_repr(word)} after the end of the tree")
        if word in _CLOSING_BRACKETS:
            if tuples and word != "<":
                raise error_at(text, offset, f"unexpected {word!r} inside a tuple")
            if word == "<":
                tuples += 1
            if tuples > MAX_TUPLE_DEPTH:
                raise error_at(text, offset, f"tuples nest at most {MAX_TUPLE_DEPTH} deep")
            stack.append(_OpenBracket(word, offset, len(labels)))
            continue
        if stack and word in _CLOSING_BRACKETS.values():
            bracket, opened, start = stack.pop()
            if word != _CLOSING_BRACKETS[bracket]:
                raise error_at(
                    text, offset, f"expected {_CLOSING_BRACKETS[bracket]!r}, not {word!r}"
                )
            if bracket != "<":
                if stack and start == len(labels):
                    raise error_at(text, opened, "this node has no children")
                spans.append((start, len(labels), bracket == "["))
                finished = not stack
                continue
            labels[start:] = [tuple(labels[start:])]
            tuples, offset = tuples - 1, opened
        else:
            labels.append(_read_scalar_label(text, token))
        if not tuples:
            if labels[-1] in seen:
                raise error_at(text, offset, f"the leaf {short_repr(labels[-1])} is given twice")
            seen.add(labels[-1])
        finished = not stack
    if stack:
        raise error_at(text, stack[-1].offset, f"this {stack[-1].bracket!r} is never closed")
    if not finished:
        raise error_at(text, len(text), "expected a tree; the one without leaves is written ()")
    return labels, Shape.from_spans(np.arange(len(labels)), np.array(spans, dtype=np.int64))

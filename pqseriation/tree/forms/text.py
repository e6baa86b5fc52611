"""The text form of a tree, such as `[(1 2 3) 4 five "6"]`. docs/trees.md defines it."""

import re
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from pqseriation.errors import InputError
from pqseriation.tree.labels import DEEPEST_TUPLE, STORABLE, Unstorable, plain, show
from pqseriation.tree.leaves import Leaves
from pqseriation.tree.shape import Shape

_CONSTANTS = {"None": None, "True": True, "False": False, "inf": np.inf, "-inf": -np.inf}
_CLOSERS = {"(": ")", "[": "]", "<": ">"}

_WORD = r"""[^\s()\[\]<>{}"',\\\x00-\x1f\ufeff]+"""
_TOKEN = re.compile(rf'(?P<word>{_WORD})|(?P<string>"(?:[^"\\]|\\.)*+")|[^\s\ufeff]', re.DOTALL)
_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?P<fraction>(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)")
_NEEDS_NO_QUOTES = re.compile(r"[^\W\d][\w.\-]*")

# A PC-tree begins with this word. Bare, it means version 1; a later form would be "circular/2".
RING_WORD = re.compile(r"[\s\ufeff]*circular(?:/(?P<version>[0-9]+))?(?=\s*[(\[])")

_STRAYS = {
    '"': "this quoted label is never closed",
    ",": "unexpected comma: separate leaves by spaces, and put a label with a comma in quotes",
    "'": "unexpected single quote: labels go in double quotes",
    "{": f"a label in braces cannot be read back: the text form holds only {STORABLE}",
}


def _quoted(text: str) -> str:
    import json

    quoted = json.dumps(text, ensure_ascii=False)
    if quoted.isprintable():
        return quoted
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in quoted)


def _written(value: Any) -> str:
    if isinstance(value, str):
        is_word = _NEEDS_NO_QUOTES.fullmatch(value) and value not in _CONSTANTS
        return value if is_word else _quoted(value)
    if isinstance(value, tuple):
        return f"<{' '.join(map(_written, value))}>"
    return repr(value)


def label_text(label: Hashable) -> str:
    try:
        return _written(plain(label))
    except Unstorable:
        return f"{{{show(label) if isinstance(label, int) else repr(label)}}}"


def bracketed(
    words: list[str], shape: Shape, of_p: tuple[str, str], of_q: tuple[str, str]
) -> list[str]:
    """Put each node's brackets before the word of its first leaf, and after that of its last."""
    opening: dict[int, list[str]] = {}
    closing: dict[int, list[str]] = {}
    for start, stop, is_q in shape.spans().tolist():
        before, after = of_q if is_q else of_p
        opening.setdefault(start, []).append(before)
        closing.setdefault(stop - 1, []).append(after)
    for place, brackets in opening.items():
        words[place] = "".join(brackets) + words[place]
    for place, brackets in closing.items():
        words[place] += "".join(reversed(brackets))
    return words


def write(shape: Shape, leaves: Leaves) -> str:
    words = list(map(label_text, leaves.at(shape.frontier)))
    return " ".join(bracketed(words, shape, ("(", ")"), ("[", "]"))) or "()"


def write_ring(ring: Shape, leaves: Leaves) -> str:
    text = write(ring, leaves)
    return f"circular ({text})" if ring.n == 1 else f"circular {text}"


def without_ring_word(text: str) -> str:
    """Blank out a PC-tree's first word, so that lines and columns keep their numbers."""
    word = RING_WORD.match(text)
    if word is None:
        raise error_at(
            text, len(text) - len(text.lstrip()), "expected 'circular (' or 'circular ['"
        )
    if word["version"] not in (None, "1"):
        problem = "this release of pqseriation reads only version 1 of a circular tree's text"
        raise error_at(text, word.start("version"), problem)
    return re.sub(r"\S", " ", word[0]) + text[word.end() :]


def error_at(text: str, offset: int, problem: str) -> InputError:
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return InputError(f"line {line}, column {column}: {problem}")


class _Open(NamedTuple):
    bracket: str
    offset: int
    start: int  # how many labels had been read


def _atom(text: str, token: re.Match[str]) -> Hashable:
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
        raise error_at(text, token.start(), _STRAYS.get(word, f"unexpected {word!r}"))
    number = _NUMBER.fullmatch(word)
    if number is None:
        return _CONSTANTS.get(word, word)
    try:
        value: float = plain(float(word) if number["fraction"] else int(word))
        if value not in (np.inf, -np.inf):
            return value
    except (ValueError, Unstorable):
        pass
    raise error_at(text, token.start(), "this number is too large; put it in quotes")


def _tokens(text: str) -> Iterator[re.Match[str]]:
    label_end = -1
    for token in _TOKEN.finditer(text):
        if token.lastgroup:
            if token.start() == label_end:
                raise error_at(text, label_end, "expected a space between two labels")
            label_end = token.end()
        yield token


def read(text: str) -> tuple[list[Hashable], Shape]:
    """Return the labels in the order of the text, and the shape over their positions."""
    if RING_WORD.match(text):
        raise error_at(text, text.index("c"), "this tree is circular, so PCTree.parse reads it")
    labels: list[Hashable] = []
    seen: set[Hashable] = set()
    spans: list[tuple[int, int, bool]] = []
    stack: list[_Open] = []
    tuples = 0  # how many of the open brackets are those of a tuple
    finished = False
    for token in _tokens(text):
        word, offset = token[0], token.start()
        if finished:
            raise error_at(text, offset, f"unexpected {show(word)} after the end of the tree")
        if word in _CLOSERS:
            if tuples and word != "<":
                raise error_at(text, offset, f"unexpected {word!r} inside a tuple")
            tuples += word == "<"
            if tuples > DEEPEST_TUPLE:
                raise error_at(text, offset, f"tuples nest at most {DEEPEST_TUPLE} deep")
            stack.append(_Open(word, offset, len(labels)))
            continue
        if stack and word in _CLOSERS.values():
            bracket, opened, start = stack.pop()
            if word != _CLOSERS[bracket]:
                raise error_at(text, offset, f"expected {_CLOSERS[bracket]!r}, not {word!r}")
            if bracket != "<":
                if stack and start == len(labels):
                    raise error_at(text, opened, "this node has no children")
                spans.append((start, len(labels), bracket == "["))
                finished = not stack
                continue
            labels[start:] = [tuple(labels[start:])]
            tuples, offset = tuples - 1, opened
        else:
            labels.append(_atom(text, token))
        if not tuples:
            if labels[-1] in seen:
                raise error_at(text, offset, f"the leaf {show(labels[-1])} is given twice")
            seen.add(labels[-1])
        finished = not stack
    if stack:
        raise error_at(text, stack[-1].offset, f"this {stack[-1].bracket!r} is never closed")
    if not finished:
        raise error_at(text, len(text), "expected a tree; the one without leaves is written ()")
    return labels, Shape.from_spans(np.arange(len(labels)), np.array(spans, dtype=np.int64))

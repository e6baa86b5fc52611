"""Newick, the form in which phylogenetic programs keep trees. docs/trees.md defines our use of it.

Two comments in the style of New Hampshire X keep what Newick has no words for, and other programs
skip them: one follows the bracket of a Q-node, and one a name that stands for a label other than
plain text, which is then written as in the tree's text form.
"""

import re
from collections.abc import Hashable

import numpy as np

from pqseriation.errors import InputError
from pqseriation.tree.forms import text as text_form
from pqseriation.tree.labels import STORABLE, Unstorable, plain, show
from pqseriation.tree.leaves import Leaves
from pqseriation.tree.shape import Shape

Q_NODE, TYPED_LABEL = "[&&NHX:pq=Q]", "[&&NHX:pq=label]"
_TOKEN = re.compile(
    r"(?P<comment>\[[^\[\]]*+(?:\[[^\[\]]*+\][^\[\]]*+)*+\])|(?P<quoted>'(?:[^']|'')*+')"
    r"|(?P<word>[^\s()\[\]':;,\ufeff]+(?:[ ']+[^\s()\[\]':;,\ufeff]+)*+)|[^\s\ufeff]"
)
_MARK = re.compile(r"\[&&NHX:(?:[^\]]*:)?pq=(\w*)")


def _name(label: Hashable) -> str:
    try:
        value = plain(label)
    except Unstorable:
        raise InputError(f"Newick holds only {STORABLE}, and not {show(label)}") from None
    is_text = isinstance(value, str) and value.isprintable() and value == value.strip() != ""
    name = value if is_text else text_form.label_text(value)
    if not re.fullmatch(r"[A-Za-z0-9.+\-]+", name):  # others would read a bare _ as a space
        name = "'" + name.replace("'", "''") + "'"
    return str(name if is_text else name + TYPED_LABEL)


def write(shape: Shape, leaves: Leaves) -> str:
    names = list(map(_name, leaves.at(shape.frontier)))
    return ",".join(text_form.bracketed(names, shape, ("(", ")"), ("(", ")" + Q_NODE))) + ";"


class _Reader:
    """Reads token by token. `_state` is what the node that is being read has had so far."""

    def __init__(self, text: str) -> None:
        self._text, self.labels, self.spans = text, list[Hashable](), list[list[int]]()
        self._open: list[tuple[int, int]] = []  # the offset and the first leaf of each bracket
        self._state, self._is_inner = "nothing", False

    def _error(self, offset: int, problem: str) -> InputError:
        return text_form.error_at(self._text, offset, problem)

    def take(self, token: re.Match[str]) -> None:
        word, offset, state = token[0], token.start(), self._state
        if token.lastgroup == "comment":
            self._mark(word, offset)
        elif state == "end":
            raise self._error(offset, "this is a second tree, and only one can be read")
        elif token.lastgroup is not None:
            self._name(word[1:-1].replace("''", "'") if word[0] == "'" else word, offset)
        elif word == "(" and state == "nothing":
            self._open.append((offset, len(self.labels)))
        elif word == ":" and state in ("bracket", "name", "length"):
            self._state = "colon"
        elif word in ",);:" and state == "nothing" and (self._open or word != ";"):
            raise self._error(offset, "this leaf has no name")
        elif word == "," and self._open:
            self._state, self._is_inner = "nothing", False
        elif word == ")" and self._open:
            self.spans.append([self._open.pop()[1], len(self.labels), False])
            self._state, self._is_inner = "bracket", True
        elif word == ";":
            self.finish()
        else:
            unclosed = {"'": "this quoted name", "[": "this comment"}.get(word)
            raise self._error(
                offset, f"{unclosed} is never closed" if unclosed else f"unexpected {word}"
            )

    def _name(self, name: str, offset: int) -> None:
        if self._state == "nothing":
            self.labels.append(name)
        elif self._state == "colon":
            try:
                float(name)
            except ValueError:
                raise self._error(offset, f"the length {show(name)} is not a number") from None
        elif self._state != "bracket":
            raise self._error(offset, f"a comma is missing before {show(name)}")
        self._state = "length" if self._state == "colon" else "name"

    def _mark(self, comment: str, offset: int) -> None:
        if (mark := _MARK.match(comment)) is None or self._state in ("nothing", "end"):
            return
        if self._is_inner and mark[1] == "Q":
            self.spans[-1][2] = True
        elif not self._is_inner and mark[1] == "label":
            try:
                (self.labels[-1],) = text_form.read(str(self.labels[-1]))[0]
            except ValueError:
                raise self._error(offset, "the name before this mark is not one label") from None
        else:
            raise self._error(offset, f"this release does not know the mark pq={mark[1]} here")

    def finish(self) -> None:
        if self._open:
            raise self._error(self._open[-1][0], "this bracket is never closed")
        self._state = "end"


def read(text: str) -> tuple[Leaves, Shape]:
    """Return the leaves, as they stand in the text, and the shape."""
    if not text.strip():
        raise InputError("the text is empty")
    reader = _Reader(text)
    for token in _TOKEN.finditer(text):
        reader.take(token)
    reader.finish()
    leaves = Leaves.checked(reader.labels)
    return leaves, Shape.from_spans(np.arange(leaves.n), np.array(reader.spans, np.int64))

"""Read and write Newick, the text format of phylogenetic trees. docs/trees.md defines our use.

Newick has no Q-nodes, and its names are always text. Two comments in the style of New Hampshire X
(NHX) mark the rest, and other programs skip them. One follows the closing bracket of a Q-node. The
other follows a name that spells a label, such as a number, as the tree's text form does.
"""

import re
from collections.abc import Hashable
from enum import Enum, auto

import numpy as np

from pqseriation.errors import InputError
from pqseriation.tree.forms import text as text_form
from pqseriation.tree.labels import STORABLE_TYPES, UnstorableLabel, short_repr, to_builtin
from pqseriation.tree.leaves import Leaves
from pqseriation.tree.shape import Shape

Q_NODE_MARK, LABEL_MARK = "[&&NHX:pq=Q]", "[&&NHX:pq=label]"
_TOKEN = re.compile(
    r"(?P<quoted>'(?:[^']|'')*+')"
    r"|(?P<word>[^\s()\[\]':;,\ufeff]+(?:[ ']+[^\s()\[\]':;,\ufeff]+)*+)|[^\s\ufeff]"
)
_SQUARE_BRACKET = re.compile(r"[\[\]]")
_MARK = re.compile(r"\[&&NHX:(?:[^\]]*:)?pq=(\w*)")


def _leaf_name(label: Hashable) -> str:
    """Return a label as a Newick name, quoted and marked where that is needed."""
    try:
        value = to_builtin(label)
    except UnstorableLabel:
        raise InputError(
            f"Newick holds only {STORABLE_TYPES}, and not {short_repr(label)}"
        ) from None
    is_text = isinstance(value, str) and value.isprintable() and value == value.strip() != ""
    name = value if is_text else text_form.label_text(value)
    if not re.fullmatch(r"[A-Za-z0-9.+\-]+", name):  # others would read a bare _ as a space
        name = "'" + name.replace("'", "''") + "'"
    return str(name if is_text else name + LABEL_MARK)


def write(shape: Shape, leaves: Leaves) -> str:
    """Return the tree as one line of Newick."""
    names = list(map(_leaf_name, leaves.at(shape.frontier)))
    return (
        ",".join(text_form.add_brackets(names, shape, ("(", ")"), ("(", ")" + Q_NODE_MARK))) + ";"
    )


class _State(Enum):
    """The state of the parser, which is the kind of token that it read last."""

    NODE_START = auto()  # nothing yet, an opening bracket or a comma
    CLOSING_BRACKET = auto()
    NAME = auto()
    COLON = auto()
    NUMBER = auto()  # after a colon; extended Newick has up to three for a branch
    SEMICOLON = auto()


class _Parser:
    """A state machine that collects the labels and the inner nodes, without recursion."""

    def __init__(self, text: str) -> None:
        self.labels: list[Hashable] = []
        self.spans: list[list[int]] = []  # (start, stop, is_q) of each inner node
        self._text = text
        self._label_offsets: list[int] = []
        self._open_brackets: list[tuple[int, int]] = []  # the offset and the first leaf of each
        self._state = _State.NODE_START
        self._is_inner_node = False  # whether a name, a length or a mark belongs to one

    def _error(self, offset: int, problem: str) -> InputError:
        return text_form.error_at(self._text, offset, problem)

    def parse(self) -> None:
        """Read the whole text. The final semicolon may be missing."""
        end = 0
        while token := _TOKEN.search(self._text, end):
            word, (offset, end) = token[0], token.span()
            if word == "[":
                end = self._comment_end(offset)
                self._read_comment(self._text[offset:end], offset)
            elif self._state is _State.SEMICOLON and word != ";":
                raise self._error(offset, "this is a second tree, and only one can be read")
            elif token.lastgroup == "quoted":
                self._read_name_or_number(word[1:-1].replace("''", "'"), offset)
            elif token.lastgroup == "word":
                if word.startswith('"') and not word.endswith('"', 1):
                    raise self._error(offset, "Newick puts a name in single quotes, not double")
                self._read_name_or_number(word, offset)
            else:
                self._read_punctuation(word, offset)
        self._check_brackets_closed()
        if not self.labels and self._state is not _State.SEMICOLON:
            raise self._error(len(self._text), "expected a tree, but there are only comments")
        self._check_labels_distinct()

    def _read_punctuation(self, symbol: str, offset: int) -> None:
        is_at_node_start = self._state is _State.NODE_START
        if symbol == "(" and is_at_node_start:
            self._open_brackets.append((offset, len(self.labels)))
        elif symbol == ";":
            self._check_brackets_closed()
            self._state = _State.SEMICOLON
        elif symbol in ",):" and is_at_node_start:
            raise self._error(offset, "this leaf has no name")
        elif symbol == ":":
            self._state = _State.COLON
        elif symbol == "," and self._open_brackets:
            self._state, self._is_inner_node = _State.NODE_START, False
        elif symbol == ")" and self._open_brackets:
            _, first_leaf = self._open_brackets.pop()
            self.spans.append([first_leaf, len(self.labels), False])
            self._state, self._is_inner_node = _State.CLOSING_BRACKET, True
        elif symbol == "'":
            raise self._error(offset, "this quoted name is never closed")
        else:
            raise self._error(offset, f"unexpected {symbol}")

    def _read_name_or_number(self, word: str, offset: int) -> None:
        if self._state is _State.COLON:
            try:
                float(word)
            except ValueError:
                raise self._error(
                    offset, f"the length {short_repr(word)} is not a number"
                ) from None
            self._state = _State.NUMBER
            return
        if self._state is _State.NODE_START:
            self.labels.append(word)
            self._label_offsets.append(offset)
        elif self._state is not _State.CLOSING_BRACKET:
            raise self._error(offset, f"a comma is missing before {short_repr(word)}")
        self._state = _State.NAME

    def _comment_end(self, offset: int) -> int:
        """Return the offset just after the comment that opens here. Comments may be nested."""
        depth = 0
        for bracket in _SQUARE_BRACKET.finditer(self._text, offset):
            depth += 1 if bracket[0] == "[" else -1
            if depth == 0:
                return bracket.end()
        raise self._error(offset, "this comment is never closed")

    def _read_comment(self, comment: str, offset: int) -> None:
        """Apply a comment that marks the preceding node as a Q-node, or its name as a typed label.

        These are the NHX marks that `write` makes. Any other comment is skipped.
        """
        mark = _MARK.match(comment)
        if mark is None:
            return
        follows_a_node = self._state not in (_State.NODE_START, _State.SEMICOLON)
        if follows_a_node and self._is_inner_node and mark[1] == "Q":
            self.spans[-1][2] = True
        elif follows_a_node and not self._is_inner_node and mark[1] == "label":
            try:
                (self.labels[-1],) = text_form.read(str(self.labels[-1]))[0]
            except ValueError:
                raise self._error(offset, "the name before this mark is not one label") from None
        else:
            raise self._error(offset, f"this release does not know the mark pq={mark[1]} here")

    def _check_brackets_closed(self) -> None:
        if self._open_brackets:
            raise self._error(self._open_brackets[-1][0], "this bracket is never closed")

    def _check_labels_distinct(self) -> None:
        seen = set()
        for label, offset in zip(self.labels, self._label_offsets, strict=True):
            if label in seen:
                raise self._error(offset, f"the leaf {short_repr(label)} is given twice")
            seen.add(label)


def read(text: str) -> tuple[Leaves, Shape]:
    """Return the leaves, in the order in which they stand in the text, and the shape."""
    content = text.removeprefix("\ufeff").lstrip()
    if not content:
        raise InputError("the text is empty")
    if content[:6].upper() == "#NEXUS":
        raise InputError("this is NEXUS, not Newick: save the tree as Newick, with its names")
    parser = _Parser(text)
    parser.parse()
    leaves = Leaves.checked(parser.labels)
    return leaves, Shape.from_spans(np.arange(leaves.n), np.array(parser.spans, np.int64))

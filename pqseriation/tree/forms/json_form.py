"""The JSON form of a tree, which is flat at any depth. docs/trees.md defines it."""

import math
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.tree.forms.text import error_at
from pqseriation.tree.labels import (
    MAX_TUPLE_DEPTH,
    STORABLE_TYPES,
    UnstorableLabel,
    short_repr,
    to_builtin,
)
from pqseriation.tree.leaves import Leaves
from pqseriation.tree.shape import Shape


class JsonFormat(NamedTuple):
    """The details in which the JSON of a PQ-tree and that of a PC-tree differ."""

    format: str
    version: int
    q_letter: str  # the letter of a node whose children can only be reversed
    reader: str  # the method that reads it, for messages


PQ_FORMAT = JsonFormat("pqseriation-tree", 1, "Q", "PQTree.from_json")
PC_FORMAT = JsonFormat("pqseriation-pc-tree", 1, "C", "PCTree.from_json")


def _encode_label(value: Any) -> Any:
    """Return a label as a JSON value: a tuple as a list, and an infinity as an object."""
    if isinstance(value, tuple):
        return [_encode_label(item) for item in value]
    return {"float": repr(value)} if isinstance(value, float) and math.isinf(value) else value


def write(shape: Shape, leaves: Leaves, form: JsonFormat = PQ_FORMAT) -> str:
    import json

    labels = []
    for label in leaves.labels:
        try:
            labels.append(_encode_label(to_builtin(label)))
        except UnstorableLabel:
            raise InputError(
                f"the leaf {short_repr(label)} would not come back from JSON, which holds "
                f"{STORABLE_TYPES}; pickle the tree instead"
            ) from None
    document = {
        "format": form.format,
        "version": form.version,
        "leaves": labels,
        "frontier": shape.frontier.tolist(),
        "nodes": [
            [form.q_letter if is_q else "P", start, stop]
            for start, stop, is_q in shape.spans().tolist()
        ],
    }
    return json.dumps(document)


def _decode_label(value: Any, depth: int = 0) -> Any:
    if isinstance(value, list) and depth < MAX_TUPLE_DEPTH:
        return tuple(_decode_label(item, depth + 1) for item in value)
    if value in ({"float": "inf"}, {"float": "-inf"}):
        return float(value["float"])
    if isinstance(value, float) and not math.isfinite(value):
        raise UnstorableLabel
    return to_builtin(value)


def _required_list(document: dict[str, Any], key: str) -> list[Any]:
    value = document.get(key)
    if not isinstance(value, list):
        raise InputError(f'"{key}" must be a list, not {short_repr(value)}')
    return value


def _read_leaves(entries: list[Any]) -> Leaves:
    labels: list[Hashable] = []
    for index, entry in enumerate(entries):
        try:
            labels.append(_decode_label(entry))
        except UnstorableLabel:
            raise InputError(f"leaves[{index}]: {short_repr(entry)} is not a label") from None
    return Leaves.checked(labels)


def _read_frontier(entries: list[Any], n: int) -> Array:
    if len(entries) != n:
        raise InputError(f'"frontier" has {len(entries):,} entries for {n:,} leaves')
    unused = set(range(n))
    for index, entry in enumerate(entries):
        if type(entry) is not int or entry not in unused:
            raise InputError(
                f"frontier[{index}]: expected a position from 0 to {n - 1} that has not been "
                f"used, not {short_repr(entry)}"
            )
        unused.remove(entry)
    return np.array(entries, dtype=np.int32)


def _read_spans(entries: list[Any], n: int, q_letter: str) -> Array:
    """Return the rows (start, stop, is_q), and raise unless they are a tree in preorder."""
    spans: list[tuple[int, int, bool]] = []
    stops: list[int] = []  # of the nodes that are still open
    for index, entry in enumerate(entries):
        match entry:
            case [kind, start, stop] if (
                kind in ("P", q_letter) and type(start) is type(stop) is int
            ):
                pass
            case _:
                raise InputError(
                    f'nodes[{index}]: expected ["P" or "{q_letter}", start, stop], '
                    f"not {short_repr(entry)}"
                )
        if not 0 <= start <= stop - 2 <= n - 2:
            raise InputError(f"nodes[{index}]: a node covers at least two of the {n:,} places")
        if spans and (start, -stop) <= (spans[-1][0], -spans[-1][1]):
            raise InputError(f"nodes[{index}]: nodes go once each, by start and the longest first")
        while stops and stops[-1] <= start:
            stops.pop()
        if stops and stop > stops[-1]:
            raise InputError(f"nodes[{index}]: it overlaps an earlier node without lying inside it")
        stops.append(stop)
        spans.append((start, stop, kind == q_letter))
    if n > 1 and not (spans and spans[0][:2] == (0, n)):
        raise InputError(f"nodes[0]: the root must cover all places, from 0 to {n}")
    return np.array(spans, dtype=np.int64)


def parse_object(text: str | bytes) -> dict[str, Any]:
    """Return the JSON object, or an empty one if the text holds another value."""
    import json

    if not isinstance(text, str | bytes):
        raise InputError(f"text must be a str or bytes, not {short_repr(text)}")
    try:
        document = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
    except json.JSONDecodeError as error:
        raise error_at(error.doc, error.pos, f"not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("this JSON is nested too deeply to be a tree's, which is flat") from None
    except ValueError as error:
        raise InputError(f"not valid JSON: {error}") from None
    return document if isinstance(document, dict) else {}


def check_version(version: object, known: int) -> None:
    """Raise unless a stored tree has the format version that this release reads."""
    if type(version) is not int or version != known:
        raise InputError(
            f"this tree has format version {short_repr(version)}, and this release of pqseriation "
            f"reads version {known}"
        )


def read_object(document: dict[str, Any], form: JsonFormat) -> tuple[Leaves, Shape]:
    """Check a parsed JSON object, and return the tree's leaves and shape."""
    other = PC_FORMAT if form is PQ_FORMAT else PQ_FORMAT
    if document.get("format") == other.format:
        raise InputError(f'this tree has the format "{other.format}", which {other.reader} reads')
    if document.get("format") != form.format:
        raise InputError(f'not a saved tree: expected a JSON object with "format": "{form.format}"')
    check_version(document.get("version"), form.version)
    leaves = _read_leaves(_required_list(document, "leaves"))
    frontier = _read_frontier(_required_list(document, "frontier"), leaves.n)
    spans = _read_spans(_required_list(document, "nodes"), leaves.n, form.q_letter)
    return leaves, Shape.from_spans(frontier, spans)


def read(text: str | bytes, form: JsonFormat = PQ_FORMAT) -> tuple[Leaves, Shape]:
    return read_object(parse_object(text), form)

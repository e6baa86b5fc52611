"""Write text to a file or to standard output, and keep labels from commanding a terminal."""

import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, TextIO

from pqseriation._runtime.files import atomic_write

STANDARD_OUTPUT = "-"
# What a terminal would obey: control characters but tabs and line ends, and changes of direction.
_CONTROLS = r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]|\r(?!\n)"


def emit(pieces: Iterable[str], path: str | None = None) -> None:
    """Write text to a file atomically, or without a `path` to standard output piece by piece.

    Control characters, which labels may contain, are escaped only if the output is a terminal.
    """
    with suppress(BrokenPipeError):  # which only means that the reader has enough
        if path is None or path == STANDARD_OUTPUT:
            for piece in map(escape_controls, pieces) if sys.stdout.isatty() else pieces:
                write_and_flush(sys.stdout, piece)
            return
        with atomic_write(path) as stream:
            for piece in map(escape_controls, pieces) if stream.isatty() else pieces:
                stream.write(piece.encode(errors="backslashreplace"))


def escape_controls(text: str) -> str:
    """Spell out control characters, in a way that leaves JSON's meaning as it is."""
    return re.sub(_CONTROLS, lambda found: f"\\u{ord(found[0]):04x}", text)


def write_and_flush(stream: TextIO, text: str) -> None:
    """Write and flush. An error names the stream."""
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # What is still buffered would fail again when Python exits, and change the status.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        error.filename = "standard output" if stream is sys.stdout else "standard error"
        raise


def to_json(value: Any) -> str:
    """Return JSON on one line."""
    import json

    return json.dumps(value, ensure_ascii=False, default=str)

"""Results go to standard output or to a file; everything else goes to standard error."""

import os
import sys
from argparse import Namespace
from collections.abc import Hashable, Iterable
from contextlib import suppress
from io import TextIOWrapper
from typing import Any

from pqseriation._runtime.messages import Message, Note, Text
from pqseriation._runtime.streams import emit, escape_controls, to_json, write_and_flush
from pqseriation.cli.status import Status as Status
from pqseriation.io.writing import csv_cell


def prepare_streams() -> None:
    """Write UTF-8 to files and pipes, and escape any character that a terminal cannot encode.

    A standard stream that is closed is opened on the null device, so that no later file gets its
    descriptor. Writing to such a standard output fails, and such a standard error discards its
    text.
    """
    for number, flags in enumerate((os.O_RDONLY, os.O_RDONLY, os.O_WRONLY)):
        try:
            os.fstat(number)
        except OSError:
            os.open(os.devnull, flags)  # the lowest free number
    for number, name in ((1, "stdout"), (2, "stderr")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(number, "w", closefd=False))  # noqa: SIM115
        stream = getattr(sys, name)
        if isinstance(stream, TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def tell(message: Text, word: str | None = None) -> None:
    """Print a message on standard error, with its options spelt as flags.

    With a `word` such as "error" or "note", the line begins "pqseriation: error: " or the like.
    """
    message = message.message if isinstance(message, Note) else message
    message = Message("" if word is None else f"pqseriation: {word}: ", message).for_command()
    remark(escape_controls(message) + "\n")


def show_warning(message: Warning | str, *location: object, **keywords: object) -> None:
    """Print a Python warning as a note, with any options that it suggests spelt as flags."""
    text = message.args[0] if isinstance(message, Warning) and message.args else None
    tell(text if isinstance(text, Note) else str(message), "note")


def remark(text: str) -> None:
    """Write to standard error. If that fails, the result and the exit status still stand."""
    with suppress(OSError):
        write_and_flush(sys.stderr, text)


def report(args: Namespace, text: str, facts: dict[str, Any], path: str | None = None) -> None:
    """Write a result as lines of text, or with --json as one object."""
    content = to_json(facts) if args.json else text
    emit([content + "\n"] if content else [], path)


def csv_line(order: Iterable[Hashable]) -> str:
    """Return an order as a line of CSV, without its end."""
    return ",".join(map(csv_cell, order))

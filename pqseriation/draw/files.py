"""Tell a picture's format from its file name."""

import os
from collections.abc import Collection

from pqseriation.errors import InputError, check_choice


def format_of(path: str | os.PathLike[str], stated: str | None, formats: Collection[str]) -> str:
    """Return the stated format, or else the one that the path ends in. It must be in `formats`."""
    if stated is not None:
        check_choice("format", stated, formats)
        return stated
    suffix = os.path.splitext(path)[1][1:].lower()
    if suffix not in formats:
        endings = ", ".join(f".{name}" for name in formats)
        raise InputError(f"the picture's name must end in one of {endings}: {os.fspath(path)!r}")
    return suffix

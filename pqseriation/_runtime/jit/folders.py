"""Where compiled code is kept between processes."""

import os
import sys
import zlib
from pathlib import Path

PACKAGE = Path(__file__).parents[2]


def _user_cache() -> Path:
    """Return the user's own cache folder for this installation of the package."""
    if sys.platform == "win32":
        root = os.environ.get("LOCALAPPDATA") or "~/AppData/Local"
    elif sys.platform == "darwin":
        root = "~/Library/Caches"
    else:
        root = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    return Path(os.path.expanduser(root), "pqseriation", f"{zlib.crc32(bytes(PACKAGE)):08x}")


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def cache_folders() -> list[Path]:
    """Return the folders to read from. New code is written to the last one, if that is possible.

    The first is under `NUMBA_CACHE_DIR`, or else inside the package. An administrator may have
    filled it and left it read-only, as in a container image, so it is read in any case.
    """
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    first = Path(chosen, "pqseriation") if chosen else PACKAGE / "__pycache__" / "compiled"
    return [first] if _is_writable(first) else [first, _user_cache()]


def writable_cache_folder() -> Path | None:
    """Return the folder that takes new code, or None if there is none."""
    folder = cache_folders()[-1]
    return folder if _is_writable(folder) else None

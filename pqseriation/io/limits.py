"""Size limits. They are checked before allocating, so a false size in a file is refused at once."""

from pqseriation._runtime import memory
from pqseriation.errors import InputError, message_of
from pqseriation.io.source import Source

MAX_LINES = 50_000_000
MAX_COLUMNS = 2_000_000
MAX_CELL_LENGTH = 2_000_000  # in a cell
BYTES_PER_POINT = 256  # what a point of a sparse matrix costs on its way to a PQ-tree

# Compressed data are always unpacked up to this size, and beyond it only up to this ratio.
ALWAYS_UNPACKED_BYTES = 128 << 20
MAX_COMPRESSION_RATIO = 200


def check_memory(source: Source, size: int, what: str, line: int | None = None) -> None:
    """Raise an error unless twice `size` bytes fit in memory: one copy to read, and one to use."""
    try:
        memory.require(2 * size, what)
    except InputError as error:
        raise source.error(message_of(error), line) from None


def check_cell_count(source: Source, cells: int, line: int) -> None:
    """Refuse a line of too many cells."""
    if cells > MAX_COLUMNS:
        raise source.error(f"more than {MAX_COLUMNS:,} cells, which is the limit", line)


def check_cell(source: Source, cell: str, line: int, column: int) -> None:
    """Refuse a cell that is too long."""
    if len(cell) > MAX_CELL_LENGTH:
        cause = f"a cell of over {MAX_CELL_LENGTH:,} characters, which is the limit"
        raise source.error(cause, line, column)


def check_unpacked(source: Source, packed: int, unpacked: int) -> None:
    """Refuse a compressed file whose compression ratio is suspiciously high (a zip bomb)."""
    if unpacked > max(ALWAYS_UNPACKED_BYTES, MAX_COMPRESSION_RATIO * packed):
        raise source.error(
            f"it unpacks to over {ALWAYS_UNPACKED_BYTES >> 20} MiB and over "
            f"{MAX_COMPRESSION_RATIO} times its size, which is the limit; if the data are real, "
            "save them without compression"
        )
    check_memory(source, 2 * unpacked, "reading it")

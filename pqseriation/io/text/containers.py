"""Get at a file's bytes, through gzip and zip."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import IO, TYPE_CHECKING

from pqseriation._runtime.messages import Option, Remedy
from pqseriation.errors import InputError
from pqseriation.io.limits import check_memory, check_unpacked
from pqseriation.io.source import Source

if TYPE_CHECKING:
    from zipfile import ZipFile

GZIP, ZIP, NPY = b"\x1f\x8b", b"PK\x03\x04", b"\x93NUMPY"
CHUNK_BYTES = 16 << 20

_UNSUPPORTED_MAGIC_BYTES = {
    b"\xd0\xcf\x11\xe0": "an .xls or password-protected workbook; save it as .xlsx or CSV",
    b"BZh91AY": "packed with bzip2; unpack it, or use gzip",
    b"\xfd7zXZ": "packed with xz; unpack it, or use gzip",
    b"\x89HDF": "an HDF5 file; save it as .npy or CSV, or if it is BIOM, `biom convert --to-tsv`",
    b"%PDF-": "a PDF file; save the matrix as CSV",
    b"PAR1\x15": "a Parquet file; save the table as CSV",
    b"ARROW1\0": "an Arrow or Feather file; save the table as CSV",
    b"SQLite format 3\0": "an SQLite database; export the table as CSV",
    b"MATLAB 5.0 MAT": "a MATLAB file; save the matrix as CSV",
    b"MATLAB 7.3 MAT": "a MATLAB file; save the matrix as CSV",
    b"X\n\0\0\0": "an RDS file of R; save the data with write.csv",
    b"RDX2\n": "an RData file of R; save the data with write.csv",
    b"RDX3\n": "an RData file of R; save the data with write.csv",
    b"$FL2@(#)": "an SPSS file; save the table as CSV",
    b"<stata_dta>": "a Stata file; save the table as CSV",
    b"\x80\x04\x95": "a Python pickle, which is never loaded; save the matrix as .npy or CSV",
    b"\x80\x05\x95": "a Python pickle, which is never loaded; save the matrix as .npy or CSV",
    b"\x28\xb5\x2f\xfd": "packed with Zstandard; unpack it, or use gzip",
}
_UNSUPPORTED_ARCHIVES = {  # by a member that each has
    "content.xml": "an OpenDocument file, such as .ods; save it as .xlsx or CSV",
    "xl/workbook.bin": "an .xlsb workbook; save it as .xlsx or CSV",
    "word/document.xml": "a Word document; save its table as CSV",
}


@contextmanager
def parser_errors_reported(source: Source, what: str) -> Iterator[None]:
    """Turn whatever another library raises on a broken file into an `InputError`."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise source.error(f"cannot be read as {what}: {error}") from error


def read_bytes(source: Source, stream: IO[bytes]) -> bytes:
    """Return all of a stream, with gzip undone."""
    chunks, size = [], 0
    while chunk := stream.read(CHUNK_BYTES):
        chunks.append(chunk)
        size += len(chunk)
        check_memory(source, 2 * size, "reading it")
    data = b"".join(chunks)
    if data.startswith(GZIP):
        data = _gunzip(source, data)
    for magic, what in _UNSUPPORTED_MAGIC_BYTES.items():
        if data.startswith(magic):
            raise source.error(f"this is {what}")
    return data


def _gunzip(source: Source, data: bytes) -> bytes:
    from gzip import GzipFile

    chunks, size, packed = [], 0, BytesIO(data)
    with parser_errors_reported(source, "gzip"), GzipFile(fileobj=packed) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            chunks.append(chunk)
            size += len(chunk)
            check_unpacked(source, packed.tell(), size)
    return b"".join(chunks)


def open_zip(source: Source, data: bytes) -> "ZipFile":
    """Open an archive whose members, by their stated sizes, are within the limits."""
    from zipfile import ZipFile

    with parser_errors_reported(source, "a zip archive"):
        archive = ZipFile(BytesIO(data))
    check_unpacked(source, len(data), sum(member.file_size for member in archive.infolist()))
    if known := _UNSUPPORTED_ARCHIVES.keys() & archive.namelist():
        raise source.error(f"this is {_UNSUPPORTED_ARCHIVES[min(known)]}")
    return archive


def choose_sheet(source: Source, names: list[str], noun: str) -> str:
    """Return the sheet or array that the user named, or else the only one."""
    wanted = source.options.sheet
    listed = ", ".join(map(repr, names))
    if not names:
        raise source.error(f"there is no {noun} with data in it")
    if wanted is None and len(names) > 1:
        raise source.error(
            f"there are several {noun}s ({listed})"
            + Remedy("; pick one with {}", Option("sheet", "NAME"))
        )
    if wanted is not None and wanted not in names:
        raise source.error(f"there is no {noun} {wanted!r} with data in it, only {listed}")
    return names[0] if wanted is None else wanted

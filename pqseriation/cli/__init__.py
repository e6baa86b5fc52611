"""The command `pqseriation`. It parses arguments and prints, and computes nothing itself."""

from collections.abc import Sequence

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status: 0 for yes, 1 for no, 2 for bad input.

    Without `argv` the process is taken to be the command's own, which Ctrl-C may end abruptly. It
    is prepared before NumPy is imported, so nothing is imported until here.
    """
    if argv is None:
        from pqseriation.cli.process import run_as_process

        return run_as_process()
    from pqseriation.cli.dispatch import run

    return run(list(argv))

"""Run the command in a process of its own, which is prepared before NumPy is imported."""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from pqseriation._runtime.import_guard import guard_imports
from pqseriation._runtime.memory import affordable_threads, has_address_limit
from pqseriation._runtime.threads import cores
from pqseriation.cli.status import Status
from pqseriation.cli.stopping import stop_promptly_on_signal


def run_as_process() -> int:
    """Run the command that `sys.argv` names, and return its exit status."""
    _fit_address_limit()
    _fix_exit_status(Status.FAULT)
    try:
        with _exit_at_once_on_ctrl_c():
            from pqseriation.cli.dispatch import run
            from pqseriation.cli.output import prepare_streams, show_warning
    except Exception as error:  # for lack of memory, an import can fail in many ways
        print(f"pqseriation: error: {str(error) or 'there is not enough memory'}", file=sys.stderr)
        status: int = Status.BAD_INPUT
    else:
        prepare_streams()
        warnings.showwarning = show_warning
        with stop_promptly_on_signal():
            status = run(sys.argv[1:])
    _fix_exit_status(status)
    return status


@contextmanager
def _exit_at_once_on_ctrl_c() -> Iterator[None]:
    """Raise no `KeyboardInterrupt`, which an extension module would turn into an `ImportError`."""
    is_handled = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_handled or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, lambda number, frame: os._exit(Status.INTERRUPTED))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _fit_address_limit() -> None:
    """Under `ulimit -v`, start only the threads of OpenBLAS that fit, and guard the imports."""
    if has_address_limit():
        os.environ.setdefault("OPENBLAS_NUM_THREADS", str(1 + affordable_threads(cores() - 1)))
        guard_imports()


def _fix_exit_status(status: int) -> None:
    """Under `ulimit -v`, make this the process's exit status, whatever code ends the process.

    OpenBLAS and Graphviz call C's `exit(1)` when they run out of memory, and a script would take
    that for "no order fits". C runs the latest exit handler first, so a later call overrules this.
    """
    if sys.platform == "linux" and has_address_limit():
        with suppress(ImportError, OSError, AttributeError, MemoryError):
            import ctypes

            libc = ctypes.CDLL(None)
            libc["__cxa_atexit"](libc["_exit"], ctypes.c_void_p(status), None)

"""Stop on Ctrl-C even while NumPy, LAPACK or a compiled kernel has the main thread.

Python acts on a signal only between two steps of the main thread. But it at once writes the
signal's number to a *wake-up* descriptor, on which another thread can wait.
"""

import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from pqseriation._runtime.files import ENDING_SIGNALS, remove_unfinished

GRACE_SECONDS = 0.5  # for the main thread to stop in good order


@contextmanager
def stop_promptly_on_signal() -> Iterator[None]:
    """End the process soon after a signal, with no temporary file left and the shell's status."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    reader, writer = os.pipe()
    if os.name == "posix":
        os.set_blocking(writer, False)
    previous = signal.set_wakeup_fd(writer)
    with suppress(RuntimeError):  # without this thread, a signal only waits for the main one
        threading.Thread(target=_exit_after_signal, args=(reader,), daemon=True).start()
    try:
        yield
    finally:
        signal.set_wakeup_fd(previous)
        os.close(writer)


def _exit_after_signal(reader: int) -> None:
    while received := os.read(reader, 1):
        if received[0] in (signal.SIGINT, *ENDING_SIGNALS):
            time.sleep(GRACE_SECONDS)
            remove_unfinished()
            os._exit(128 + received[0])
    os.close(reader)

"""A progress bar that appears only for long work, and only where a person is watching."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from pqseriation._runtime.forks import loading
from pqseriation._runtime.threads import checkpoint

DELAY_SECONDS = 1.0


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def progress_bar(
    description: str, total: float | None, *, unit: str = "step", show: bool | None = None
) -> Iterator[Callable[[float], None]]:
    """Yield a function that advances a bar on standard error by the amount given to it.

    The bar appears after `DELAY_SECONDS` and is wiped at the end. `show=None` shows it on a
    terminal or in a notebook only.
    """
    wanted = _is_watched() if show is None else show
    due = time.monotonic() + DELAY_SECONDS
    done = 0.0
    bar: Any = None

    def advance(amount: float) -> None:
        nonlocal bar, done
        checkpoint()
        done += amount
        if bar is not None:
            bar.update(amount)
        elif wanted and time.monotonic() >= due:
            with loading:
                from tqdm import tqdm

            bar = tqdm(
                desc=description, total=total, initial=done, unit=unit, unit_scale=True, leave=False
            )

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()


def with_bar(steps: range, description: str, *, unit: str = "step") -> Iterator[int]:
    """Yield the steps, and advance a `progress_bar` after each."""
    with progress_bar(description, len(steps), unit=unit) as advance:
        for step in steps:
            yield step
            advance(1)

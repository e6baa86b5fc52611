"""A progress bar that appears only for long work, and only where a person is watching."""

import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from pqseriation._runtime.forks import loading
from pqseriation._runtime.messages import Message, Note, counted
from pqseriation._runtime.threads import checkpoint

DELAY_SECONDS = 1.0
SLOW_SECONDS = 60  # a job that is expected to take longer is announced

_stopped_seconds = 0.0  # how long the bars' clock has been stopped in all


@contextmanager
def clock_stopped() -> Iterator[None]:
    """Leave the time of this block, such as compiling, out of every bar's estimate."""
    global _stopped_seconds
    before, began = _stopped_seconds, time.monotonic()
    try:
        yield
    finally:  # blocks may overlap in several threads, so their times are not added
        _stopped_seconds = max(_stopped_seconds, before + time.monotonic() - began)


def _working_time() -> float:
    return time.monotonic() - _stopped_seconds


def warn_if_slow(seconds: float, job: str, advice: Message) -> None:
    """Warn before a job that is expected to take minutes. `job` is the sentence's subject."""
    if seconds >= SLOW_SECONDS:
        minutes = counted(round(seconds / 60), "minute")
        warnings.warn(Note(f"{job.capitalize()} may take about {minutes}." + advice), stacklevel=2)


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
    due = _working_time() + DELAY_SECONDS
    stopped_seconds = _stopped_seconds
    done = 0.0
    bar: Any = None

    def advance(amount: float) -> None:
        nonlocal bar, done, stopped_seconds
        checkpoint()
        done += amount
        if bar is not None:
            if stopped_seconds != _stopped_seconds:
                bar.unpause()
            bar.update(amount)
        elif wanted and _working_time() >= due:
            with loading:
                from tqdm import tqdm

            bar = tqdm(
                desc=description, total=total, initial=done, unit=unit, unit_scale=True, leave=False
            )
        stopped_seconds = _stopped_seconds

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

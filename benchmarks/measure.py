"""Timing and tables, for every benchmark."""

import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

ROOT = Path(__file__).parent.parent


@contextmanager
def released_package(commit: str) -> Iterator[Path]:
    """Yield a folder that holds an earlier release, taken from the repository's history."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit, "pqseriation"], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        yield Path(folder)


def timed(work: Callable[[], T], repeat: int = 3) -> tuple[float, T]:
    """Return the shortest wall time of `repeat` runs, in seconds, and the last run's result."""
    best = float("inf")
    for _ in range(repeat):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def duration(seconds: float) -> str:
    """Write a time with about three digits and its unit."""
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{float(f'{seconds / size:.3g}'):g} {unit}"
    return f"{seconds / 1e-9:.0f} ns"


def ratio(value: float, baseline: float) -> str:
    """Write `value` as a multiple of `baseline`."""
    times = value / baseline
    return f"{times:.{2 if times < 1 else 1 if times < 100 else 0}f}×"


def check(condition: object, what: str) -> None:
    """Stop the run if an answer is wrong: a wrong answer has no speed."""
    if not condition:
        raise SystemExit(f"wrong answer: {what}")


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table under its heading, each row as soon as it is measured."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)

"""Orders, intervals and dates on real tables that had no part in choosing any setting.

They come with R's packages vegan and ade4. The known gradient need not be a table's main one, which
is so of users' tables too. To keep this a blind test, never choose a setting by these scores.
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from benchmarks import dates, stability, tables
from benchmarks.measure import table
from benchmarks.seriate import rscript


def held_out() -> list[tuple[str, np.ndarray, np.ndarray]]:
    with tempfile.TemporaryDirectory() as folder:
        rscript(Path(__file__).with_suffix(".R"), folder)
        found = {p.stem: np.loadtxt(p, delimiter=",") for p in sorted(Path(folder).iterdir())}
    return [(name, cells[:, 1:], cells[:, 0]) for name, cells in found.items()]


def main(quick: bool) -> None:
    try:
        real = held_out()
    except (FileNotFoundError, subprocess.CalledProcessError):
        print("\nThe held-out tables are skipped: they need R with vegan and ade4.")
        return
    table("Held-out tables: tau", ["table", *tables.HEADER], tables.on_real_tables(real))
    scores = ((name, stability.scores([(cells, known)])) for name, cells, known in real)
    table("Held-out tables: stability", ["table", *stability.HEADER], stability.with_mean(scores))
    cases = [(*own, {}) for own in real]
    seeds = 1 if quick else 10
    table("Held-out tables: dates", ["table", *dates.HEADER], dates.rows(cases, seeds))
    margin = stability.constant_margin(own[1:] for own in held_out())
    table("The same margin for all", stability.HEADER[:3], [margin])

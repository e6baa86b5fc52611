"""On an empty cache, a job of 50 points does not even import the compiler."""

import subprocess
import sys

import pytest

from pqseriation.seriation.methods import OBJECTIVES

SCRIPT = """
import sys, numpy as np, pqseriation as pq
from pqseriation.cli import main

rng = np.random.default_rng(0)
points = rng.random((50, 3))
d = np.linalg.norm(points[:, None] - points, axis=2)
table = rng.random((50, 50)) < 0.1
{job}
assert "numba" not in sys.modules
"""
EXACT = """
for name, matrix in ("no", d), ("yes", pq.datasets.matrix("toeplitz", 50)):
    np.save(name, matrix)
    for words in "check", "check --circular", "count", "tree", "orders", "sample", "embed":
        assert main([*words.split(), name + ".npy"]) < 2 or words == "embed"
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "job",
    [
        "pq.fit(d)",
        "near = pq.near_orders(d); near.tree, near.places(), pq.near_orders(d, 0.1).certificate",
        "pq.seriate(d, method='curve'), pq.seriate(d, circular=True), pq.seriate(table[:, :30])",
        *(f"pq.seriate(d, objective={name!r})" for name in OBJECTIVES),
        "pq.most_consecutive(table[:20])",
        "pq.stability(table[:, :30], resamples=20), pq.stability(d, resamples=4)",
        EXACT,
    ],
    ids=["fit", "near", "methods", *OBJECTIVES, "most_consecutive", "stability", "commands"],
)
def test_nothing_is_compiled(monkeypatch, tmp_path, job):
    monkeypatch.delenv("PQSERIATION_JIT", raising=False)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    command = [sys.executable, "-c", SCRIPT.format(job=job)]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr

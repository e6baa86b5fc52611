"""Call the public functions in a process that has imported nothing yet.

Run as `python -m tests.cold_threads together FOLDER SEED` or `alone FOLDER [LIBRARY ...]`. A new
function needs only a line in `CALLS`.
"""

import importlib._bootstrap as machinery
import os
import pickle
import random
import sys
import threading
import time
import traceback
from pathlib import Path

import pqseriation as pq
from pqseriation._runtime.forks import loading

LINE = [[0, 6, 1, 3], [6, 0, 5, 3], [1, 5, 0, 2], [3, 3, 2, 0]]
CYCLE = [[0, 1, 2, 1], [1, 0, 1, 2], [2, 1, 0, 1], [1, 2, 1, 0]]
RING = [[0, 1, 0, 1], [1, 0, 1, 0], [0, 1, 0, 1], [1, 0, 1, 0]]
STAR = [[0, 1, 1, 1], [1, 0, 2, 2], [1, 2, 0, 2], [1, 2, 2, 0]]
GAPS = [[0, 1, None], [1, 0, 2], [None, 2, 0]]
TABLE = [[9, 1, 0], [5, 5, 1], [1, 8, 3], [0, 2, 9]]
SETS = [{0, 1}, {1, 2}, {2, 0}]
LINKAGE = [[0, 2, 1, 2], [3, 4, 2, 3], [1, 5, 3, 4.0]]


def edge_list():
    path = Path(sys.argv[2], "edges.csv")
    path.write_text("source,target,similarity\na,b,2\nb,c,1\n")
    return path


CALLS = {
    "Matrix": lambda: pq.Matrix(LINE).kind,
    "PCTree": lambda: pq.PCTree(4).render(Path(sys.argv[2], "ring.svg")),
    "PQTree": lambda: pq.PQTree(4).render(Path(sys.argv[2], "tree.svg")),
    "consecutive_ones": lambda: pq.consecutive_ones(SETS).certificate,
    "criterion": lambda: pq.criterion(LINE, range(4), "ar_events"),
    "embed_line": lambda: pq.embed_line(LINE),
    "fit": lambda: pq.fit(CYCLE),
    "from_table": lambda: pq.from_table(TABLE, "jaccard"),
    "is_robinson": lambda: pq.is_robinson(LINE),
    "most_consecutive": lambda: pq.most_consecutive(SETS),
    "most_robinson": lambda: [pq.most_robinson(CYCLE, drop=d).notes for d in ("points", "entries")],
    "fewest_blocks": lambda: pq.fewest_blocks(SETS),
    "near_orders": lambda: (pq.near_orders(CYCLE).tree, pq.near_orders(CYCLE, 0.5).certificate),
    "optimal_leaf_ordering": lambda: pq.optimal_leaf_ordering(LINKAGE, [6, 1, 3, 5, 3, 2.0]),
    "reorder_linkage": lambda: pq.reorder_linkage(LINKAGE, [0, 2, 3, 1]),
    "read": lambda: pq.read(edge_list()),
    "recognize": lambda: (
        pq.recognize(CYCLE, method="lexbfs").certificate,
        pq.recognize(STAR, circular=True).certificate,
    ),
    "recognize_incomplete": lambda: pq.recognize_incomplete(GAPS).count(),
    "seriate": lambda: pq.seriate(CYCLE),
    "seriate_table": lambda: pq.seriate_table(TABLE),
    "stability": lambda: pq.stability(TABLE, resamples=20),
    "untangle": lambda: pq.untangle(*map(pq.PQTree.parse, ["((0 1) (2 3))", "((0 2) (1 3))"])),
    "write": lambda: pq.write(TABLE, Path(sys.argv[2], "table.csv")),
    "datasets": lambda: pq.datasets.load("prea_fortin_19"),
    "draw": lambda: pq.draw.to_text(pq.PQTree(3)),
    "graphs": lambda: pq.graphs.recognize_interval(RING).certificate,
    "robinson": lambda: (pq.robinson.anchors(LINE), pq.robinson.trace(CYCLE).to_html()),
}


def compile_a_kernel():
    os.environ["PQSERIATION_JIT"] = "always"
    pq.is_robinson(LINE)


def plot():
    for ending in "png", "svg", "pdf", "eps", "tif":
        pq.draw.save_figure(TABLE, Path(sys.argv[2], f"table.{ending}"), table=True)


def load_every_library():
    for name in sys.argv[3:]:
        with loading:
            __import__(name)


def imports_of(call):
    """Return the packages that a call asks for after their modules, and what it loads unguarded."""
    find_and_load, importing, late, unguarded = machinery._find_and_load, [], set(), set()

    def watched(name, *rest):
        if name.startswith("pqseriation") and (name in importing or loading.lock._is_owned()):
            advice = f"import {name} after its package, and not `with loading`: {importing}"
            print(advice, file=sys.stderr)
            os._exit(1)  # an exception could be caught on its way out
        if name not in sys.modules and "numpy" not in importing:  # NumPy comes first in any thread
            if not loading.lock._is_owned():
                unguarded.add(name)
            if name in importing:
                late.add(importing[importing.index(name) + 1])
        importing.append(name)
        try:
            return find_and_load(name, *rest)
        finally:
            importing.pop()

    machinery._find_and_load = watched
    call()
    return late, unguarded


def alone(names):
    """Make each call in a fork, and fail if two of them together could deadlock in an import.

    Python locks a module and only then imports its package. If the package asks for that module,
    one thread gets by, but not while another loads the package. This finds the cause without
    waiting for bad luck.
    """
    calls = [*(CALLS[name] for name in names), compile_a_kernel, plot, load_every_library]
    late, unguarded = set(), set()
    report = Path(sys.argv[2], "imports.pickle")
    for call in calls:
        if not (child := os.fork()):
            report.write_bytes(pickle.dumps(imports_of(call)))
            os._exit(0)
        assert not os.waitpid(child, 0)[1]
        own = pickle.loads(report.read_bytes())
        late |= own[0]
        unguarded |= own[1]
    # Only saving a figure loads fontTools, and figures are saved one at a time.
    risks = {name for name in late & unguarded if not name.startswith("fontTools")}
    assert not risks, f"load these first, or `with loading`: {risks}"


def together(names):
    """Repeat each call in a thread of its own, so that it runs during every other's first call."""
    chance = random.Random(sys.argv[3])
    waiting, faults = set(names), []

    def repeat(name, delay):
        time.sleep(delay)
        while waiting and not faults:
            try:
                CALLS[name]()
            except Exception:
                faults.append(traceback.format_exc())
            waiting.discard(name)
            time.sleep(0.03)

    spread = chance.choice([0, 0.1, 0.5])
    chance.shuffle(names)
    threads = [threading.Thread(target=repeat, args=(n, spread * chance.random())) for n in names]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    sys.exit(faults[0] if faults else 0)


if __name__ == "__main__":
    globals()[sys.argv[1]]([name for name in CALLS if name in dir(pq)])

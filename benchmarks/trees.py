"""The trees: reductions and circular orders beside OGDF and Sage, and listing beside itertools."""

import itertools
import math
import shutil
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from importlib import import_module, metadata
from pathlib import Path

import numpy as np

from benchmarks.measure import check, duration, ratio, table, timed
from pqseriation import PQTree, recognize
from pqseriation._types import Array
from pqseriation.datasets import intervals
from pqseriation.tree import short_number

Row = Sequence[object]
ROUNDS = 5
MAX_MEMBERS_FOR_OGDF = 250_000_000  # balls times points


def _reduced_tree(n: int, sets: list[Array]) -> PQTree:
    tree = PQTree(n)
    check(tree.reduce_all(sets), "intervals of one order were refused")
    return tree


def _check_together(order: Sequence[int], sets: list[Array]) -> None:
    places = np.argsort(order)[np.concatenate(sets)]
    sizes = np.array([len(members) for members in sets])
    starts = sizes.cumsum() - sizes
    spread = np.maximum.reduceat(places, starts) - np.minimum.reduceat(places, starts)
    check(np.array_equal(spread + 1, sizes), "a set is not consecutive")


def _build_ogdf(folder: str) -> Path | None:
    """Compile the timing program, if ogdf-wheel and a C++ compiler are installed."""
    try:
        files = {file.name: Path(file.locate()) for file in metadata.files("ogdf-wheel") or ()}
    except metadata.PackageNotFoundError:
        return None
    compiler = shutil.which("c++")
    if compiler is None or "libOGDF.so" not in files:
        return None
    library, include = files["libOGDF.so"].parent, files["PCTree.h"].resolve().parents[3]
    program, source = Path(folder, "ogdf"), Path(__file__).with_name("trees_ogdf.cpp")
    flags = ["-O3", "-march=native", "-DNDEBUG", "-std=c++17"]
    flags += [f"-I{include}", f"-I{include / 'ogdf-release'}"]
    flags += [f"-L{library}", f"-Wl,-rpath,{library}", "-lOGDF", "-lCOIN"]
    subprocess.run([compiler, source, "-o", program, *flags], check=True)
    return program


def _time_ogdf(program: Path, n: int, sets: list[Array], count: int) -> float:
    """Reduce a PC-tree of n leaves, and check that it ends with this many circular orders."""
    sizes = [len(members) for members in sets]
    data = np.concatenate([[n, len(sets)], sizes, *sets]).astype(np.int32).tobytes()
    seconds, log_count = map(float, subprocess.check_output([program], input=data).split())
    ours = math.log(count) if count else -math.inf
    check(math.isclose(log_count, ours, abs_tol=1e-4), "OGDF counts other orders")
    return seconds


def _time_sage(tree: PQTree, sets: list[Array]) -> float | None:
    try:
        import_module("sage.all__sagemath_graphs")
        pq_trees = import_module("sage.graphs.pq_trees")
    except ImportError:
        return None
    # Sage orders sets so that those which share an element are together, so a leaf becomes the
    # set of the constraints that it is in. A negative number tells equal ones apart.
    constraints = [[-1 - leaf] for leaf in tree.leaves]
    for index, members in enumerate(sets):
        for leaf in members:
            constraints[leaf].append(index)
    peer = pq_trees.P([frozenset(own) for own in constraints])

    def reduce() -> object:
        nonlocal peer
        for index in range(len(sets)):
            peer.set_contiguous(index)
            peer = peer.flatten()
        return peer

    seconds, _ = timed(reduce, repeat=1)
    check([-1 - min(own) for own in peer.ordering()] in tree, "Sage finds another order")
    return seconds


def _reduction_rows(quick: bool) -> Iterator[Row]:
    scale = 10 if quick else 1
    with tempfile.TemporaryDirectory() as folder:
        program = _build_ogdf(folder)
        for peer, n, count, longest in [
            ("OGDF", 100_000 // scale, 200_000 // scale, 50),
            ("OGDF", 10_000, 10_000 // scale, 2_000),
            ("Sage", 1_000 // scale, 1_000 // scale, 50),
        ]:
            sets = intervals(n, count, longest)
            members = sum(map(len, sets))
            ours, theirs = math.inf, math.inf
            for _ in range(ROUNDS):  # in turns, so that a busy moment hits both alike
                seconds, tree = timed(lambda n=n, sets=sets: _reduced_tree(n, sets), repeat=1)
                ours = min(ours, seconds)
                if peer == "OGDF" and program:
                    # An extra leaf, in no set, cuts the circle open.
                    theirs = min(theirs, _time_ogdf(program, n + 1, sets, tree.count()))
            _check_together(tree.frontier(), sets)
            if peer == "Sage":
                theirs = _time_sage(tree, sets) or math.inf
            was_run = math.isfinite(theirs)
            yield (
                f"`intervals({n}, {count}, {longest})`",
                duration(ours),
                duration(ours / members),
                peer,
                duration(theirs / members) if was_run else "skipped",
                f"{theirs / ours:,.{1 if theirs < 100 * ours else 0}f}×" if was_run else "",
            )


def _circle_distances(n: int, levels: int, seed: int = 0) -> Array:
    """Return the distances of random points on a circle, cut to so many levels unless that is 0."""
    angles = np.random.default_rng(seed).random(n)
    apart = np.abs(angles[:, None] - angles)
    apart = np.minimum(apart, 1 - apart)
    return np.ceil(2 * levels * apart) if levels else apart


def _balls(matrix: Array) -> list[Array]:
    return [np.flatnonzero(row <= radius) for row in matrix for radius in np.unique(row)[1:-1]]


def _circular_rows(quick: bool) -> Iterator[Row]:
    """OGDF is given every ball, ready made, and only its reductions are timed."""
    large, small = (200, 60) if quick else (2_000, 300)
    with tempfile.TemporaryDirectory() as folder:
        program = _build_ogdf(folder)
        for n, levels in [(large, 0), (small, 0), (large, 3), (large, 10), (large, 50)]:
            matrix = _circle_distances(n, levels)
            ours, found = timed(partial(recognize, matrix, circular=True))
            check(found, "a ring has no circular order")
            row: list[object] = [
                f"{n:,}",
                levels or "no ties",
                short_number(found.count()),
                duration(ours),
            ]
            if not program or n * n * (levels or n) > MAX_MEMBERS_FOR_OGDF:
                yield [*row, "too many balls" if program else "skipped", ""]
                continue
            theirs = _time_ogdf(program, n, _balls(matrix), found.count())
            yield [*row, duration(theirs), ratio(theirs, ours)]
        trials = 20 if quick else 400
        for seed in range(trials if program else 0):
            matrix = _circle_distances(5 + seed % 30, 2 + seed % 7, seed)
            matrix[0, 1] = matrix[1, 0] = matrix[0, 1] + seed % 2  # this often leaves no order
            count = recognize(matrix, kind="dissimilarity", circular=True).count()
            _time_ogdf(program, len(matrix), _balls(matrix), count)
        if program:
            print(f"\nOGDF's count is the same for these, and for {trials} smaller matrices.")


def _last(items: Iterable[Array | tuple[int, ...]]) -> Array | tuple[int, ...]:
    return deque(items, maxlen=1)[0]


def _drain(items: Iterable[object]) -> None:
    """Keep no item, which lets `itertools.permutations` reuse its tuple: its fastest case."""
    deque(items, maxlen=0)


def _listing_rows(quick: bool) -> Iterator[Row]:
    n = 8 if quick else 10
    free, wider, paired = PQTree(n), PQTree(n + 1), PQTree(n + 1)
    paired.reduce({0, 1})
    for name, tree, listing in [
        (f"`orders()`, {n} free leaves", free, free.orders),
        (f"`orders(1)`, {n} free leaves", free, lambda: free.orders(1)),
        (f"`orders()`, {n + 1} leaves, two together", paired, paired.orders),
        (f"`order_batches(4096)`, {n + 1} free leaves", wider, lambda: wider.order_batches(4096)),
        (
            f"`order_batches(100000)`, {n + 1} free leaves",
            wider,
            lambda: wider.order_batches(100_000),
        ),
        (
            f"`order_batches(4096)`, {n + 1} leaves, two together",
            paired,
            lambda: paired.order_batches(4096),
        ),
    ]:
        count, leaves = tree.count(), tree.leaves
        base, _ = timed(
            lambda leaves=leaves: _drain(itertools.permutations(leaves)), 3 if tree is free else 1
        )
        base /= math.factorial(len(leaves))
        ours, _ = timed(lambda listing=listing: _drain(listing()), repeat=2)
        last = np.atleast_2d(_last(listing()))[-1]
        check(tuple(last) == tree.unrank(count - 1), f"{name} ends in the wrong order")
        yield name, duration(ours / count), duration(base), ratio(ours / count, base)


def _command_listing_rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        tree, listed = Path(folder, "tree.txt"), Path(folder, "orders.csv")
        tree.write_text("[(a b c) (d e f g) h (i j k l m n) (o p q r)]")

        def run(target: Path, *command: object) -> float:
            with target.open("wb") as stream:
                return timed(
                    lambda: subprocess.run(list(map(str, command)), stdout=stream, check=True), 1
                )[0]

        ours = min(
            run(listed, sys.executable, "-m", "pqseriation", "orders", tree, "--all")
            for _ in range(3)
        )
        base = min(run(Path(folder, "copy.csv"), "cat", listed) for _ in range(3))
        count = PQTree.parse(tree.read_text()).count()
        check(listed.stat().st_size == 36 * count, "the size of the list")
        yield (
            f"{36 * count / 1e6:.0f} MB",
            duration(ours),
            duration(ours / count),
            duration(base),
            ratio(ours, base),
        )


def _single_reduction_rows(quick: bool) -> Iterator[Row]:
    for n in (1_000, 100_000 if quick else 1_000_000):
        tree = PQTree(n)
        groups = np.random.default_rng(0).permutation(n)[:996].reshape(-1, 6).tolist()
        row: list[object] = [f"{n:,}"]
        for picks, succeeds in [([0, 1], True), ([1, 2], True), ([1, 3], False)]:
            sets = [[group[pick] for pick in picks] for group in groups]
            seconds, answers = timed(lambda t=tree, sets=sets: set(map(t.reduce, sets)), repeat=1)
            check(answers == {succeeds}, "a small reduction has the wrong outcome")
            row.append(duration(seconds / len(sets)))
        yield row


def main(quick: bool = False) -> None:
    sets = intervals(1_000, 1_000, 500)  # enough work to be compiled
    first, _ = timed(lambda: _reduced_tree(1_000, sets), repeat=1)
    print(f"\nImporting numba and compiling or loading the reduction took {duration(first)}.")
    table(
        "`reduce_all` from a list of arrays, making the tree included",
        ["sets", "time", "for each member", "peer", "peer, for each member", "times as fast"],
        _reduction_rows(quick),
    )
    table(
        "`recognize(circular=True)` for random points on a circle",
        ["points", "levels", "orders", "time", "OGDF on all the balls", "times as fast"],
        _circular_rows(quick),
    )
    table(
        "Listing orders, beside `itertools.permutations` of as many leaves",
        ["work", "for each order", "itertools", "ratio"],
        _listing_rows(quick),
    )
    table(
        "One `reduce` of two leaves",
        ["leaves", "making a P-node", "making a Q-node", "failing"],
        _single_reduction_rows(quick),
    )
    header = ["output", "time", "for each order", "`cat`", "ratio"]
    table("`pqseriation orders --all`, start-up included", header, _command_listing_rows())

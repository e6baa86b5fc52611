"""Oracles for unknown entries and line drawings. Nothing here imports the package."""

from itertools import combinations, permutations
from math import gcd


def valid_orders(d):
    """All orders, sorted, in which no known entry exceeds a known one further out in its row."""
    d = d.tolist()
    return [
        order
        for order in permutations(range(len(d)))
        if not any(d[x][y] > d[x][z] or d[y][z] > d[x][z] for x, y, z in combinations(order, 3))
    ]


def is_drawing(d, x):
    """Whether the coordinates are distinct, and nearer wherever the dissimilarity is less."""
    d, x = d.tolist(), x.tolist()
    return len(set(x)) == len(d) and all(
        abs(x[t] - x[u]) < abs(x[t] - x[v])
        for t, u, v in permutations(range(len(d)), 3)
        if d[t][u] < d[t][v]
    )


def _is_solvable(rows, unknowns):
    """Whether some vector makes every row positive, by Fourier-Motzkin elimination."""
    for k in range(unknowns):
        sums = [
            [a * -low[k] + b * high[k] for a, b in zip(high, low, strict=True)]
            for high in rows
            if high[k] > 0
            for low in rows
            if low[k] < 0
        ]
        rows = {row for row in rows if not row[k]}
        rows |= {tuple(c // (gcd(*row) or 1) for c in row) for row in sums}
    return not rows


def has_drawing(d):
    """Whether any order has positive gaps that satisfy every comparison."""
    gaps = range(len(d) - 1)

    def distance(a, b):
        return [int(min(a, b) <= gap < max(a, b)) for gap in gaps]

    for order in valid_orders(d):
        rows = {tuple(distance(gap, gap + 1)) for gap in gaps}
        for (i, t), (j, u), (k, v) in permutations(enumerate(order), 3):
            if d[t][u] < d[t][v] and (j < i) != (k < i):
                rows.add(tuple(a - b for a, b in zip(distance(i, k), distance(i, j), strict=True)))
        if _is_solvable(rows, len(gaps)):
            return True
    return False

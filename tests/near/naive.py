"""Oracles for slacks, unknown entries and line drawings. Nothing here imports the package."""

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


def needed_slack(d, order):
    """The largest anti-Robinson event of an order, in a matrix of lists. NaN is unknown."""
    pairs = [(d[a][z], d[a][b]) for x, z, y in combinations(order, 3) for a, b in ((x, y), (y, x))]
    return max((inner - outer for inner, outer in pairs if inner > outer), default=0)


def needed_slacks(d):
    """Each order's slack, by the order."""
    d = d.tolist() if hasattr(d, "tolist") else d
    return {order: needed_slack(d, order) for order in permutations(range(len(d)))}


def place_ranges(orders, a, b):
    """Each point's least and greatest place in those orders that have a before b."""
    directed = [order for order in orders if order.index(a) < order.index(b)]
    places = [[order.index(point) for order in directed] for point in sorted(directed[0])]
    return [[min(own), max(own)] for own in places]


def enclosing_orders(orders):
    """All orders that keep together each set that all the given orders keep together."""
    n = len(orders[0])

    def stretches(order):
        return {frozenset(order[i:j]) for i, j in combinations(range(n + 1), 2)}

    common = set.intersection(*map(stretches, orders))
    return {order for order in permutations(range(n)) if common <= stretches(order)}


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

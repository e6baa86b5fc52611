"""Count the directed orders by dynamic programming over the subsets that can be a suffix of one.

Whether a point may stand just before a suffix depends on the suffix's points, and not on their
order (Aracena and Thraves Caro, Definition 6.3). So the orders are the paths from the empty set to
the full one. A subset, or *state*, is a row of 64-bit words with one bit per point, and a *layer*
holds the states of one size.

*Twins* are points that can be exchanged in every order. They are counted in one sequence only, and
the count is multiplied by a factorial.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import accumulate
from math import factorial, prod
from typing import NamedTuple

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.near.constraints import Constraints, set_bits

MERGE_BATCH_WORDS = 1 << 20  # of new states, before those that are equal are merged
BEAM_WIDTH = 1_000


def words_per_state(n: int) -> int:
    """Return how many words a state of n points has."""
    return n // 64 + 1


def _as_words(mask: int, n: int) -> Array:
    return np.frombuffer(mask.to_bytes(8 * words_per_state(n), "little"), "<u8")


def _as_mask(words: Array) -> int:
    return int.from_bytes(words.astype("<u8").tobytes(), "little")


class Layer(NamedTuple):
    """The states of one size, sorted by bit mask, and the number of valid arrangements of each."""

    states: Array
    counts: Array


def _merge_layers(parts: list[Layer]) -> Layer:
    """Join parts of one layer, and add up the counts of equal states."""
    states, counts = (np.concatenate(columns) for columns in zip(*parts, strict=True))
    if len(states) < 2:
        return Layer(states, counts)
    varying = [column for column in states.T if column.min() != column.max()]
    by_mask = np.lexsort(varying or [states[:, 0]])
    is_first = np.zeros(len(states), bool)
    is_first[0] = True
    for column in varying:
        ordered = column[by_mask]
        is_first[1:] |= ordered[1:] != ordered[:-1]
    firsts = np.flatnonzero(is_first)
    return Layer(states[by_mask[firsts]], np.add.reduceat(counts[by_mask], firsts))


def find_twins(constraints: Constraints) -> list[list[int]]:
    """Return the groups of two or more points that can be exchanged in every order."""
    groups = [set(own) for own in constraints.same_side_groups]
    holders: list[set[tuple[int, int]]] = [set() for _ in groups]
    for z, own in enumerate(groups):
        for group in own:
            for x in set_bits(group):
                holders[x].add((z, group))

    def are_twins(x: int, y: int) -> bool:
        both = 1 << x | 1 << y
        exchanged = {group ^ both if group & both else group for group in groups[x]}
        return exchanged == groups[y] and all(z in (x, y) for z, _ in holders[x] ^ holders[y])

    candidates: dict[tuple[int, ...], list[list[int]]] = {}
    for x in range(constraints.n):
        key = constraints.predecessors[x], constraints.successors[x], len(holders[x])
        classes = candidates.setdefault(key, [])
        own_class = next((own for own in classes if are_twins(x, own[0])), None)
        if own_class is None:
            classes.append([x])
        else:
            own_class.append(x)
    return [own for classes in candidates.values() for own in classes if len(own) > 1]


class StateGraph:
    """The states of the dynamic program: the subsets that can be a suffix of a directed order.

    `build` finds all of them, for an exact count. `lower_bound` visits only some.
    """

    def __init__(self, constraints: Constraints) -> None:
        self.n, self._same_side_groups = constraints.n, constraints.same_side_groups
        self._successors = list(constraints.successors)
        self._layers: list[Layer] = []
        self.twins = find_twins(constraints)
        # For each class of twins, the masks of its first 0, 1, 2, ... members.
        self._chains = [[0, *accumulate(1 << x for x in own)] for own in self.twins]
        for own, chain in zip(self.twins, self._chains, strict=True):
            for x, earlier_twins in zip(own, chain, strict=False):
                self._successors[x] |= earlier_twins
        self._symmetries = prod(factorial(len(own)) for own in self.twins)

    def _extensions(self, layer: Layer) -> Iterator[Layer]:
        """Yield, for each point, the states that result from prepending it to those of a layer."""
        states, n = layer.states, self.n
        in_all = _as_mask(np.bitwise_and.reduce(states, axis=0))
        in_some = _as_mask(np.bitwise_or.reduce(states, axis=0))
        varying = in_some & ~in_all

        def matches(rows: Array, mask: int, *, inside: bool) -> Array:
            """Return which of the states `rows` hold all the points of `mask`.

            If `inside` is false, return which hold none of them.
            """
            if mask & (~in_some if inside else in_all):
                return np.zeros(len(rows), bool)
            result, words = np.ones(len(rows), bool), _as_words(mask & varying, n)
            for k in words.nonzero()[0]:
                result &= rows[:, k] & words[k] == (words[k] if inside else 0)
            return result

        for z in set_bits((1 << n) - 1 & ~in_all):
            if self._successors[z] & ~in_some:
                continue
            fits = matches(states, 1 << z, inside=False)
            fits &= matches(states, self._successors[z], inside=True)
            rows, counts = states[fits], layer.counts[fits]
            for group in self._same_side_groups[z]:
                if group & in_some and group & ~in_all:
                    fits = matches(rows, group, inside=True) | matches(rows, group, inside=False)
                    rows, counts = rows[fits], counts[fits]
            yield Layer(rows | _as_words(1 << z, n), counts)

    def _next_layer(self, layer: Layer, max_states: float) -> Layer | None:
        """Return the next layer, or None as soon as it is seen to have too many states."""
        parts, pending = [Layer(layer.states[:0], layer.counts[:0])], 0
        for part in self._extensions(layer) if len(layer.states) else ():
            checkpoint()
            parts.append(part)
            pending += part.states.size
            if pending > MERGE_BATCH_WORDS:
                parts, pending = [_merge_layers(parts)], 0
                if len(parts[0].states) > max_states:
                    return None
        result = _merge_layers(parts)
        return result if len(result.states) <= max_states else None

    def _first_layer(self) -> Layer:
        return Layer(np.zeros((1, words_per_state(self.n)), np.uint64), np.ones(1, np.int64))

    def build(self, max_states: int, advance: Callable[[float], None]) -> bool:
        """Find all the states, and return whether there are at most `max_states`."""
        layers, room = [self._first_layer()], max_states - 1
        for size in range(1, self.n + 1):
            states, counts = layers[-1]
            if int(counts.max(initial=0)) * size >= 2**63:
                counts = counts.astype(object)
            if (layer := self._next_layer(Layer(states, counts), room)) is None:
                return False
            layers.append(layer)
            room -= len(layer.states)
            advance(1)
        self._layers = layers
        return True

    def count_suffixes(self, ending: int) -> int:
        """Return how many arrangements of the points of a bit mask are valid as a suffix."""
        symmetries = 1
        for chain in self._chains:
            count = (ending & chain[-1]).bit_count()
            ending = ending & ~chain[-1] | chain[count]
            symmetries *= factorial(count)
        states, counts = self._layers[ending.bit_count()]
        if states.shape[1] == 1:
            place = int(states[:, 0].searchsorted(np.uint64(ending)))
        else:
            place = bisect_left(states, ending, key=_as_mask)
        is_state = place < len(states) and _as_mask(states[place]) == ending
        return int(counts[place]) * symmetries if is_state else 0

    def lower_bound(self, advance: Callable[[float], None]) -> int:
        """Return a lower bound on the number of directed orders, by beam search.

        Each layer keeps the states with the largest counts. Large counts lose their lowest bits,
        which can only lower the result.
        """
        layer, lost_bits = self._first_layer(), 0
        for _ in range(self.n):
            states, counts = self._next_layer(layer, np.inf) or layer
            kept = np.sort(np.argsort(-counts, kind="stable")[:BEAM_WIDTH])
            shift = max(0, (int(counts.max(initial=0)) * self.n).bit_length() - 62)
            layer, lost_bits = Layer(states[kept], counts[kept] >> shift), lost_bits + shift
            advance(1)
        return int(layer.counts.sum()) * self._symmetries << lost_bits

    def antichain_exceeds(self, max_states: int, solution: Array, order: Array) -> bool:
        """Return whether one antichain shows that there are more than `max_states` states.

        `solution` is a partial order whose linear extensions all fit, and `order` one of those.
        Every subset of an antichain gives another state.
        """
        twin_class = np.arange(self.n)
        for own in self.twins:
            twin_class[own] = own[0]
        waiting = solution.sum(axis=0)
        for point in order:
            if 2 ** len(np.unique(twin_class[waiting == 0])) > max_states:
                return True
            waiting -= solution[point]
            waiting[point] = -1
        return False

"""Count the directed orders by dynamic programming over the sets that can end one.

Whether a point may stand just before a set of points depends on that set, and not on its order
(Aracena and Thraves Caro, Definition 6.3). So the orders are the paths from the empty set to the
full one. A set, or *state*, is a row of 64-bit words with one bit a point, and a *layer* holds the
states of one size.

*Twins* are points that can be exchanged in every order. They are counted in one sequence only,
and the count is multiplied by a factorial.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import accumulate
from math import factorial, prod
from typing import NamedTuple

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.near.constraints import Constraints, members

WORDS_AT_ONCE = 1 << 20  # of new states, before those that are equal are merged
BEAM_WIDTH = 1_000


def words_of(n: int) -> int:
    """Return how many words a state of n points has."""
    return n // 64 + 1


def _as_words(mask: int, n: int) -> Array:
    return np.frombuffer(mask.to_bytes(8 * words_of(n), "little"), "<u8")


def _as_mask(words: Array) -> int:
    return int.from_bytes(words.astype("<u8").tobytes(), "little")


class Layer(NamedTuple):
    """States in the order of their bit masks, and the number of ways to arrange each."""

    states: Array
    ways: Array


def _merged(parts: list[Layer]) -> Layer:
    states, ways = (np.concatenate(columns) for columns in zip(*parts, strict=True))
    if len(states) < 2:
        return Layer(states, ways)
    varying = [column for column in states.T if column.min() != column.max()]
    by_mask = np.lexsort(varying or [states[:, 0]])
    is_first = np.zeros(len(states), bool)
    is_first[0] = True
    for column in varying:
        ordered = column[by_mask]
        is_first[1:] |= ordered[1:] != ordered[:-1]
    firsts = np.flatnonzero(is_first)
    return Layer(states[by_mask[firsts]], np.add.reduceat(ways[by_mask], firsts))


def find_twins(constraints: Constraints) -> list[list[int]]:
    """Return the classes of two twins or more."""
    groups = [set(own) for own in constraints.same_side]
    holders: list[set[tuple[int, int]]] = [set() for _ in groups]
    for z, own in enumerate(groups):
        for group in own:
            for x in members(group):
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
    """The states of some constraints. `build` finds them all, and `lower_bound` only some."""

    def __init__(self, constraints: Constraints) -> None:
        self.n, self._same_side = constraints.n, constraints.same_side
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
        """Yield, for each point, the states that result from putting it before those of a layer."""
        states, n = layer.states, self.n
        in_all = _as_mask(np.bitwise_and.reduce(states, axis=0))
        in_some = _as_mask(np.bitwise_or.reduce(states, axis=0))
        varying = in_some & ~in_all

        def agree(rows: Array, mask: int, *, inside: bool) -> Array:
            """Return which of these states have all the points of a mask, or none of them."""
            if mask & (~in_some if inside else in_all):
                return np.zeros(len(rows), bool)
            result, words = np.ones(len(rows), bool), _as_words(mask & varying, n)
            for k in words.nonzero()[0]:
                result &= rows[:, k] & words[k] == (words[k] if inside else 0)
            return result

        for z in members((1 << n) - 1 & ~in_all):
            if self._successors[z] & ~in_some:
                continue
            fits = agree(states, 1 << z, inside=False)
            fits &= agree(states, self._successors[z], inside=True)
            rows, ways = states[fits], layer.ways[fits]
            for group in self._same_side[z]:
                if group & in_some and group & ~in_all:
                    fits = agree(rows, group, inside=True) | agree(rows, group, inside=False)
                    rows, ways = rows[fits], ways[fits]
            yield Layer(rows | _as_words(1 << z, n), ways)

    def _next_layer(self, layer: Layer, most_states: float) -> Layer | None:
        """Return the next layer, or None as soon as it is seen to have too many states."""
        parts, pending = [Layer(layer.states[:0], layer.ways[:0])], 0
        for part in self._extensions(layer) if len(layer.states) else ():
            checkpoint()
            parts.append(part)
            pending += part.states.size
            if pending > WORDS_AT_ONCE:
                parts, pending = [_merged(parts)], 0
                if len(parts[0].states) > most_states:
                    return None
        result = _merged(parts)
        return result if len(result.states) <= most_states else None

    def _first_layer(self) -> Layer:
        return Layer(np.zeros((1, words_of(self.n)), np.uint64), np.ones(1, np.int64))

    def build(self, max_states: int, advance: Callable[[float], None]) -> bool:
        """Find all the states, and return whether there are at most `max_states`."""
        layers, room = [self._first_layer()], max_states - 1
        for size in range(1, self.n + 1):
            states, ways = layers[-1]
            if int(ways.max(initial=0)) * size >= 2**63:
                ways = ways.astype(object)
            if (layer := self._next_layer(Layer(states, ways), room)) is None:
                return False
            layers.append(layer)
            room -= len(layer.states)
            advance(1)
        self._layers = layers
        return True

    def arrangements(self, ending: int) -> int:
        """Return in how many ways the points of a bit mask can end a directed order."""
        symmetries = 1
        for chain in self._chains:
            count = (ending & chain[-1]).bit_count()
            ending = ending & ~chain[-1] | chain[count]
            symmetries *= factorial(count)
        states, ways = self._layers[ending.bit_count()]
        if states.shape[1] == 1:
            place = int(states[:, 0].searchsorted(np.uint64(ending)))
        else:
            place = bisect_left(states, ending, key=_as_mask)
        is_state = place < len(states) and _as_mask(states[place]) == ending
        return int(ways[place]) * symmetries if is_state else 0

    def lower_bound(self, advance: Callable[[float], None]) -> int:
        """Count the orders that a beam search keeps: those through the states with the most ways.

        Large numbers lose their lowest bits, which can only lower the result.
        """
        layer, lost_bits = self._first_layer(), 0
        for _ in range(self.n):
            states, ways = self._next_layer(layer, np.inf) or layer
            kept = np.sort(np.argsort(-ways, kind="stable")[:BEAM_WIDTH])
            shift = max(0, (int(ways.max(initial=0)) * self.n).bit_length() - 62)
            layer, lost_bits = Layer(states[kept], ways[kept] >> shift), lost_bits + shift
            advance(1)
        return int(layer.ways.sum()) * self._symmetries << lost_bits

    def is_surely_over(self, max_states: int, solution: Array, order: Array) -> bool:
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

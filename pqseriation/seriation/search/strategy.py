"""Find the best allowed order: by an exact method where one is feasible, else by local search."""

from pqseriation._types import Array
from pqseriation.seriation.search.in_tree import TreeSearch
from pqseriation.seriation.search.kicks import iterated_local_search
from pqseriation.seriation.search.objective import Search, SearchSettings
from pqseriation.seriation.search.rules import OrderConstraints
from pqseriation.tree.orders import listing
from pqseriation.tree.orders.counting import count_orders
from pqseriation.tree.orders.nearest import nearest_order
from pqseriation.tree.shape import Shape

# All the orders of a tree are scored if that stays within both of these limits.
MAX_ENUMERATED_ORDERS = 2_000
MAX_ENUMERATED_ENTRIES = 2e7


def _best_by_enumeration(objective: Search, rules: OrderConstraints, shape: Shape) -> Array | None:
    """Score every order of the tree and return the best, or None if there are too many."""
    count = count_orders(shape.degree, shape.is_q)
    if count > max(2, min(MAX_ENUMERATED_ORDERS, MAX_ENUMERATED_ENTRIES // shape.n**2)):
        return None
    orders = next(listing.batches(shape, range(count), False, count))
    best: Array = min(filter(rules.known.allows, orders), key=objective.cost)
    return best


def best_order(
    objective: Search, rules: OrderConstraints, run: SearchSettings
) -> tuple[Array, bool]:
    """Return an allowed order, of which there must be one, and whether it is proved the best."""
    known, shape = rules.known, rules.shape
    if objective.n <= objective.MOST_EXACT:
        return objective.exact(rules.forbidden_steps()), True
    if shape is None and not len(known.pairs):
        return known.oriented(objective.search(run)), False

    start = None
    if shape is not None:
        if (listed := _best_by_enumeration(objective, rules, shape)) is not None:
            return listed, True
        start = objective.best_within(shape, run.part(0.5))
    if start is None:
        start = objective.search(run.part(0.5))
    elif allowed := [order for order in (start, start[::-1]) if known.allows(order)]:
        return allowed[0], True
    ways = [way if shape is None else nearest_order(shape, way) for way in (start, start[::-1])]
    order = min(map(rules.repair, ways), key=objective.cost)
    if not run.effort:
        return order, False
    state = objective.local_search_state(order, run.effort)
    if shape is None:
        iterated_local_search(state, rules.limits(), run.part(0.5), known)
        return state.order, False
    TreeSearch(state, shape, rules, run.part(0.4)).improve()
    polished = objective.polished(shape, state.order, run.part(0.1))
    return next(filter(known.allows, (polished, polished[::-1], state.order))), False

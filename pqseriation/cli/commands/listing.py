"""`count`, `orders` and `sample`."""

import sys
from argparse import Namespace
from collections.abc import Hashable, Iterable, Iterator
from itertools import islice

import numpy as np

from pqseriation._runtime.progress import progress_bar
from pqseriation._runtime.streams import STANDARD_OUTPUT, emit, to_json
from pqseriation.cli.answers import Answer
from pqseriation.cli.output import Status, report
from pqseriation.errors import BudgetError, InputError, message_of
from pqseriation.io.writing import csv_cell
from pqseriation.tree import all_digits, short_number

MAX_LISTED_BY_DEFAULT = 1_000_000
LABELS_PER_WRITE, BYTES_PER_WRITE = 20_000, 1 << 17
PAD = b"\xff"

Order = tuple[Hashable, ...]
Lines = Iterator[tuple[str, int]]  # whole lines of orders, and how many they are


def count(args: Namespace) -> Status:
    """Print the bare number of orders."""
    answer = Answer(args)
    digits = all_digits(answer.count(args.up_to_reversal))
    report(args, digits, {"count": digits})
    return answer.finish()


def orders(args: Namespace) -> Status:
    """List the orders, and write each batch as soon as it is made."""
    answer = Answer(args)
    args.up_to_reversal |= _first_fixes_direction(answer)
    is_bounded = args.limit is not None or args.all
    total = _count_for_listing(answer, is_bounded=is_bounded)
    listed = None if total is None else max(0, total - args.start)
    if not is_bounded and total and listed and listed > MAX_LISTED_BY_DEFAULT:
        how_many = f"{total:,}" if total < 10**30 else f"about {short_number(total)}"
        raise answer.input.source.error(
            f"there are {how_many} orders, and over a million are listed only on request: "
            "say --limit N or --all, or draw some at random with `sample`"
        )
    stop = None if args.limit is None else args.start + args.limit
    if args.limit is not None:
        listed = args.limit if listed is None else min(listed, args.limit)
    found = _oriented(answer, answer.orders(args.start, stop, args.up_to_reversal))
    lines = _format_orders_in_batches(answer, args.start, stop) or _format_orders(answer, found)
    emit(_output_chunks(args, lines, total, listed), args.output)
    return answer.finish()


def _count_for_listing(answer: Answer, *, is_bounded: bool) -> int | None:
    """Return the number of orders, or None if it is costly to find and the listing can do without.

    With a slack or with gaps, counting takes a search. If the listing `is_bounded`, that search is
    skipped, except that JSON output with a slack gets the count if it is within the budget.
    """
    args = answer.input.args
    if is_bounded and answer.near is not None:
        return answer.count_within_budget(args.up_to_reversal) if args.json else None
    if is_bounded and answer.has_gaps:
        return None
    try:
        return answer.count(args.up_to_reversal)
    except BudgetError as error:
        raise InputError(message_of(error) + "; --limit N lists some without counting") from None


def sample(args: Namespace) -> Status:
    """Draw orders independently, each with the same chance."""
    answer = Answer(args)
    answer.require_tree()
    rng = np.random.default_rng(args.seed)
    draws = (answer.sample(rng) for _ in range(args.number))
    lines = _format_orders(answer, _oriented(answer, draws if answer.exists else ()))
    emit(
        _output_chunks(args, lines, answer.count(_first_fixes_direction(answer)), args.number),
        args.output,
    )
    return answer.finish()


def _first_fixes_direction(answer: Answer) -> bool:
    """Whether --first leaves only one of each order and its reverse. On a circle it does not."""
    return answer.input.args.first is not None and not answer.head


def _oriented(answer: Answer, found: Iterable[Order]) -> Iterator[Order]:
    """Reverse each order if need be so that --first is in its first half, or rotate its circle.

    If that row is exactly in the middle, the end that comes first in the file goes first.
    """
    if answer.input.args.first is None:
        return iter(found)
    first, position = answer.first(), {leaf: i for i, leaf in enumerate(answer.leaves)}

    def orient(order: Order) -> Order:
        place = order.index(first)
        if answer.head:
            return order[place:] + order[:place]
        place_from_end = len(order) - 1 - place
        if place == place_from_end:
            return order[::-1] if position[order[0]] > position[order[-1]] else order
        return order[::-1] if place > place_from_end else order

    return map(orient, found)


def _formatted_labels(answer: Answer) -> dict[Hashable, str]:
    spell = to_json if answer.input.args.json else csv_cell
    return {leaf: spell(leaf) for leaf in answer.leaves}


def _format_orders(answer: Answer, found: Iterator[Order]) -> Lines:
    """Yield the orders as text, in batches of lines, each with its number of lines."""
    spelling, size = (
        _formatted_labels(answer).__getitem__,
        LABELS_PER_WRITE // (len(answer.leaves) + 1) + 1,
    )
    separator = answer.input.args.separator
    while lines := [separator.join(map(spelling, order)) + "\n" for order in islice(found, size)]:
        yield "".join(lines), len(lines)


def _format_orders_in_batches(answer: Answer, start: int, stop: int | None) -> Lines | None:
    """Format a tree's orders by a lookup table of bytes, or return None if that does not apply.

    This fast path pads each label to the width of the longest, with a byte that UTF-8 never has.
    """
    tree = answer.tree
    if tree is None or answer.head or not tree.leaves or answer.input.args.first is not None:
        return None
    spellings, separator = _formatted_labels(answer), answer.input.args.separator
    cells = [
        (spellings[leaf] + separator).encode(errors="backslashreplace") for leaf in tree.leaves
    ]
    width, length = max(map(len, cells)), sum(map(len, cells))
    if width * len(cells) > 4 * length:
        return None
    table = np.frombuffer(b"".join(cell.rjust(width, PAD) for cell in cells), f"V{width}")
    halved = answer.input.args.up_to_reversal

    def lines() -> Lines:
        size = BYTES_PER_WRITE // length + 1
        for batch in tree.order_batches(size, start=start, stop=stop, up_to_reversal=halved):
            padded = table.take(batch, mode="wrap").view(np.uint8)
            padded[:, -1] = ord("\n")
            data = padded.tobytes()
            yield (
                (data if width * len(cells) == length else data.translate(None, PAD)).decode(),
                len(batch),
            )

    return lines()


def _output_chunks(
    args: Namespace, lines: Lines, total: int | None, listed: int | None
) -> Iterator[str]:
    """Yield the output in pieces, as CSV or as one JSON object, and show its progress."""
    on_screen = args.output in (None, STANDARD_OUTPUT) and sys.stdout.isatty()
    lead = "\n"
    if args.json:
        yield f'{{"count": {to_json(None if total is None else all_digits(total))}, "orders": ['
    length = listed if listed is not None and listed < 10**15 else None
    with progress_bar("orders", length, unit="order", show=False if on_screen else None) as advance:
        for text, number in lines:
            yield f"{lead}[" + text[:-1].replace("\n", "],\n[") + "]" if args.json else text
            lead = ",\n"
            advance(number)
    if args.json:
        yield "\n]}\n"

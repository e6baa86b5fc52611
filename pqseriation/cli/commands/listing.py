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
from pqseriation.tree import short_number, whole_number

MOST_UNASKED = 1_000_000
LABELS_A_WRITE, BYTES_A_WRITE = 20_000, 1 << 17
PAD = b"\xff"

Order = tuple[Hashable, ...]
Lines = Iterator[tuple[str, int]]  # whole lines of orders, and how many they are


def count(args: Namespace) -> Status:
    """Print the bare number of orders."""
    answer = Answer(args)
    digits = whole_number(answer.count(args.up_to_reversal))
    report(args, digits, {"count": digits})
    return answer.finish()


def orders(args: Namespace) -> Status:
    """List the orders as they come."""
    answer = Answer(args)
    args.up_to_reversal |= _halves(answer)
    is_bounded = args.limit is not None or args.all
    total = _total(answer, is_bounded=is_bounded)
    listed = None if total is None else max(0, total - args.start)
    if not is_bounded and total and listed and listed > MOST_UNASKED:
        how_many = f"{total:,}" if total < 10**30 else f"about {short_number(total)}"
        raise answer.input.source.error(
            f"there are {how_many} orders, and over a million are listed only on request: "
            "say --limit N or --all, or draw some at random with `sample`"
        )
    stop = None if args.limit is None else args.start + args.limit
    if args.limit is not None:
        listed = args.limit if listed is None else min(listed, args.limit)
    found = _turned(answer, answer.orders(args.start, stop, args.up_to_reversal))
    lines = _by_lookup(answer, args.start, stop) or _spelt(answer, found)
    emit(_written(args, lines, total, listed), args.output)
    return answer.finish()


def _total(answer: Answer, *, is_bounded: bool) -> int | None:
    """Count the orders for a listing, unless that is a search of its own and is not needed."""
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
    answer.need_tree()
    rng = np.random.default_rng(args.seed)
    draws = (answer.sample(rng) for _ in range(args.number))
    lines = _spelt(answer, _turned(answer, draws if answer.exists else ()))
    emit(_written(args, lines, answer.count(_halves(answer)), args.number), args.output)
    return answer.finish()


def _halves(answer: Answer) -> bool:
    """Whether --first leaves only one of each order and its reverse. On a circle it does not."""
    return answer.input.args.first is not None and not answer.head


def _turned(answer: Answer, found: Iterable[Order]) -> Iterator[Order]:
    """Turn each order so that --first is in its early half, or starts its circle.

    Where that row stands in the very middle, the end that the file has first goes first.
    """
    if answer.input.args.first is None:
        return iter(found)
    first, position = answer.first(), {leaf: i for i, leaf in enumerate(answer.leaves)}

    def turn(order: Order) -> Order:
        place = order.index(first)
        if answer.head:
            return order[place:] + order[:place]
        lateness = 2 * place + 1 - len(order) or position[order[0]] - position[order[-1]]
        return order[::-1] if lateness > 0 else order

    return map(turn, found)


def _spellings(answer: Answer) -> dict[Hashable, str]:
    spell = to_json if answer.input.args.json else csv_cell
    return {leaf: spell(leaf) for leaf in answer.leaves}


def _spelt(answer: Answer, found: Iterator[Order]) -> Lines:
    spelling, size = _spellings(answer).__getitem__, LABELS_A_WRITE // (len(answer.leaves) + 1) + 1
    separator = answer.input.args.separator
    while lines := [separator.join(map(spelling, order)) + "\n" for order in islice(found, size)]:
        yield "".join(lines), len(lines)


def _by_lookup(answer: Answer, start: int, stop: int | None) -> Lines | None:
    """Spell whole batches of a tree's orders from a table of bytes, if the labels suit one.

    Each label is padded to the width of the longest, with a byte that UTF-8 never has.
    """
    tree = answer.tree
    if tree is None or answer.head or not tree.leaves or answer.input.args.first is not None:
        return None
    spellings, separator = _spellings(answer), answer.input.args.separator
    cells = [
        (spellings[leaf] + separator).encode(errors="backslashreplace") for leaf in tree.leaves
    ]
    width, length = max(map(len, cells)), sum(map(len, cells))
    if width * len(cells) > 4 * length:
        return None
    table = np.frombuffer(b"".join(cell.rjust(width, PAD) for cell in cells), f"V{width}")
    halved = answer.input.args.up_to_reversal

    def lines() -> Lines:
        size = BYTES_A_WRITE // length + 1
        for batch in tree.order_batches(size, start=start, stop=stop, up_to_reversal=halved):
            padded = table.take(batch, mode="wrap").view(np.uint8)
            padded[:, -1] = ord("\n")
            data = padded.tobytes()
            yield (
                (data if width * len(cells) == length else data.translate(None, PAD)).decode(),
                len(batch),
            )

    return lines()


def _written(args: Namespace, lines: Lines, total: int | None, listed: int | None) -> Iterator[str]:
    """Yield the orders as CSV, or as one JSON object, in pieces that are worth a write each."""
    on_screen = args.output in (None, STANDARD_OUTPUT) and sys.stdout.isatty()
    lead = "\n"
    if args.json:
        yield f'{{"count": {to_json(None if total is None else whole_number(total))}, "orders": ['
    length = listed if listed is not None and listed < 10**15 else None
    with progress_bar("orders", length, unit="order", show=False if on_screen else None) as advance:
        for text, number in lines:
            yield f"{lead}[" + text[:-1].replace("\n", "],\n[") + "]" if args.json else text
            lead = ",\n"
            advance(number)
    if args.json:
        yield "\n]}\n"

"""`Answer`: the orders that fit FILE, whichever part of the library found them."""

import shlex
from argparse import Namespace
from collections.abc import Hashable, Iterator, Sequence
from itertools import islice
from sys import maxsize
from typing import Any

import numpy as np

import pqseriation as pq
from pqseriation._runtime.messages import counted
from pqseriation.cli.flags.common import non_negative_int
from pqseriation.cli.inputs import Input
from pqseriation.cli.output import Status, csv_line, tell
from pqseriation.errors import BudgetError, message_of
from pqseriation.io.text.cells import as_label
from pqseriation.tree import PCTree, PQTree
from pqseriation.tree.positional import cut_at_least_leaf

MAX_DENSE_POINTS = 2000  # points; for more, the objective that is suggested keeps them sparse
MAX_SLACK_POINTS = 5000  # points that `near_orders` takes


class Answer:
    """The orders of a matrix, of a matrix with gaps, of sets, or of a saved tree.

    Attributes
    ----------
    result
        What the library returned, or None for a saved tree.
    near
        The `NearOrders`, with --slack or with --most on a matrix.
    tree
        The PQ-tree of exactly these orders. It is None if there are none, if `near` is set, or if
        the matrix has gaps.
    head
        The leaf with which every circular order begins, in a tuple; `tree` holds the other leaves.
    ring
        The PC-tree of the circular orders of a matrix or of a saved tree. Sets have none here.
    """

    def __init__(self, args: Namespace) -> None:
        self.input = given = Input(args)
        self.has_gaps = False
        self.head: tuple[Hashable, ...] = ()
        self.result: Any = None
        self.near: pq.NearOrders | None = None
        self.tree: PQTree | None = None
        self.ring: PCTree | None = None
        self.leaves: Sequence[Hashable]
        if given.saved_tree is not None:
            self.leaves = given.saved_tree.leaves
            self._store_tree(given.saved_tree)
        elif given.c1p is not None:
            self._order_sets(args)
        else:
            self._order_points(args)
        self.exists = self.tree is not None or bool(self.result)
        self.status = Status.YES if self.exists else Status.NO

    def _store_tree(self, tree: PQTree | PCTree | None) -> None:
        """Set `tree`. A PC-tree is kept as `ring`, and cut into `head` and a PQ-tree."""
        if isinstance(tree, PCTree):
            self.ring, (self.head, self.tree) = tree, cut_at_least_leaf(tree)
        else:
            self.tree = tree

    def _order_sets(self, args: Namespace) -> None:
        by_rows = self.input.c1p == "rows"  # the library orders columns
        table = self.input.table(transposed=by_rows)
        if args.most and self.input.has_ballots and args.without != "items":
            self._drop_voters(table)
        elif args.most:
            self._drop_from_sets(table, by_rows=by_rows)
        else:
            with self.input.locating_errors(transposed=by_rows):
                self.result = pq.consecutive_ones(table, circular=args.circular)
        self.tree = self.result.tree
        self.leaves = self.result.tree.leaves if args.most else self.result.leaves
        self.head = self.result.leaves[:1] if args.circular else ()

    def _report_dropped(self, noun: str, total: int, lost: int | None = None) -> None:
        """Print a note on what --most dropped, out of `total` things called `noun`.

        `lost`, if given, is printed as the number dropped. It is needed for ballots, since one
        ballot may stand for many voters.
        """
        found = self.result
        if not found.dropped:
            tell(f"no {noun} had to be dropped", "note")
            return
        of_all = f"{total:,} entries" if noun == "entry" else counted(total, noun)
        best = "least weight" if self.input.args.weights else "fewest"
        proof = f"the {best} {'possible' if found.optimal else 'found'}"
        tell(
            f"dropped {lost or len(found.dropped):,} of {of_all}, {proof}: {self.dropped_names()}",
            "note",
        )
        self.input.tell_notes(found.notes)

    def dropped_names(self) -> str:
        """Return the names of what --most has dropped, as a line of CSV."""
        names = self.result.dropped_labels
        return csv_line(
            [f"{a} to {b}" for a, b in names] if self.result.drop == "entries" else names
        )

    def _drop_from_sets(self, table: pq.Matrix, *, by_rows: bool) -> None:
        drop: Any = self.input.args.without or "sets"
        side = 1 if drop == "items" else 0
        total = table.values.shape[side]
        weights = self.input.weights((table.labels, table.columns)[side], total)
        with self.input.locating_errors(transposed=by_rows):
            self.result = pq.most_consecutive(table, drop=drop, weights=weights)
        nouns = ("set", "member") if self.input.reading.format == "sets" else ("row", "column")
        if by_rows:
            nouns = nouns[1], nouns[0]
        self._report_dropped("candidate" if self.input.has_ballots else nouns[side], total)

    def _drop_voters(self, table: pq.Matrix) -> None:
        if self.input.args.weights:
            raise self.input.source.error("--weights does not apply to voters, who count once each")
        ballots = table.left_out["ballot"]
        voters = {ballots[name]: int(count) for name, count in table.left_out["voters"].items()}
        self.result = pq.most_consecutive(table, groups=ballots, weights=voters)
        lost = sum(voters[ballot] for ballot in self.result.dropped_labels)
        self._report_dropped("voter", sum(voters.values()), lost)

    def _drop_from_matrix(self) -> None:
        args, n = self.input.args, len(self.leaves)
        slack: Any = _parse_slack(args.slack or "0")
        drop: Any = args.without or "points"
        self.result = pq.most_robinson(self.input.proximity, drop=drop, slack=slack)
        self.near = self.result.rest
        self.leaves = [self.leaves[k] for k in np.sort(self.result.order)]
        if drop == "points":
            self._report_dropped("point", n)
        else:
            self._report_dropped("entry", n * (n - 1) // 2)

    def _order_points(self, args: Namespace) -> None:
        proximity = self.input.proximity
        self.leaves = proximity.leaves
        self.has_gaps = has_gaps(self.input)
        if self.has_gaps and args.circular:
            raise self.input.source.error("--circular needs every entry, and this matrix has gaps")
        with self.input.locating_errors():
            if args.most:
                self._drop_from_matrix()
            elif args.slack:
                self.result = self.near = pq.near_orders(
                    proximity, _parse_slack(args.slack), max_states=args.max_states
                )
                if args.slack == "least":
                    self.input.tell_notes(self.near.notes)
            elif self.has_gaps:
                self.result = pq.recognize_incomplete(proximity, max_states=args.max_states)
            else:
                method: Any = args.method or "auto"
                self.result = pq.recognize(proximity, circular=args.circular, method=method)
                self._store_tree(self.result.tree)

    def count(self, up_to_reversal: bool = False) -> int:
        """Return the number of orders."""
        if self.tree is not None:
            return self.tree.count(up_to_reversal)
        return int((self.near or self.result).count(up_to_reversal)) if self.exists else 0

    def count_within_budget(self, up_to_reversal: bool = False) -> int | None:
        """Return the number of orders, or else None, with a note that says why."""
        try:
            return self.count(up_to_reversal)
        except BudgetError as error:
            tell("the orders were not counted: " + message_of(error), "note")
            return None

    def sample(self, rng: np.random.Generator) -> tuple[Hashable, ...]:
        """Return one of the orders, each with the same chance."""
        source: Any = self.near if self.tree is None else self.tree
        return (*self.head, *source.sample(rng))

    def orders(
        self, start: int = 0, stop: int | None = None, up_to_reversal: bool = False
    ) -> Iterator[tuple[Hashable, ...]]:
        """Return an iterator over the orders whose ranks run from `start` up to `stop`."""
        if self.tree is not None:
            return map(self.head.__add__, self.tree.orders(start, stop, up_to_reversal))
        if self.near is not None:
            return self.near.orders(start, stop, up_to_reversal)
        if not self.exists:
            return iter(())
        orders = self.result.orders(up_to_reversal=up_to_reversal)
        return islice(orders, min(start, maxsize), None if stop is None else min(stop, maxsize))

    def first(self) -> Hashable | None:
        """Return the leaf that --first names, as the command prints it."""
        name = self.input.args.first
        if name is None:
            return None
        for leaf in self.leaves:
            if str(leaf) in (name, as_label(name)):
                return leaf
        raise self.input.source.error(f"--first names {name!r:.60}, which is not one of the rows")

    def require_tree(self) -> None:
        """Refuse a matrix with gaps, for a subcommand that works on the tree."""
        if self.has_gaps and self.near is None:
            raise self.input.source.error(
                f"the orders of a matrix with gaps need not form a PQ-tree, which "
                f"{self.input.args.command} needs; check, count, orders, seriate, embed and "
                f"draw --matrix take it, and so does {self.input.args.command} with --slack 0"
            )

    def finish(self) -> Status:
        """Return the exit status. If no order fits, first say so and suggest what to run next."""
        if not self.exists:
            tell(no_order_advice(self.input, with_gaps=self.has_gaps))
        return self.status


def _parse_slack(text: str) -> float | None:
    if text == "least":
        return None
    return non_negative_int(text) if text.isdecimal() else float(text)


def has_gaps(given: Input) -> bool:
    """Whether --missing was given, and the matrix does have unknown entries."""
    return bool(given.args.missing) and given.proximity.has_gaps()


def no_order_advice(given: Input, *, with_gaps: bool = False) -> str:
    """Return the message that no order fits, with the commands to try next."""
    args = given.args
    flags = given.reading_flags()
    command = "check" if args.command == "trace" else args.command
    same = flags + (["--measure", args.measure] if args.measure else [])
    same += ["--scale", args.scale] if args.scale else []
    same += ["--missing"] if with_gaps or (args.missing and args.measure) else []
    same += ["--transpose"] if args.transpose or given.c1p == "columns" else []
    steps = []
    if not (given.c1p or args.circular) and given.proximity.n <= MAX_SLACK_POINTS:
        steps.append(("For the orders that nearly fit", [command, *same, "--slack", "least"]))
    if not given.c1p and args.circular:
        same += ["--circular"]
    elif not given.c1p and given.proximity.is_sparse and given.proximity.n > MAX_DENSE_POINTS:
        same += ["--objective", "2-sum"]
    if given.c1p and not args.circular:
        purpose = "For the order in which the sets fall into the fewest unbroken stretches"
        steps.append((purpose, ["seriate", *same, "--objective", "blocks"]))
        flags += ["--c1p", given.c1p, *(["--presence"] if args.presence else []), "--most"]
        what = "voters" if given.has_ballots else "sets"
        purpose = f"To drop as few {what} as leave an order that fits the rest"
        steps.append((purpose, [command, *flags]))
    else:
        steps.append(("For the best order that can be found", ["seriate", *same]))
    if args.slack:
        verdict = f"within the slack {args.slack}"
    elif with_gaps:
        verdict = "the known entries"
    else:
        verdict = "exactly" if args.command == "check" else "exactly; `check` shows why"
    advice = (f"{purpose}, run:\n  pqseriation {shlex.join(words)}" for purpose, words in steps)
    return f"No order fits {verdict}. " + "\n".join(advice)

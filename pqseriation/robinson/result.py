"""The answer of `recognize`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from pqseriation._runtime.forks import cached_property
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.matrix import Proximity
from pqseriation.ordering import Ordering
from pqseriation.robinson.outcome import Outcome
from pqseriation.tree import PCTree, all_digits, frontier_positions
from pqseriation.tree.orders.counting import orders_text
from pqseriation.views import View

if TYPE_CHECKING:
    from pqseriation.robinson.methods.circular import Balls
    from pqseriation.robinson.proofs.arcs import CircularCertificate
    from pqseriation.robinson.proofs.certificate import Certificate


class Recognition(Ordering):
    """The result of `recognize`: all the compatible orders, or a proof that there is none.

    Attributes
    ----------
    is_robinsonian : bool
        Whether a compatible order exists. This is also `bool(result)`.
    tree : PQTree or PCTree or None
        The tree of all compatible orders. Its leaves are the labels, or else the positions.
        Reducing it narrows `count` and `orders` too.
    order : ndarray or None
        The first of those orders, as positions.
    ordered_labels : list or None
        The same order, as labels.
    certificate : Certificate or CircularCertificate or None
        The proof that no order is compatible. It is computed on first use, from the matrix, which
        must not have been changed since.
    circular : bool
        Whether circular orders were asked for.
    kind : {"dissimilarity", "similarity"}
        How the values were read.
    method : str
        The method that was asked for.
    pivot_pairs : int or None
        How many pairs of pivots the method "irri" or "irri-exhaustive" used.
    sweeps : int or None
        How many sweeps the method "sfs" made.
    confirmed_by : str or None
        The exact method that decided, if the order from the method "spectral" did not fit.
    """

    circular = False

    def __init__(self, proximity: Proximity, method: str, outcome: Outcome) -> None:
        self._proximity = proximity
        self._obstruction = outcome.obstruction
        self.kind = proximity.kind
        self.method = method
        self.tree = outcome.tree
        self.is_robinsonian = outcome.tree is not None
        self.pivot_pairs = outcome.pivot_pairs
        self.sweeps = outcome.sweeps
        self.confirmed_by = outcome.confirmed_by

    def __bool__(self) -> bool:
        return self.is_robinsonian

    @property
    def order(self) -> Array | None:  # type: ignore[override]
        """The first of `orders`, as an integer array of positions, or None."""
        return None if self.tree is None else frontier_positions(self.tree)

    @property
    def ordered_labels(self) -> list[Any] | None:  # type: ignore[override]
        """The same order as a list of labels (of positions, if there are no labels), or None."""
        return None if self.tree is None else list(self.tree.frontier())

    def apply(self, data: Any) -> Any:
        """Return data rearranged into the first compatible order.

        Parameters
        ----------
        data : array_like or DataFrame or Matrix
            Anything that `Ordering.apply` takes, with a row for each point.

        Returns
        -------
        array_like or DataFrame or Matrix
            The rearranged data. The argument is not changed.

        Raises
        ------
        InputError
            If no order is compatible, or the data do not match the points.
        """
        if self.tree is None:
            raise InputError("no order fits, so none can be applied; pq.seriate finds a good one")
        return super().apply(data)

    def _view(self, plain: View, level: float | None) -> View:
        return plain._replace(tree=self.tree, certificate=self.certificate)

    def _remarks(self) -> list[str]:
        return [] if self else ["No order fits exactly; pq.seriate finds the nearest."]

    def _facts(self) -> dict[str, Any]:
        facts: dict[str, Any] = {"robinsonian": self.is_robinsonian, "kind": self.kind}
        for name in ("pivot_pairs", "sweeps", "confirmed_by"):
            if getattr(self, name) is not None:
                facts[name] = getattr(self, name)
        facts |= {"n": self._proximity.n, "count": all_digits(self.count()), "certificate": None}
        if (proof := self.certificate) is not None:
            facts["certificate"] = self._certificate_as_labels(proof) | {"explanation": str(proof)}
        return facts

    def _certificate_as_labels(self, proof: Any) -> dict[str, Any]:
        triple, *paths = map(self._proximity.labelled, (proof.triple, *proof.paths))
        return {"triple": triple, "paths": paths}

    def count(self, up_to_reversal: bool = False) -> int:
        """Return the exact number of compatible orders.

        Parameters
        ----------
        up_to_reversal : bool, default False
            Whether an order and its reverse count as one.

        Returns
        -------
        int
            The number, which is 0 if the matrix is not Robinsonian.
        """
        return 0 if self.tree is None else self.tree.count(up_to_reversal=up_to_reversal)

    def orders(
        self, start: int = 0, stop: int | None = None, up_to_reversal: bool = False
    ) -> Iterator[tuple[Any, ...]]:
        """Iterate over the compatible orders, or over a range of them.

        Parameters
        ----------
        start : int, default 0
            The index of the first order, counting from 0. The orders before it are not generated.
        stop : int, optional
            The index at which to stop, which is not included. By default, all orders follow.
        up_to_reversal : bool, default False
            Whether an order and its reverse count as one.

        Returns
        -------
        iterator of tuple
            The orders as tuples of labels, or of positions if there are no labels.
        """
        if self.tree is None:
            return iter(())
        return self.tree.orders(start, stop, up_to_reversal=up_to_reversal)

    @cached_property
    def certificate(self) -> Certificate | None:
        """The proof that no order is compatible, or None if one is.

        It is computed on first use, from the matrix, which must not have been changed since.
        """
        from pqseriation.robinson.proofs.asteroidal import find_certificate

        return None if self.is_robinsonian else find_certificate(self._proximity, self._obstruction)

    def __repr__(self) -> str:
        what = f"{self.kind} of {self._proximity.n:,} points"
        name = "Robinsonian on a circle" if self.circular else "Robinsonian"
        if not self:
            near = "" if self.circular else "pq.near_orders gives the orders that nearly fit, "
            return (
                f"<Not {name}: {what}; .certificate has the proof, {near}and pq.seriate finds the "
                "nearest order>"
            )
        return f"<{name}: {what}, {orders_text(self.count())}>"


class CircularRecognition(Recognition):
    """The answer of `recognize(matrix, circular=True)`."""

    circular = True
    tree: PCTree | None  # type: ignore[assignment]

    def __init__(
        self, proximity: Proximity, method: str, tree: PCTree | None, imposed: list[Balls]
    ) -> None:
        super().__init__(proximity, method, Outcome(None))
        self.tree, self.is_robinsonian = tree, tree is not None
        self._imposed = [] if self else imposed

    @cached_property
    def certificate(self) -> CircularCertificate | None:  # type: ignore[override]
        """Balls that cannot all be arcs, or None. The matrix must not have been changed."""
        from pqseriation.robinson.proofs.arcs import find_certificate

        return None if self else find_certificate(self._proximity, self._imposed)

    def _facts(self) -> dict[str, Any]:
        return {"circular": True} | super()._facts()

    def _certificate_as_labels(self, proof: Any) -> dict[str, Any]:
        points, *balls = map(self._proximity.labelled, (proof.points, *proof.balls))
        return {"balls": balls, "points": points}

"""The answer of `recognize`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from pqseriation._runtime.forks import cached_property
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.matrix import Proximity
from pqseriation.ordering import Ordering
from pqseriation.robinson.outcome import Outcome
from pqseriation.tree import PCTree, frontier_positions, short_number, whole_number
from pqseriation.views import View

if TYPE_CHECKING:
    from pqseriation.robinson.methods.circular import Balls
    from pqseriation.robinson.proofs.arcs import CircularCertificate
    from pqseriation.robinson.proofs.certificate import Certificate


class Recognition(Ordering):
    """Whether a matrix is Robinsonian, with all its compatible orders or a proof of none.

    Attributes
    ----------
    is_robinsonian
        Whether a compatible order exists; also `bool(result)`.
    tree
        The `PQTree` of all compatible orders, or None. Its leaves are the labels, or else the
        positions. Reducing it narrows `count` and `orders` too.
    circular
        Whether the question was about circular orders. Then `tree` is a `PCTree`, and
        `certificate` is a `CircularCertificate`.
    kind, method
        How the values were read, and the method that was asked for.
    pivot_pairs, sweeps
        How many the methods `irri` and `irri-exhaustive`, or `sfs`, used; else None.
    confirmed_by
        The exact method that `spectral` needed to be sure of its answer, or None.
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
        """Return the data in this order, as `Ordering.apply` does, if there is one."""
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
        facts |= {"n": self._proximity.n, "count": whole_number(self.count()), "certificate": None}
        if (proof := self.certificate) is not None:
            facts["certificate"] = self._labelled(proof) | {"explanation": str(proof)}
        return facts

    def _labelled(self, proof: Any) -> dict[str, Any]:
        triple, *paths = map(self._proximity.labelled, (proof.triple, *proof.paths))
        return {"triple": triple, "paths": paths}

    def count(self, up_to_reversal: bool = False) -> int:
        """Return the number of compatible orders. By default an order and its reverse are two."""
        return 0 if self.tree is None else self.tree.count(up_to_reversal=up_to_reversal)

    def orders(
        self, start: int = 0, stop: int | None = None, up_to_reversal: bool = False
    ) -> Iterator[tuple[Any, ...]]:
        """Yield the compatible orders lazily, as `PQTree.orders` does."""
        if self.tree is None:
            return iter(())
        return self.tree.orders(start, stop, up_to_reversal=up_to_reversal)

    @cached_property
    def certificate(self) -> "Certificate | None":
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
        count = self.count()
        return f"<{name}: {what}, {short_number(count)} order{'s' * (count != 1)}>"


class CircularRecognition(Recognition):
    """The answer of `recognize(matrix, circular=True)`."""

    circular = True
    tree: PCTree | None  # type: ignore[assignment]

    def __init__(
        self, proximity: Proximity, method: str, tree: PCTree | None, imposed: "list[Balls]"
    ) -> None:
        super().__init__(proximity, method, Outcome(None))
        self.tree, self.is_robinsonian = tree, tree is not None
        self._imposed = [] if self else imposed

    @cached_property
    def certificate(self) -> "CircularCertificate | None":  # type: ignore[override]
        """Balls that cannot all be arcs, or None. The matrix must not have been changed."""
        from pqseriation.robinson.proofs.arcs import find_certificate

        return None if self else find_certificate(self._proximity, self._imposed)

    def _facts(self) -> dict[str, Any]:
        return {"circular": True} | super()._facts()

    def _labelled(self, proof: Any) -> dict[str, Any]:
        points, *balls = map(self._proximity.labelled, (proof.points, *proof.balls))
        return {"balls": balls, "points": points}

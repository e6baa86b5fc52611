"""`check`: the verdict, with the count and one order, or with a proof that there is none."""

from argparse import Namespace
from typing import Any

from pqseriation import NearOrders, Ordering, near_orders
from pqseriation._runtime.messages import counted
from pqseriation.cli.answers import Answer
from pqseriation.cli.output import Status, csv_line, report, tell
from pqseriation.errors import InputError, message_of
from pqseriation.matrix import Proximity, rounding_noise
from pqseriation.tree import all_digits

MAX_POINTS_FOR_BLAME = 2_000  # points; among more, looking for one to blame costs too much

Findings = tuple[list[str], dict[str, Any]]  # the lines of text, and the same for JSON


def check(args: Namespace) -> Status:
    """Say how the file was read, and whether an order fits."""
    answer = Answer(args)
    given = answer.input
    facts: dict[str, Any]
    if given.saved_tree is not None:
        facts = {} if answer.ring is None else {"circular": True}
        shape = "" if answer.ring is None else " on a circle"
        lines = [f"saved tree: {counted(len(answer.leaves), 'point')}{shape}"]
    elif answer.near is not None:
        lines, facts = _slack_findings(answer, answer.near)
    else:
        lines, facts = _set_findings(answer) if given.c1p else _matrix_findings(answer)
    if answer.near is None and not isinstance(answer.result, Ordering):
        facts |= _order_facts(answer)
    if answer.exists:
        lines += [f"orders: {facts['count'] or 'unknown'}", f"order: {csv_line(facts['order'])}"]
    elif answer.near is not None or not answer.has_gaps:
        proof = facts["certificate"]
        lines += ["orders: 0", *(["", proof["explanation"]] if proof else [])]
    report(args, "\n".join(lines), facts)
    if facts.get("rounding_noise"):
        low, high = facts["rounding_noise"]
        tol = 10.0 ** (int(f"{high - low:e}".partition("e")[2]) + 3)
        tell(
            f"the values {low!r} and {high!r} differ only by rounding, so --tol may change the "
            f"answer; try --tol {tol:g}",
            "note",
        )
    if not (answer.exists or given.c1p or answer.has_gaps or args.circular or args.slack):
        _tell_blame(answer, is_proved=facts["certificate"] is not None)
    return answer.finish()


def _tell_blame(answer: Answer, *, is_proved: bool) -> None:
    """Name the single entry or point without which an order fits, if that is quick to find."""
    proximity = answer.input.proximity
    if (
        is_proved
        and proximity.n <= MAX_POINTS_FOR_BLAME
        and (blame := near_orders(proximity, 0).blame)
    ):
        without = "entries" if blame.startswith("One entry") else "points"
        tell(f"{blame} --without {without} gives the orders of the rest.")


def _matrix_findings(answer: Answer) -> Findings:
    """Return the lines of text and the JSON entries that report the verdict on a matrix."""
    given, result = answer.input, answer.result
    verdict = "Robinsonian" if answer.exists else "not Robinsonian"
    if given.args.circular:
        verdict += " on a circle"
    if answer.has_gaps:
        verdict += " in its known entries"
    lines = [
        f"kind: {result.kind} ({given.kind_origin})",
        f"points: {len(answer.leaves)}",
        f"verdict: {verdict}",
    ]
    facts = (
        {"robinsonian": answer.exists, "kind": result.kind}
        if answer.has_gaps
        else _recognition_facts(answer)
    )
    for name in ("pivot_pairs", "sweeps", "confirmed_by"):
        if name in facts:
            lines.append(f"{name.replace('_', ' ')}: {facts[name]}")
    is_as_typed = not given.args.tol and not given.args.measure
    facts["rounding_noise"] = _rounding_noise(given.proximity) if is_as_typed else None
    return lines, facts


def _slack_findings(answer: Answer, near: NearOrders) -> Findings:
    """Return the lines of text and the JSON entries that report the verdict within a slack."""
    facts = near.to_dict()
    if facts["at_least"]:
        answer.count_within_budget()  # for its note
    slack = str(near.slack).removesuffix(".0")
    slack += " (the least possible)" if near.optimal and not answer.input.args.most else ""
    lines = [
        f"kind: {near.kind} ({answer.input.kind_origin})",
        f"points: {len(answer.leaves)}",
        f"slack: {slack}",
        f"verdict: {'an' if near else 'no'} order fits within the slack",
    ]
    if answer.input.args.most:
        facts |= _dropped_facts(answer) | {"fits": not answer.result.dropped}
        if not near.slack:
            lines[2:] = ["verdict: Robinsonian"]
        lines[-1] += f", without {answer.dropped_names()}" if answer.result.dropped else ""
    return lines, facts


def _dropped_facts(answer: Answer) -> dict[str, Any]:
    found = answer.result
    return {"dropped": found.dropped_labels, "optimal": found.optimal, "bound": found.bound}


def _recognition_facts(answer: Answer) -> dict[str, Any]:
    """Return `Recognition.to_dict`, or the verdict alone if memory is too short for a proof."""
    try:
        facts: dict[str, Any] = answer.result.to_dict()
    except (InputError, MemoryError) as error:
        if answer.exists:
            raise
        why = message_of(error) if isinstance(error, InputError) else "there is too little memory"
        tell("the proof was not found: " + why, "note")
        facts = {"order": None, "robinsonian": False, "kind": answer.result.kind}
        facts |= {"n": len(answer.leaves), "count": "0", "certificate": None}
    return facts


def _rounding_noise(proximity: Proximity) -> tuple[float, float] | None:
    """Return two entries that differ only by rounding, or None, also if memory is too short."""
    try:
        return rounding_noise(proximity)
    except (InputError, MemoryError):
        tell("there is too little memory to look for values that differ only by rounding", "note")
        return None


def _set_findings(answer: Answer) -> Findings:
    """Return the lines of text and the JSON entries that report the verdict on sets."""
    given = answer.input
    holds_sets = given.reading.format == "sets"
    what = {"rows": "sets", "columns": "members"}[given.c1p or ""] if holds_sets else given.c1p
    ones = "circular ones" if given.args.circular else "consecutive ones"
    lines = [f"{what}: {len(answer.leaves)}", f"verdict: {'' if answer.exists else 'no '}{ones}"]
    facts = {"consecutive_ones": answer.exists, "circular": given.args.circular}
    if given.args.most:
        dropped = answer.result.dropped_labels
        facts |= _dropped_facts(answer) | {"consecutive_ones": not dropped}
        lines[-1] += f", without {csv_line(dropped)}" if dropped else ""
    return lines, facts | {"ordered": given.c1p}


def _count(answer: Answer) -> str | None:
    """Return the number of orders in full as text, or None if counting exceeds the budget."""
    count = answer.count_within_budget()
    return None if count is None else all_digits(count)


def _order_facts(answer: Answer) -> dict[str, Any]:
    """Return the count, an order and the certificate, for a result that has no `to_dict`.

    An obstruction's rows and columns are named as the file has them.
    """
    facts: dict[str, Any] = {
        "n": len(answer.leaves),
        "count": "0",
        "order": None,
        "certificate": None,
    }
    if answer.exists:
        facts |= {"count": _count(answer), "order": next(answer.orders())}
    elif not answer.has_gaps:
        proof = answer.result.certificate
        names = ("columns", "rows") if answer.input.c1p == "rows" else ("rows", "columns")
        parts = dict(zip(names, (proof.row_labels, proof.column_labels), strict=True))
        facts["certificate"] = parts | {"explanation": str(proof)}
    return facts

"""Every public function, class and method has a full numpydoc docstring and a short signature."""

import inspect
import re
from pkgutil import resolve_name

import pytest
from numpydoc.validate import validate

MODULES = ["pqseriation"] + [
    f"pqseriation.{name}" for name in ("robinson", "graphs", "io", "draw", "datasets")
]
# Users receive objects of these classes, but do not import them.
RETURNED = [
    "pqseriation.tree.Node",
    "pqseriation.tree.reduction.trace.Trace",
    "pqseriation.tree.reduction.trace.Step",
]
NOT_REQUIRED = {
    "GL01": "the summary may stand on the line of the opening quotes",
    "ES01": "an extended summary",
    "EX01": "examples",
    "SA01": "a See Also section",
}
LONGEST_SIGNATURE = 640  # characters, which is eight lines of a terminal


def is_ours(value):
    return getattr(value, "__module__", "").startswith("pqseriation")


def public_names():
    """Return the dotted name of each public function, class and method, once."""
    names = {}
    exported = [f"{module}.{own}" for module in MODULES for own in resolve_name(module).__all__]
    for name in exported + RETURNED:
        value = resolve_name(name)
        if callable(value) and is_ours(value):
            names.setdefault(value, name)
        if inspect.isclass(value):
            for own, member in inspect.getmembers(value, inspect.isroutine):
                if not own.startswith("_") and is_ours(member):
                    names.setdefault(getattr(member, "__func__", member), f"{name}.{own}")
    return sorted(names.values())


def is_result_class(value):
    """Users never call these, so their docstrings list attributes in place of parameters."""
    return inspect.isclass(value) and "\nAttributes\n---" in inspect.getdoc(value)


@pytest.mark.slow
@pytest.mark.parametrize("name", public_names())
def test_the_docstring_is_valid_numpydoc(name):
    excused = set(NOT_REQUIRED)
    if is_result_class(resolve_name(name)):
        excused.add("PR01")
    assert [error for error in validate(name)["errors"] if error[0] not in excused] == []


@pytest.mark.parametrize("name", public_names())
def test_help_shows_a_short_signature(name):
    value = resolve_name(name)
    if inspect.isclass(value) and issubclass(value, Exception | Warning):
        value = value.__init__
    signature = str(inspect.signature(value))
    assert not re.search(r"typing\.|collections\.abc|numpy\.|pqseriation\.|Optional\[", signature)
    assert len(signature) <= LONGEST_SIGNATURE

"""Describe what programs can see of the package, in a form that can be stored and compared.

`python -m tests.release.surface > VERSION.json`, run with this folder in a checkout of a release,
records what that release adds to the earlier records. A record is never edited afterwards.
"""

import contextlib
import inspect
import io
import json
import pickle
import re
import shlex
import tempfile
import warnings
from argparse import ArgumentParser
from base64 import b64encode
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np

import pqseriation as pq
from pqseriation.cli import main
from tests.release import forms

MODULES = ("pq", "pq.robinson", "pq.graphs", "pq.io", "pq.draw", "pq.datasets")
LINE = [[0, 2, 1, 1], [2, 0, 1, 3], [1, 1, 0, 2], [1, 3, 2, 0]]
CYCLE = [[0, 1, 2, 1], [1, 0, 1, 2], [2, 1, 0, 1], [1, 2, 1, 0]]
GAPS = [[0, 1, np.nan], [1, 0, 2], [np.nan, 2, 0]]
PATH = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
CLAW = [[0, 1, 1, 1], [1, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0]]
FINDS = [[3, 60, 40], [90, 9, 0], [0, 5, 95], [50, 50, 2]]
RESULTS = [
    "pq.recognize(LINE, labels='cabd')",
    "pq.recognize(LINE, method='sfs')",
    "pq.recognize(CYCLE)",
    "pq.recognize(CYCLE).certificate",
    "pq.consecutive_ones([{1, 2}, {2, 3}])",
    "pq.consecutive_ones([{1, 2}, {2, 3}, {1, 3}])",
    "pq.consecutive_ones([{1, 2}, {2, 3}, {1, 3}]).certificate",
    "pq.consecutive_ones([{1, 2}, {2, 3}, {1, 3}], circular=True)",
    "pq.seriate(pq.datasets.load('robinson_1951_agreement'))",
    "pq.fit(CYCLE, [0, 1, 2, 3])",
    "pq.recognize_incomplete(GAPS)",
    "pq.from_table([[1, 2], [3, 0]], 'robinson')",
    "pq.read('example:robinson_1951_percentages')",
    "pq.PQTree.parse('[(a b) c d]')",
    "pq.PQTree.parse('[(a b) c d]').root",
    "pq.graphs.recognize_interval(CLAW)",
    "pq.graphs.recognize_unit_interval(PATH)",
    "pq.graphs.recognize_unit_interval(CLAW)",
    "pq.graphs.recognize_unit_interval(CLAW).certificate",
    "pq.robinson.pivot_partition(LINE, 0, 1)",
    "pq.InputError('cause', cell=(1, 2))",
    "pq.seriate(LINE, objective='path_length', first=0, labels='cabd')",
    "pq.seriate(matrix=LINE, objective='ar_events', before=[(3, 0)])",
    "pq.seriate_table(table=FINDS, first=1)",
    "pq.seriate_table(FINDS, method='ca', first=1)",
    "pq.most_consecutive([{1, 2}, {2, 3}, {1, 3}], weights=[2, 2, 1])",
    "pq.PQTree('abc').trace('ab')",
    "pq.PQTree('abc').trace('ab').steps[-1]",
    "pq.seriate(data=FINDS, first=1)",
    "pq.from_table(GAPS, 'euclidean', missing=True)",
    "pq.from_table([[1, 2], [3, 0], [2, 1]], 'cityblock', scale='z')",
    "pq.recognize(CYCLE, circular=True)",
    "pq.recognize(CYCLE, circular=True).tree",
    "pq.recognize(CLAW, kind='similarity', circular=True).certificate",
    "pq.robinson.trace(LINE, method='ball')",
    "pq.robinson.trace(LINE, method='ball').steps[0]",
    "pq.robinson.trace(CYCLE, method='ball').steps[-1]",
    "pq.robinson.phased_orders(LINE, [[3], [0, 1, 2]])",
    "pq.near_orders(LINE, labels='cabd')",
    "pq.near_orders(CYCLE, 0)",
    "pq.BudgetError('cause', at_least=2)",
]
# Of these only the names are promised, since the values come from resampling or a search.
ESTIMATES = [
    "pq.stability(FINDS, resamples=5)",
    "pq.stability(data=LINE, resamples=5)",
    "pq.stability(CYCLE, circular=True, resamples=5)",
    "pq.seriate(LINE, method='curve')",
    "pq.most_robinson(CYCLE)",
    "pq.most_robinson(CYCLE, drop='entries')",
    "pq.most_consecutive([{1, 2}, {2, 3}, {1, 3}], drop='items')",
    "pq.fewest_blocks([{1, 2}, {2, 3}, {1, 3}])",
    "pq.untangle(pq.PQTree('abc'), pq.PQTree('cba'))",
    "pq.seriate(FINDS, dates={1: 100, 3: (150, 200), 2: 400})",
]
FILES = {
    "line.csv": ",c,a,b,d\nc,0,2,1,1\na,2,0,1,3\nb,1,1,0,2\nd,1,3,2,0\n",
    "cycle.csv": ",a,b,c,d\na,0,1,2,1\nb,1,0,1,2\nc,2,1,0,1\nd,1,2,1,0\n",
    "gaps.csv": ",a,b,c\na,0,1,\nb,1,0,2\nc,,2,0\n",
    "ring.csv": "grave,x,y,z\ng1,1,1,0\ng2,0,1,1\ng3,1,0,1\ng4,0,0,0\n",
    "dates.csv": "pit,date\na,100 BC\nb,AD 20-60\nd,AD 300\n",
    "bad.csv": ",a,b\na,0,x\nb,1,0\n",
}
RUNS = [
    *(
        f"{command} {file}{flag}"
        for command in ("check", "count", "orders", "tree")
        for file in (
            "example:prea_fortin_19",
            "example:laurent_seminaroti_7 --kind similarity --method irri",
            "example:robinson_1951_agreement",
            "ring.csv --c1p rows",
            "ring.csv --c1p columns --circular",
            "gaps.csv --missing",
            "bad.csv",
        )
        for flag in ("", " --json")
    ),
    *(
        f"{line}{flag}"
        for line in (
            "count example:bertin_townships --measure jaccard --up-to-reversal",
            "count example:bertin_townships --measure petrie --transpose",
            "count example:robinson_1951_percentages --c1p rows --presence",
            "count gaps.csv --empty 3 --delimiter , --labels both --encoding utf-8",
            "count cycle.csv --tol 1",
            "orders example:bertin_townships --c1p rows --start 7 --limit 2",
            "sample example:prea_fortin_19 -n 2 --seed 1",
            "seriate example:robinson_1951_agreement --seed 1 --effort 2",
            "seriate example:robinson_1951_percentages --measure robinson",
            "seriate gaps.csv --missing",
            "fit cycle.csv --keep-order",
            "embed example:no_line_drawing_5",
            "draw cycle.csv",
            "count absent.csv",
            "count line.csv --nonsense",
        )
        for flag in ("", " --json")
    ),
    "tree example:prea_fortin_19 --indent --counts --highlight p5,p9 --fold never",
    "seriate line.csv -o -",
    "fit cycle.csv --keep-order -o -",
    *(f"{command} cycle.csv --circular" for command in ("check", "count", "orders", "tree")),
    "tree example:prea_fortin_19 --circular --json",
    "count example:robinson_1951_agreement --slack least",
    "count example:robinson_1951_agreement --slack 40 --json",
    "orders example:robinson_1951_agreement --slack least",
]
# Their keys are promised, but not their values, which are pictures or a solver's choice.
KEYS_ONLY = [
    "draw line.csv --json",
    "check cycle.csv --slack least --json",
    "check cycle.csv --most --json",
    "seriate ring.csv --objective blocks --json",
    "embed line.csv --json",
    "trace line.csv --method ball --json",
    "trace line.csv --method irri --json",
    "seriate cycle.csv --circular --json",
    "seriate line.csv --method curve --json",
    "seriate counts.csv --dates dates.csv --json",
    "stability counts.csv --dates dates.csv --resamples 5 --json",
]
# What a search or a resampling decides may improve. Of an order, the members are promised.
SEARCHED = ("seriate", "stability", "fit", "embed", "draw")
OPEN = ("places", "tree", "count", "p_value", "error", "coordinates", "dot")
OPEN += ("phases", "tree_in_order")


def parameters(function):
    """List each parameter's name, kind and default; None if there is no signature."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def plain(value):
    """Return data as JSON would hold it. Of another object, only the class is kept."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, pq.PQTree | pq.PCTree):
        return str(value)
    return value if isinstance(value, str | int | float | None) else type(value).__name__


def member(value):
    return {"parameters": parameters(value)} if callable(value) else {"value": plain(value)}


def names(module):
    found = eval(module)
    return {name: member(getattr(found, name)) for name in found.__all__}


def attributes(expression):
    result = eval(expression)
    inherited = set(dir(ValueError) if isinstance(result, Exception) else dir(tuple)) - {"count"}
    public = [name for name in dir(result) if name[0] != "_" and name not in inherited]
    public = [name for name in public if hasattr(result, name)]  # only a leaf has a label
    found = {name: member(getattr(result, name)) for name in public}
    return found | {"bool": {"value": bool(result)}}


def estimate(expression):
    found = attributes(expression).items()
    return {name: was if "parameters" in was else None for name, was in found}


@contextlib.contextmanager
def folder_with(names):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text)
        for name in names:
            forms.make(name)
        yield


def everything(line):
    """Return a command line's exit status, its two streams, and the file that it wrote."""
    out, err, words = io.StringIO(), io.StringIO(), shlex.split(line)
    with folder_with(words), contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(words)
        written = "".join(path.read_text() for path in Path().glob("out.*"))
    return status, out.getvalue(), err.getvalue(), written


def run(line):
    """Return a command line's exit status and standard output."""
    return list(everything(line)[:2])


def answer(line):
    """Return the status, how the file was read, and what is promised of the text and the JSON."""
    status, out, err, _ = everything(line)
    facts = json.loads(everything(f"{line} --json")[1] or "{}")
    if line.startswith(SEARCHED):
        out = out.partition("\n")[0]
        out = sorted(out.split(",")) if line.startswith("seriate") else out.split()[:4]
        facts |= {key: "open" for key in OPEN if key in facts}
        facts |= {key: sorted(facts[key]) for key in ("order", "columns") if facts.get(key)}
    read = [text for text in err.splitlines() if text.startswith("Read ")]
    return {"status": status, "read": read, "out": out, "json": facts}


def written(line):
    return everything(line)[3]


def reading(form):
    """Return what `pq.read` makes of a form."""
    with folder_with([form]), warnings.catch_warnings(action="ignore"):
        if form.startswith("tree"):
            return str(pq.read(form, format="tree"))
        try:
            found = pq.read(form)
        except pq.InputError:
            return None
    values = repr(np.asarray(found, float).tolist())
    return plain([values, found.labels, found.columns, found.kind, found.stated_kind])


def stored():
    """Return trees and matrices in every stored form, by the expression that each must equal."""
    trees = ["pq.PQTree.parse('[(a \"b c\") 1 2.5]')", "pq.recognize(LINE).tree"]
    trees += [
        "pq.recognize(CYCLE, circular=True).tree",
        "pq.PCTree.parse('circular [(a b) 1 c d]')",
    ]
    matrices = [
        "pq.Matrix(LINE, 'cabd', 'dissimilarity')",
        "pq.Matrix(FINDS, 'abcd', columns='xyz')",
        "pq.read('example:robinson_1951_percentages', format='table')",
    ]
    found = {
        own: {"pickle": b64encode(pickle.dumps(eval(own))).decode()} for own in matrices + trees
    }
    for own in trees:
        found[own] |= {"text": str(eval(own)), "json": eval(own).to_json()}
    return found


@cache
def parser_of(command):
    with mock.patch.object(ArgumentParser, "print_help", autospec=True) as print_help:
        run(f"{command} --help")
    return print_help.call_args.args[0]


def meaning(command, short):
    """Return the flag that a shortened one stands for, or None if it is ambiguous."""
    parser = parser_of(command)
    matches = [match[1] for match in parser._get_option_tuples(short)]
    return matches[0] if len(matches) == 1 and short not in flags(command) else None


def flags(command):
    """Map each flag to whether it takes a value, and to its choices."""
    return {
        flag: [action.nargs != 0, action.choices and list(action.choices)]
        for flag, action in parser_of(command)._option_string_actions.items()
    }


if __name__ == "__main__":
    commands = re.findall(r"^    (\w+)\s", run("--help")[1], re.MULTILINE)
    record = {
        "names": {module: names(module) for module in MODULES},
        "attributes": {expression: attributes(expression) for expression in RESULTS},
        "flags": {command: flags(command) for command in commands},
        "runs": {line: run(line) for line in RUNS},
        "keys": {line: list(json.loads(run(line)[1])) for line in KEYS_ONLY},
        "estimates": {expression: estimate(expression) for expression in ESTIMATES},
        "answers": {line: answer(line) for line in forms.LINES},
        "written": {line: written(line) for line in forms.WRITING},
        "readings": {form: reading(form) for form in forms.FORMS},
        "stored": stored(),
    }
    for path in Path(__file__).parent.glob("*.json"):
        for part, rows in json.loads(path.read_text() or "{}").items():
            record[part] = {k: v for k, v in record[part].items() if plain(v) != rows.get(k)}
    parts = [
        f'"{part}": {{\n' + ",\n".join(json.dumps({k: v})[1:-1] for k, v in rows.items()) + "\n}"
        for part, rows in record.items()
    ]
    print("{\n" + ",\n".join(parts) + "\n}")

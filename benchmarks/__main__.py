"""Print the tables of docs/performance.md: `python -m benchmarks [--quick] [name ...]`."""

import argparse
import os
import platform
import subprocess
import sys
from importlib.metadata import version

NAMES = ("dense", "sparse", "proofs", "startup", "trees", "irri", "sets", "seriate", "reading")
NAMES += ("objectives", "tables", "priors", "stability", "dates", "held_out", "curves")
NAMES += ("near", "most", "planarity", "tanglegrams", "papers", "limits")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="name", help=", ".join(NAMES))
    parser.add_argument("--quick", action="store_true", help="use smaller inputs")
    arguments = parser.parse_args()
    for name in set(arguments.names) - set(NAMES):
        parser.error(f"no benchmark is named {name!r}")
    versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "scipy"))
    machine = f"{platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}, {versions}", flush=True)
    subprocess.run([sys.executable, "-m", "pqseriation", "compile"], check=True)
    for name in arguments.names or NAMES:  # a process each, so that none warms another up
        script = f"from benchmarks.{name} import main; main(quick={arguments.quick})"
        if subprocess.run([sys.executable, "-c", script]).returncode:
            raise SystemExit(f"the benchmark {name!r} failed")


if __name__ == "__main__":
    main()

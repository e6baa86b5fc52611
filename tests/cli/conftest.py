import json
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest

from pqseriation.cli import main

FILES = {
    "line.csv": ",c,a,b,d\nc,0,2,1,1\na,2,0,1,3\nb,1,1,0,2\nd,1,3,2,0\n",
    "cycle.csv": ",a,b,c,d\na,0,1,2,1\nb,1,0,1,2\nc,2,1,0,1\nd,1,2,1,0\n",
    "gaps.csv": ",a,b,c\na,0,1,\nb,1,0,2\nc,,2,0\n",
    "table.csv": "grave,x,y,z\ng2,1,1,0\ng1,1,0,0\ng4,0,0,1\ng3,0,1,1\n",
    "hosts.nwk": "((a,b),(c,d));\n",
    "parasites.nwk": "((a,c),(b,d));\n",
    "ring.txt": "a b\nb c\nc d\nd a\n",
}


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def lines(self):
        return self.out.splitlines()

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command line in this process, in a folder with `FILES`; `text` is saved as in.txt."""
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_text(content)

    def run_line(line, text=None):
        if text is not None:
            Path("in.txt").write_text(text, encoding="utf-8")
        return Run(main(shlex.split(line)), *capsys.readouterr())

    return run_line

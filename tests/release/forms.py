"""One small file of each form of input, and every subcommand on each of them."""

import gzip
from pathlib import Path

import numpy as np

SQUARE = [[0, 3, 1, 4], [3, 0, 2, 1], [1, 2, 0, 3], [4, 1, 3, 0]]
MATRIX = ",w,x,y,z\nw,0,3,1,4\nx,3,0,2,1\ny,1,2,0,3\nz,4,1,3,0\n"
COUNTS = "pit,x,y,z\nb,50,50,2\na,90,9,0\nd,0,5,95\nc,3,60,40\n"
TEXTS = {
    "matrix.csv": MATRIX,
    "matrix.tsv": MATRIX.replace(",", "\t"),
    "bare.txt": "0 3 1 4\n3 0 2 1\n1 2 0 3\n4 1 3 0\n",
    "triangle.csv": "w\nx,3\ny,1,2\nz,4,1,3\n",
    "commas.csv": ";a;b;c\na;0;0,5;1,5\nb;0,5;0;1\nc;1,5;1;0\n",
    "counts.csv": COUNTS,
    "totals.csv": "pit,x,y,Total\nb,5,5,10\na,9,1,10\nc,1,8,9\nTotal,15,14,29\n",
    "square_table.csv": "pit,x,y,z\nb,50,50,2\na,90,9,0\nc,3,60,40\n",
    "square_counts.txt": "50 50 2 0\n90 9 0 0\n3 60 40 1\n0 1 30 70\n",
    "presences.csv": "grave,x,y,z\ng2,1,1,0\ng1,1,0,0\ng4,0,0,1\ng3,0,1,1\n",
    "long.csv": "pit,type,count\na,x,9\na,y,1\nb,x,5\nb,y,5\nc,y,6\nc,z,4\nd,z,9\n",
    "edges.csv": "source,target,similarity\na,b,3\nb,c,2\na,c,1\nc,d,3\n",
    "pairs.txt": "a b\nb c\nc d\n",
    "two_sides.txt": "a x 2\nb x 1\nb y 3\nc y 1\n",
    "groups.sets": "a b c\nc d\nd e\n",
    "matrix.phy": "4\nw 0 3 1 4\nx 3 0 2 1\ny 1 2 0 3\nz 4 1 3 0\n",
    "matrix.nex": "#NEXUS\nBEGIN DISTANCES;\nDIMENSIONS ntax=3;\nFORMAT triangle=both;\nMATRIX\n"
    "w 0 3 1\nx 3 0 2\ny 1 2 0\n;\nEND;\n",
    "matrix.meg": "#mega\n!Title: t;\n!Format DataType=Distance DataFormat=LowerLeft NTaxa=3;\n\n"
    "[1] #w\n[2] #x\n[3] #y\n\n[1]\n[2] 3\n[3] 1 2\n",
    "graph.mtx": "%%MatrixMarket matrix coordinate real symmetric\n4 4 3\n2 1 1\n4 2 2\n4 3 1\n",
    "table.biom": '{"format": "Biological Observation Matrix 1.0.0", "matrix_type": "dense", '
    '"shape": [3, 2], "rows": [{"id": "a"}, {"id": "b"}, {"id": "c"}], '
    '"columns": [{"id": "x"}, {"id": "y"}], "data": [[9, 1], [1, 9], [5, 5]]}',
    "tree.txt": "[(a b) c d]\n",
    "tree.json": '{"format": "pqseriation-tree", "version": 1, "leaves": ["a", "b", "c"], '
    '"frontier": [0, 1, 2], "nodes": [["Q", 0, 3]]}',
}


def _workbook(path):
    from openpyxl import Workbook

    book = Workbook()
    for line in COUNTS.splitlines():
        book.active.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    book.save(path)


BINARY = {
    "matrix.csv.gz": lambda path: Path(path).write_bytes(gzip.compress(MATRIX.encode())),
    "matrix.npy": lambda path: np.save(path, SQUARE),
    "condensed.npy": lambda path: np.save(path, [3, 1, 4, 2, 1, 3]),
    "matrix.npz": lambda path: np.savez(path, SQUARE),
    "counts.xlsx": _workbook,
}
FORMS = [*TEXTS, *BINARY]
COMMANDS = [
    *("check", "count", "orders", "sample --seed 1", "tree", "draw", "trace", "fit", "embed"),
    *("seriate", "stability --resamples 5"),
]
LINES = [
    *(f"{command} {form}" for form in FORMS for command in COMMANDS),
    *(
        f"{command} {form} {flags}"
        for form in ("counts.csv", "presences.csv", "long.csv", "groups.sets", "counts.xlsx")
        for command in ("count", "seriate", "stability --resamples 5")
        for flags in ("--measure jaccard", "--measure kendall --transpose", "--transpose")
    ),
    "check presences.csv --c1p rows --most",
    "trace presences.csv --c1p rows",
    "check two_sides.txt --format edges",
    "seriate two_sides.txt --format edges",
    "seriate counts.csv --method ca --first d",
    "seriate counts.csv --drop z",
    "seriate counts.csv --objective 2-sum",
    "seriate cycle.csv --objective path_length",
    "seriate cycle.csv --method ca",
    "seriate gaps.csv --missing",
    "seriate gaps.csv --fill 3",
    "seriate gaps.csv",
    "stability gaps.csv",
    "seriate counts.csv --drop-rows c --use pit,x-y",
    "count counts.csv --measure spearman",
    "count counts.csv --measure euclidean --scale z",
]
# Each of these has one right order, so the file that it writes is promised whole.
WRITING = [
    "tree example:prea_fortin_19 -o out.nwk",
    "seriate counts.csv --first a -o out.csv",
    "seriate counts.csv --first x --transpose -o out.tsv",
    "seriate counts.csv --first a --measure kendall -o out.csv",
    "seriate counts.csv --first a --measure kendall --table -o out.csv",
    "seriate long.csv --first a -o out.txt",
    "seriate edges.csv --first a -o out.csv",
    "seriate condensed.npy --first 0 -o out.csv",
    "seriate square_counts.txt --first 1 -o out.csv",
    "fit cycle.csv --keep-order -o out.csv",
    "tree groups.sets -o out.json",
    "orders matrix.csv -o out.csv",
]


def make(name):
    """Write the file of this name into the present folder, if it is one of the forms."""
    if name in TEXTS:
        Path(name).write_text(TEXTS[name])
    elif name in BINARY:
        BINARY[name](name)

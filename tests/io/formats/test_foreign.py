import gzip
import pickle
import zipfile
from io import BytesIO

import pytest

import pqseriation as pq


def archive(member):
    stream = BytesIO()
    with zipfile.ZipFile(stream, "w") as members:
        members.writestr(member, "")
    return stream.getvalue()


FILES = {
    "TSPLIB": "NAME : x\nCOMMENT : y\nTYPE : ATSP\nNODE_COORD_SECTION\n1 0 0\n2 1 1",
    "FASTA": ">a one\nACGT\n>b\nACGA",
    "Clustal": "CLUSTAL W (1.83) multiple sequence alignment\n\na ACGT",
    "Stockholm": "# STOCKHOLM 1.0\na ACGT\n//",
    "PHYLIP alignment": " 2 12\nash       ACGTACGTACGT\nelm       ACGTACGTACGA",
    "VCF": "##fileformat=VCFv4.2\n#CHROM\tPOS",
    "BIOM": '{"id": null, "format": "Biological Observation Matrix 1.0.0"}',
    "ARFF": "% c\n@RELATION r\n@ATTRIBUTE a numeric\n@DATA\n1",
    "DOT": "graph G {\n a -- b\n}",
    "UCINET": "DL n=2\ndata:\n0 1\n1 0",
    "HTML": "<!DOCTYPE html>\n<table></table>",
    "XML": '<?xml version="1.0"?><a/>',
    "GDF": "nodedef>name VARCHAR\na\nb\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b",
    "LEDA": "LEDA.GRAPH\nstring\nint\n-2\n1\n|{a}|\n0",
    "DIMACS formula": "c x\np cnf 2 1\n1 -2 0",
    "JSON": '{"a": ["b", "c"], "b": ["a"]}',
    "Python object": "{0: [1, 2], 1: [0], 2: [0]}",
    "list of trees": "t1\t((a,b),c);\nt2\t((a,c),b);",
    "Parquet": b"PAR1\x15\x04",
    "RDS": gzip.compress(b"X\n\0\0\0\x03"),
    "pickle": pickle.dumps([[0, 1], [1, 0]]),
    "OpenDocument": archive("content.xml"),
}


@pytest.mark.parametrize("name", FILES)
def test_a_known_format_is_refused_by_its_name(read, name):
    with pytest.raises(pq.InputError, match=f"this is an? [^,;]*{name}"):
        read(FILES[name])


@pytest.mark.parametrize("first", [">5cm", "graph", "TYPE: A", "p", "(a)", "DL"])
def test_a_label_is_no_format(read, first):
    assert read(f"{first},0,1\nb,1,0").labels == (first, "b")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("(a);0;1;\nb;1;0;", "m.txt"),
        ("# DATA TYPE: distances\na,0,1\nb,1,0", "m.txt"),
        ("a,0,1\nb,1,0", "m.cat"),
        ("1: 0\n2: 1 0", "m.txt"),
        (">5cm 0 1\n>2cm 1 0", "m.txt"),
    ],
)
def test_a_matrix_that_resembles_another_format_is_still_a_matrix(read, text, name):
    assert read(text, name).values.tolist() == [[0, 1], [1, 0]]

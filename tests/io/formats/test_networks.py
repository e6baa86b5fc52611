"""Graph formats, the table of formats, and what `write` gives back."""

import json
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pqseriation as pq
from pqseriation.io.registry import FORMAT_TABLE
from pqseriation.io.source import FORMATS
from tests.io.formats.test_foreign import FILES

pytestmark = pytest.mark.filterwarnings("ignore::pqseriation.io.ReadWarning")


def dimacs(graph, head):
    lines = (f"{'e ' * head.startswith('p')}{a + 1} {b + 1}" for a, b in graph.edges)
    return "\n".join([head.format(len(graph), graph.size()), *lines])


GMT = "# GMT Mon Jan  1 00:00:00 2024"
WRITERS = {
    "graph6": lambda graph: nx.to_graph6_bytes(graph).decode(),
    "sparse6": lambda graph: nx.to_sparse6_bytes(graph).decode(),
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "gexf": lambda graph: "\n".join(nx.generate_gexf(graph)),
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "pajek": lambda graph: "\n".join(nx.generate_pajek(graph)),
    "links": lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
    "edges": lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
    "colons": lambda graph: "\n".join(f"{v}: {' '.join(map(str, graph[v]))}" for v in graph),
    "dimacs": lambda graph: dimacs(graph, "p edge {} {}"),
    "one line": lambda graph: dimacs(graph, "{} {}"),
    "commented": lambda graph: dimacs(graph, "# a graph\n{} {}"),
    "titled square": lambda graph: dimacs(graph, "a graph\n{0} {0} {1}"),
    "vertices only": lambda graph: dimacs(graph, "{}"),
    "no graph6 header": lambda graph: nx.to_graph6_bytes(graph, header=False).decode(),
    "networkx lists": lambda graph: "\n".join(["#a.py", GMT, "# ", *nx.generate_adjlist(graph)]),
    "bare lists": lambda graph: "\n".join(" ".join(map(str, [v, *graph[v]])) for v in graph),
    "bracketed lists": lambda graph: "# c\n" + "".join(f"{v}: {[*graph[v]]}\n" for v in graph),
    "metis": lambda graph: (
        f"{len(graph)} {graph.size()}\n"
        + "".join(" ".join(str(u + 1) for u in graph[v]) + "\n" for v in graph)
    ),
    "cytoscape": lambda graph: (
        json.dumps(nx.cytoscape_data(graph)).replace('"id": "', '"_": "').replace('"value"', '"id"')
    ),
    "two lines": lambda graph: dimacs(graph, "{}\n{}"),
}


def read(path, text, **options):
    path.write_text(text, encoding="utf-8")
    return pq.read(path, **options)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", WRITERS)
def test_a_graph_is_known_by_its_content_and_keeps_its_lone_vertices(name, seed, tmp_path):
    graph = nx.gnm_random_graph(7, 9, seed)
    graph.add_node(7)
    matrix = read(tmp_path / "g.txt", WRITERS[name](graph))
    order = np.argsort(list(map(int, matrix.labels)))
    assert (matrix.values.toarray()[np.ix_(order, order)] == nx.to_numpy_array(graph)).all()
    assert matrix.kind == "similarity"


@pytest.mark.parametrize("name", ["graphml", "gexf", "gml", "pajek", "links"])
def test_weights_and_names_are_kept_and_damage_is_named(name, tmp_path):
    graph = nx.Graph([("ash", "elm", {"weight": 2.5}), ("elm", "oak", {"weight": 4.0})])
    text = WRITERS[name](graph)
    matrix = read(tmp_path / "g", text)
    assert (matrix.labels, matrix.values[1, 2]) == (("ash", "elm", "oak"), 4)
    assert read(tmp_path / "g", text, drop="ash").labels == ("elm", "oak")
    if name != "pajek":
        with pytest.raises(pq.InputError, match="read as"):
            read(tmp_path / "g", text[:-12])


@pytest.mark.parametrize(("before", "end", "words"), [("", 7, "ends at 7"), ("// a\n", 1, "JSON")])
def test_faulty_json_is_no_graph_and_no_sets(before, end, words, tmp_path):
    text = json.dumps({"nodes": [{"id": 0}, {"id": 1}], "links": [{"source": 0, "target": end}]})
    with pytest.raises(pq.InputError, match=words):
        read(tmp_path / "g.json", before + text)


def test_without_networkx_the_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(pq.InputError, match="'graphs' extra"):
        read(tmp_path / "g.g6", "EhEG")


def test_a_short_edge_list_keeps_its_first_edge(tmp_path):
    with pytest.warns(pq.io.ReadWarning) as notes:
        assert read(tmp_path / "g", "4 3\n1 2\n2 3\n1 4\n").values.nnz == 8
    assert 'format="dimacs"' in str(notes[0].message)
    assert pq.read(tmp_path / "g", format="dimacs").values.nnz == 6


def test_a_file_that_is_valid_in_two_formats_is_refused(tmp_path):
    ring = nx.cycle_graph(6)
    with pytest.raises(pq.InputError, match='format="dimacs" or format="adjlist"'):
        read(tmp_path / "g", WRITERS["metis"](ring))
    assert pq.read(tmp_path / "g", format="adjlist").values.toarray()[0].sum() == 2


def test_parallel_edges_add_up_and_opposite_arcs_must_agree(tmp_path):
    nodes = "node [ id 0 ] node [ id 1 ] "
    edges = "edge [ source 0 target 1 value 2 ] edge [ source 1 target 0 value 3 ]"
    assert read(tmp_path / "g", f"graph [ {nodes}{edges} ]").values[0, 1] == 5
    with pytest.raises(pq.InputError, match="from '0' to '1' has the value 2, but its reverse"):
        read(tmp_path / "g", f"graph [ directed 1 {nodes}{edges} ]")
    assert pq.read(tmp_path / "g", symmetrize="max").values[0, 1] == 3


def test_an_attribute_called_distance_is_read_as_one(tmp_path):
    graph = nx.Graph([(a, b, {"distance": d}) for a, b, d in [(0, 1, 1), (1, 2, 2), (0, 2, 5)]])
    matrix = read(tmp_path / "g", WRITERS["graphml"](graph))
    assert (matrix.kind, matrix.values[0].tolist()) == ("dissimilarity", [0, 1, 5])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Edgeslist\n1 2 3\n', "Edgeslist is not read"),
        ('*Vertices 3\n1 "a"\n2 "a"\n3 "c"\n*Edges\n1 3\n', "one name for each vertex"),
        ("N=2\n1: 2 0\n2: 1 0\nN=2\n1: 0\n2: 0\n", "2 graphs"),
        ("FhCGG\nFhCKG\n", "2 graphs"),
        ("6\n5\n1 4\n4 2\n2 5\n5 3\n", "claims 5 edges, but holds 4"),
    ],
)
def test_a_graph_that_would_be_misread_is_refused(text, words, tmp_path):
    with pytest.raises(pq.InputError, match=words):
        read(tmp_path / "g", text)


def test_variants_without_names_are_named_by_position(tmp_path):
    text = "CHR_A BP_A SNP_A CHR_B BP_B SNP_B R2\n1 10 . 1 50 . 0.2\n1 10 . 1 90 rs 0.9\n"
    assert read(tmp_path / "a.ld", text).labels == ("1:10", "1:50", "rs")


def test_no_two_signatures_claim_one_file():
    texts = [text for text in FILES.values() if isinstance(text, str)]
    texts += [write(nx.wheel_graph(6)) for write in WRITERS.values()]
    paths = (Path(__file__).parents[2] / "cli" / "awkward").rglob("*.*")
    texts += [path.read_text(encoding="utf-8", errors="replace") for path in paths]
    for text in texts:
        assert sum(bool(own.signature and own.signature(text)) for own in FORMAT_TABLE) <= 1, text
    assert {own.name for own in FORMAT_TABLE} <= {*FORMATS, ""}


def test_plinks_distances_get_the_names_beside_them(tmp_path):
    (tmp_path / "a.mdist.id").write_text("f1\tann\nf1\tbo\nf2\tcy\nf2\tdi\n")
    square = "0\t0.1\t0.3\t0.4\n0.1\t0\t0.2\t0.3\n0.3\t0.2\t0\t0.1\n0.4\t0.3\t0.1\t0\n"
    for text in (square, "0.1\n0.3\t0.2\n0.4\t0.3\t0.1\n"):
        assert read(tmp_path / "a.mdist", text).labels == ("ann", "bo", "cy", "di")
    (tmp_path / "a.mdist.id").write_text("f1\tann\n")
    with pytest.raises(pq.InputError, match=r"4 rows, but .* names 1"):
        read(tmp_path / "a.mdist", square)


def test_kin0_says_that_families_are_absent(tmp_path):
    text = "FID1 ID1 FID2 ID2 Kinship\nf a g c 0.1\nf b g c 0.2\n"
    with pytest.warns(pq.io.ReadWarning) as notes:
        read(tmp_path / "k.kin0", text)
    assert any("within a family" in str(note.message) for note in notes)


def test_roman_chromosomes_and_a_negative_last_site(tmp_path):
    text = "y,m1,m2,m3\n,I,II,II\n1,AA,AB,not BB\n2,AB,BB,BB\n3,AA,AA,AB\n"
    assert read(tmp_path / "q.csv", text).labels == ("m1", "m2", "m3")
    text = (Path(__file__).parents[2] / "cli/awkward/misread/cornell.cep").read_text()
    lines = text.split("\n")
    (end,) = (k for k, line in enumerate(lines) if line.strip() and not line.strip(" 0"))
    lines[end] = lines[end].rstrip()[:-2] + "-1"
    ours, plain = read(tmp_path / "a.cep", "\n".join(lines)), read(tmp_path / "b.cep", text)
    assert (ours.labels, ours.values.tolist()) == (plain.labels, plain.values.tolist())


def test_a_large_sparse_biom_table_stays_sparse(tmp_path):
    ids = [{"id": f"x{k}"} for k in range(30_000)]
    table = {"matrix_type": "sparse", "rows": ids, "columns": ids[:20_000], "data": [[5, 7, 3]]}
    values = read(tmp_path / "t.biom", json.dumps(table)).values
    assert (values.shape, values.nnz, values[5, 7]) == ((30_000, 20_000), 1, 3)


ODD = ["Total", " a", "b ", "", "a", "-300", "'-300", "=1", "\u2028", "e\u0301", "x,y", 'q"', "\t"]


@pytest.mark.slow
@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.data(), st.integers(1, 4), st.booleans(), st.sampled_from(["t.csv", "t.tsv"]))
def test_what_is_written_is_read_back(tmp_path_factory, data, n, is_table, name):
    def labels(count):
        return tuple(data.draw(st.lists(st.sampled_from(ODD), min_size=count, max_size=count)))

    rows, columns = labels(n), labels(n + 1) if is_table else None
    values = abs(np.arange(n) - np.arange(n)[:, None]) * 1.5
    values = np.column_stack([values, values.sum(axis=1)]) if is_table else values
    path = tmp_path_factory.getbasetemp() / name
    pq.write(pq.Matrix(values, rows, columns=columns), path)
    back = pq.read(path)
    assert (back.labels, back.columns, back.values.tolist()) == (rows, columns, values.tolist())


@pytest.mark.parametrize(
    ("values", "rows", "columns"),
    [
        ([[1]], "a", "x"),
        ([[1, 2], [2, 3]], "ab", "xy"),
        ([[0, 3], [1, 0]], "ab", "ax"),
        ([[0, 1], [1, 0]], "r2", None),
    ],
)
def test_small_data_that_pass_for_something_else_are_read_back(values, rows, columns, tmp_path):
    written = pq.Matrix(values, rows, columns=columns)
    pq.write(written, tmp_path / "t.tsv")
    back = pq.read(tmp_path / "t.tsv")
    assert (back.labels, back.columns) == (written.labels, written.columns)
    assert back.values.tolist() == values


def test_a_verbatim_file_may_be_saved_again_by_a_spreadsheet(tmp_path):
    table = read(tmp_path / "t.csv", 'verbatim table,x,"",\na,1,2,\n  \n"",3,4,\n,,,\n')
    assert (table.labels, table.columns) == (("a", ""), ("x", ""))
    assert table.values.tolist() == [[1, 2], [3, 4]]


def test_a_code_fence_is_skipped_in_any_format(tmp_path):
    assert read(tmp_path / "t", "```json\n[[1, 0, 2], [3, 4, 0]]\n```\n").values.shape == (2, 3)


def test_a_wrong_genotype_is_named(tmp_path):
    text = "y,m1,m2,m3\n,1,1,2\n1,AA,AB,oops\n2,AB,BB,BB\n3,AA,AA,AB\n"
    with pytest.raises(pq.InputError, match=r"R/qtl.*oops"):
        read(tmp_path / "q.csv", text)


def test_a_line_of_unicode_spaces_is_empty(tmp_path):
    assert read(tmp_path / "m.csv", ",\u2028\n0,1\n1,0\n").values.shape == (2, 2)


def test_a_plain_number_is_no_formula(tmp_path):
    pq.write(pq.Matrix([[0, 1], [1, 0]], ["-300", "-3+1"]), tmp_path / "m.csv")
    assert (tmp_path / "m.csv").read_text().splitlines()[0] == ',"-300",\'-3+1'


@pytest.mark.parametrize("edges", [[(1, 2), (2, 3)], [(1, 2, 5), (2, 3, 5), (3, 4, 5)]])
def test_a_few_edges_are_not_taken_for_an_adjacency_matrix(edges):
    with pytest.raises(pq.InputError, match=r"networkx\.Graph"):
        pq.graphs.recognize_interval(edges)


def test_an_order_of_a_square_tables_rows_moves_only_the_rows():
    table = np.random.default_rng(0).random((5, 5))
    found = pq.seriate(table, measure="euclidean")
    assert (found.apply(table) == table[found.order]).all()
    distances = pq.from_table(table, "euclidean").values
    assert (found.apply(distances) == distances[np.ix_(found.order, found.order)]).all()

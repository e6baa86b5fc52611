from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

import pqseriation as pq
from pqseriation.draw.page import cells
from tests.draw.naive import page_data


@pytest.mark.parametrize("name", ["saved.txt", "saved.json"])
def test_a_saved_tree_has_the_same_orders(run, name):
    assert run(f"tree example:prea_fortin_19 -o {name}") == (0, "", "")
    assert Path(name).read_text().startswith("{") == name.endswith(".json")
    assert run(f"orders {name}") == run("orders example:prea_fortin_19")
    assert run(f"draw {name}").out.startswith("digraph")


def test_the_tree_in_one_line_or_indented(run):
    assert run("tree line.csv").out == "[a b c d]\n"
    lines = run("tree in.txt --indent --counts --highlight 1,c", "[(1 2) c d]").lines
    assert lines[0] == "[Q] 4 orders"
    assert [line.split()[-2] for line in lines if line.endswith("◀")] == ["1", "c"]


def test_picture_options_reach_the_picture(run):
    run("count in.txt", f"({' '.join(f'p{k}' for k in range(100))})")
    assert "p50" not in run("draw in.txt").out
    assert "p50" in run("draw in.txt --fold never").out
    picture = pq.PQTree.parse("[a b c d]").to_graphviz(
        direction="right", counts=True, highlight="b"
    )
    assert run("draw line.csv --direction right --counts --highlight b").out == picture.source


def test_draw_writes_the_leaves_into_an_svg(run):
    assert run("draw line.csv -o tree.svg --json").json["output"] == "tree.svg"
    assert set("abcd") <= set(ElementTree.parse("tree.svg").getroot().itertext())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("line.csv --matrix", 0),
        ("cycle.csv --matrix", 1),
        ("gaps.csv --missing --matrix", 0),
        ("table.csv --measure jaccard --table", 0),
        ("ring.txt --c1p columns --circular --matrix", 0),
    ],
)
def test_draw_makes_the_figures(run, arguments, status):
    assert run(f"draw {arguments} -o figure.svg").status == status
    assert ElementTree.parse("figure.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize(
    ("arguments", "kind", "columns"),
    [
        ("line.csv", "dissimilarity", None),
        ("line.csv --matrix --highlight a --fold 2", "dissimilarity", None),
        ("table.csv --measure jaccard", "dissimilarity", None),
        ("table.csv --measure jaccard --table", "value", ["x", "y", "z"]),
        ("table.csv --c1p rows", "value", ["x", "y", "z"]),
        ("table.csv --c1p columns", "value", ["g2", "g1", "g4", "g3"]),
        ("ring.txt --c1p columns --circular", "value", [f"line {i}" for i in (1, 2, 3, 4)]),
    ],
)
def test_a_page_has_the_heat_map_of_the_file(run, arguments, kind, columns):
    assert run(f"draw {arguments} -o orders.html").status == 0
    heat = page_data(Path("orders.html").read_text(encoding="utf-8"))["heat"]
    assert (heat["kind"], heat["columns"]) == (kind, columns)


def test_a_page_of_a_saved_tree_or_a_vast_matrix_has_no_heat_map(run, monkeypatch):
    monkeypatch.setattr(cells, "MAX_CELLS", 15)
    for file in ("in.txt", "line.csv"):
        done = run(f"draw {file} -o orders.html", "[a b c d]")
        assert (done.status, "no heat map" in done.err) == (0, file == "line.csv")
        data = page_data(Path("orders.html").read_text(encoding="utf-8"))
        assert (data["labels"], data["heat"]) == (list("abcd"), None)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--cmap Greys -o f.svg", "--cmap needs --matrix or --table"),
        ("--plot ford", "--plot needs -o"),
        ("--values percent --matrix -o f.svg", "--values draws a table"),
        ("--plot ford --counts -o f.svg", "--counts is for the picture of the tree"),
        ("--plot ford -o f.html", "not for a page"),
        ("--direction up -o f.html", "--direction is for still pictures"),
    ],
)
def test_flags_that_would_be_ignored_are_refused(run, flags, message):
    refusal = run(f"draw table.csv --c1p rows {flags}")
    assert (refusal.status, message in refusal.err, list(Path().glob("f.*"))) == (2, True, [])


@pytest.mark.parametrize("flag", ["--plot heat", "--values raw"])
def test_a_table_style_implies_the_table(run, flag):
    assert run(f"draw table.csv --measure jaccard {flag} -o f.svg").status == 0
    assert "matplotlib" in Path("f.svg").read_text(encoding="utf-8")


def test_a_no_leaves_an_old_picture_alone(run):
    Path("tree.svg").write_text("old")
    no = run("draw cycle.csv -o tree.svg")
    assert (no.status, "--matrix" in no.err, Path("tree.svg").read_text()) == (1, True, "old")


def test_a_circle_is_drawn_with_every_leaf(run):
    assert run("draw cycle.csv --circular").out == pq.PCTree("abcd").to_graphviz().source
    assert run("draw cycle.csv --circular --matrix -o m.svg").status == 0
    assert run("draw table.csv --measure jaccard --circular --table -o orders.html").status == 0
    data = page_data(Path("orders.html").read_text(encoding="utf-8"))
    assert (data["labels"], data["heat"]["columns"]) == (["g1", "g2", "g3", "g4"], list("xyz"))


def test_first_reaches_the_page(run):
    assert run("draw in.txt --first 3 -o orders.html", "[1 2 3]").status == 0
    assert page_data(Path("orders.html").read_text(encoding="utf-8"))["first"] == 2


RING = "The order is a ring: the last row is next to the first."
SITES = (
    "site,region,remark,depth,ph,clay\n"
    'a,coast,dug,"1,5",8.1,100\nb,hill,wet,"2,5",3.9,800\nc,coast,lost,,7.4,\nd,hill,dry,4,4.6,600\n'
)


def lettering(name="f.svg"):
    return {text.strip() for text in ElementTree.parse(name).getroot().itertext()}


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "seriate table.csv",
        "stability line.csv --resamples 5",
        "draw line.csv",
        "draw line.csv --matrix",
        "trace ring.txt --c1p columns --set 1",
        "trace line.csv --method ball",
    ],
)
def test_every_picture_takes_a_width(run, line):
    assert run(f"{line} --width 6in --dpi 40 -o f.tiff").status == 0
    with Image.open("f.tiff") as image:
        assert (image.format, image.width) == ("TIFF", 240)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("seriate table.csv --width 90mm", "--width needs -o"),
        ("seriate table.csv --all-labels -o f.csv", "--all-labels needs -o"),
        ("seriate absent.csv --width 90 -o f.pdf", "--width is a number and its unit"),
        ("stability table.csv --dpi 300 -o f.html", "--dpi needs -o"),
        ("draw line.csv --dpi 300 -o f.svg", "--dpi is for a .png or .tif"),
        ("draw line.csv --all-labels -o f.svg", "--all-labels needs --matrix or --table"),
        ("trace line.csv --method ball --width 9cm -o f.html", "--width needs -o"),
        ("seriate line.csv --annotate x -o f.svg", "this is a matrix, but --annotate"),
        ("seriate table.csv --annotate x -o f.svg", "--annotate names 'x'"),
        ("tree line.csv -o f.eps", "for a picture use `draw`"),
    ],
)
def test_sizes_that_cannot_be_kept_are_refused(run, line, message):
    refusal = run(line)
    assert (refusal.status, message in refusal.err, list(Path().glob("f.*"))) == (2, True, [])


@pytest.mark.slow
def test_a_pictures_notes_name_flags(run):
    text = "".join(f"r{i},{i},1\n" for i in range(90))
    done = run("seriate in.txt --width 90mm -o f.pdf", ",x,y\n" + text)
    assert "of the 90 rows; --all-labels shows them all" in done.err


def test_a_scaled_heat_map_and_its_file(run):
    line = "seriate in.txt --use ph,clay --measure euclidean --scale z --missing --table"
    assert run(f"{line} -o f.svg", SITES).status == 0
    assert {"z-score", "1.0", "-1.1"} <= lettering()
    assert run(f"{line} --values raw -o f.svg").status == 0
    assert ("800" in lettering(), "z-score" in lettering()) == (True, False)
    assert run(f"{line} -o f.csv").status == 0
    assert "b,3.9,800" in Path("f.csv").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "shown"),
    [
        ("", {"region", "coast", "depth", "2.5"}),
        ("--annotate remark", {"remark", "lost"}),
        ("--annotate none", set()),
    ],
)
def test_left_out_columns_become_strips(run, flags, shown):
    line = f"seriate in.txt --drop region,remark,depth --fill 0 --values raw {flags} -o f.svg"
    assert run(line, SITES).status == 0
    assert lettering() & {"region", "coast", "depth", "2.5", "remark", "lost"} == shown


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("seriate table.csv --dates in.txt", {"years BP, 90% interval", "given", "x"}),
        ("seriate table.csv --measure jaccard --dates in.txt", {"years BP, 90% interval", "x"}),
        ("seriate table.csv --circular", {RING}),
        ("stability cycle.csv --circular --resamples 5", {RING, "place, 90% interval"}),
        ("draw ring.txt --c1p columns --circular --matrix", {RING}),
    ],
)
def test_dates_and_rings_are_drawn(run, line, words):
    assert run(f"{line} -o f.svg", "g1,900 BP\ng4,300 BP\n").status == 0
    assert words <= lettering()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "kind", "first"),
    [
        ("--first IIC", "percent", "IIC"),
        ("--values raw", "value", None),
        ("--circular --first IIC", "percent", "IIC"),
        ("--measure euclidean --scale z", "value", None),
    ],
)
def test_the_stability_page_opens_in_the_best_order(run, flags, kind, first):
    line = f"stability example:robinson_1951_percentages --resamples 9 --level 1 {flags}"
    facts = run(f"{line} --json -o f.html").json
    data = page_data(Path("f.html").read_text(encoding="utf-8"))
    tree = (pq.PCTree if facts["circular"] else pq.PQTree).parse(facts["tree"])
    (opening,) = tree.orders(int(data["opening"]), int(data["opening"]) + 1)
    assert " ".join(facts["order"]) in " ".join(opening * (1 + facts["circular"]))
    assert (data["heat"]["kind"], dict(enumerate(data["labels"])).get(data["first"])) == (
        kind,
        first,
    )
    assert (float(data["heat"]["values"][0]) < 0) == ("--scale" in flags)


def test_the_dot_of_near_orders_is_that_of_the_file(run):
    line = "draw example:robinson_1951_agreement --slack 40"
    assert run(f"{line} -o near.dot").status == 0
    assert run(line).out == Path("near.dot").read_text(encoding="utf-8")


def test_the_tree_and_the_page_name_what_most_left_out(run):
    assert "Points left out: " in run("draw cycle.csv --most").out
    for line in ("cycle.csv --most", "ring.txt --format sets --without items"):
        assert run(f"draw {line} -o rest.html").status == 0
        data = page_data(Path("rest.html").read_text(encoding="utf-8"))
        (dropped,) = set("abcd") - set(data["labels"])
        assert (data["leftOut"].endswith(f"left out: {dropped}."), bool(data["heat"])) == (
            True,
            True,
        )


def test_the_table_of_circular_sets_stands_beside_its_pc_tree(run):
    assert run("draw ring.txt --format sets --circular --table -o ring.svg").status == 0
    assert "C" in set(ElementTree.parse("ring.svg").getroot().itertext())


@pytest.mark.parametrize("flags", ["--width 90mm", "-o both", "-o both.png --width wide"])
def test_untangle_refuses_a_picture_that_it_cannot_make_before_it_reads_the_trees(run, flags):
    done = run(f"untangle hosts.nwk absent.nwk {flags}")
    assert (done.status, "absent" in done.err) == (2, False)

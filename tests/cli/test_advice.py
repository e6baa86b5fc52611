"""Files that mislead or leave their owner stuck: the right result, and advice that leads to one."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import pqseriation as pq

FOLDER = Path(__file__).with_name("awkward") / "misread"
FILES = sorted({path.name for path in FOLDER.iterdir()} - {"before_with_remark.csv"})
COVER = "--cover braun-blanquet"


@pytest.fixture(autouse=True)
def files(tmp_path):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)


def suggestions(told):
    """Return each set of flags that a reader would try: those of one clause go together."""
    lines = [line for line in told.splitlines() if "direction is arbitrary" not in line]
    clauses = re.split(r"; |\n| or |\. |, (?=--)", "\n".join(lines))
    flag = r"--missing|--[a-z-]+ (?:'[^']*'|[^\s']*[^\s',.])"
    return [" ".join(found) for clause in clauses if (found := re.findall(flag, clause))]


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
def test_all_advice_leads_to_an_answer_in_two_steps(run, name):
    first = run(f"seriate {name}")
    assert first.status == 0 or suggestions(first.err), first.err
    for flags in suggestions(first.err):
        second = run(f"seriate {name} {flags}")
        assert second.status == 0 or any(
            run(f"seriate {name} {flags} {more}").status == 0
            for more in suggestions(second.err.partition("error:")[2])
        ), (flags, second.err)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "flags", "expected"),
    [
        ("age_as_type.csv", "--drop age", "s4,s2,s7,s5,s3,s1,s6"),
        ("coordinates_as_types.csv", "--drop Easting,Northing", "A,C,E,D,B,F"),
        ("measurements.csv", "--measure euclidean --scale z", "DD,BB,CC,AA,EE"),
        ("measurements_with_gaps.csv", "--measure euclidean --missing", "g1,g2,g3,g4"),
        ("long_advice_fails.csv", "--use model,task,score", "M1,M2,M3"),
        ("r_long_numeric_types.tsv", "--format long", "A,B,C"),
        ("mothur.shared", "--drop label,numOtus", "gutA,gutC,gutB,gutD"),
        ("repeated_site_names.csv", "--repeats sum", "North,South"),
        ("cover_long.csv", COVER, "p1,p2,p3"),
        ("pairs_family_id.genome", "", "a1,c3,b2,d4"),
        ("genotypes.csv", "", "m1,m2,m3,m4"),
        ("kinship.kin0", "", "1,3,2,4"),
        ("cornell.cep", "", "plot1,plot2,plot3"),
        ("contacts.bg2", "", "chr1:0-10,chr1:10-20,chr2:0-10,chr2:10-20"),
    ],
)
def test_the_flags_are_named_and_give_the_right_order(run, name, flags, expected):
    assert flags in run(f"seriate {name}").err
    order = run(f"seriate {name} {flags} --json").json["order"]
    assert expected.split(",") in (order, order[::-1])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "flags", "rows", "columns"),
    [
        ("header_in_comment.txt", "--drop step", 6, "geneA geneB geneC"),
        ("sample_rows.csv", "--drop-rows Depth,Age", 4, "S1 S2 S3 S4 S5"),
        ("text_rows_on_top.tsv", "", 3, "S1 S2 S3 S4"),
        ("numbered_layers.csv", "--labels both --fill 0", 4, "'1 (top)' 2 3 4a 5"),
        ("wide_taken_as_long.csv", "--repeats number", 7, "depth carbon sulphur d15N"),
        ("repeated_site_names.csv", "--repeats number", 5, "grey corrugated painted red"),
        ("cover_codes.csv", COVER, 5, "R1 R2 R3 R4 R5"),
        ("cover_column_lost.csv", COVER, 5, "R1 R2 R3 R4 R5"),
        ("table.biom", "", 2, "s1 s2"),
        ("row_named_all.csv", "", 3, "a b c d"),
    ],
)
def test_the_flags_are_named_and_give_the_right_table(run, name, flags, rows, columns):
    assert flags in [*suggestions(run(f"seriate {name}").err), ""]
    facts = run(f"seriate {name} {flags} --json").json
    assert (len(facts["order"]), sorted(facts["columns"])) == (rows, sorted(shlex.split(columns)))


@pytest.mark.filterwarnings("ignore::pqseriation.io.ReadWarning")
def test_files_that_need_no_flag(run):
    assert pq.read("long_count_first.csv", expect="any").values[1].tolist() == [0, 12, 40]
    assert pq.read("two_taxa_blocks.nex").labels == tuple("abcd")
    contigs = pq.read("phylip_names_with_spaces.af")
    assert (contigs.labels[1], contigs.kind) == ("contig2 len=61, strand -", "similarity")
    assert run("count row_named_all.csv --c1p columns")[1:] == ("8\n", "")


AGES = "58.7,5,70,25\n410.2,60,5,35\n933.9,20,50,30\n1502.4,80,0,20\n2210.6,40,25,35"
LONG = "pit,type,n\n" + "".join(
    f"P{i},{kind},{count}\n"
    for i in range(5)
    for kind, count in (("Tiefe m", 900 + 137 * i * i), ("a", 9 - 2 * i), ("b", i % 3), ("c", i))
)
ODD = [
    ("sample_rows.csv", None, "2 rows are", "--drop-rows Depth,Age"),
    ("sample_rows.csv --transpose", None, "2 rows are", "--drop-rows Depth,Age"),
    ("age_as_type.csv --transpose", None, "One column is", "--drop age"),
    ("decimal_age_labels.csv", None, "in 'Age'", "--labels both"),
    ("in.txt", AGES, "at position 0", "--drop 1"),
    ("in.txt", AGES, "at position 0", "--labels rows"),
    ("in.txt --drop 1", re.sub("(?m)^", "7,", AGES), "at position 0", "--drop 2"),
    ("in.txt", LONG, "in 'Tiefe m'", "--drop-rows 'Tiefe m'"),
]


@pytest.mark.parametrize(("line", "text", "words", "flags"), ODD)
def test_an_exact_command_names_the_files_own_side_and_flag(run, line, text, words, flags):
    told = run(f"count {line} --measure robinson", text).err
    assert (words in told, flags in suggestions(told)) == (True, True), told
    again = run(f"count {line} --measure robinson {flags}")
    assert (again.status < 2, "unlike" in again.err) == (True, False), again.err


@pytest.mark.slow
@pytest.mark.parametrize("command", ["seriate", "stability --resamples 2 --method ca"])
@pytest.mark.parametrize(("line", "text", "words", "flags"), ODD)
def test_so_do_the_notes_of_a_result(run, command, line, text, words, flags):
    told = run(f"{command} {line}", text).err
    assert (words in told, flags in suggestions(told)) == (True, True), told


def test_a_depth_among_presences_and_a_longitude_among_counts(run):
    text = "grave,Tiefe,a,b,c\nG1,30,1,0,0\nG2,12,1,1,0\nG3,55,0,1,1\nG4,41,0,0,1"
    assert "--drop Tiefe" in run("count in.txt --c1p rows", text).err
    text = "pit,x,a,b,c,d\nP1,-3.4,9,1,0,0\nP2,-3.1,5,4,1,0\nP3,-2.2,1,5,4,1\nP4,-4,0,2,8,3"
    assert "--drop x" in run("seriate in.txt --transpose", text).err


def test_advice_that_would_fail_is_withheld_and_the_obstacle_is_named(run):
    told = run("seriate repeated_site_names.csv --format table").err
    assert ("--format long" in told, "--format edges" in told) == (True, False)
    told = run("seriate in.txt", 'a,"1,500",0,1\nb,2,7,1\nc,3,0,1\nd,1e999,1,1').err
    assert ("--decimal" in told, "'1e999' is too large" in told) == (False, True)


def test_numbered_pairs_are_not_taken_for_types_in_silence(run):
    told = run("seriate in.txt", Path("kinship.kin0").read_text()).err
    assert "--use 2,4,8" in told
    assert run("seriate in.txt --use 2,4,8").lines in (["1,3,2,4"], ["4,2,3,1"])


def test_signed_values_with_absent_pairs(run):
    assert "--fill -1" in run("count in.txt", "a b 1\nb c -0.5\nc d 2").err
    assert run("count in.txt --fill -1").out == "2\n"

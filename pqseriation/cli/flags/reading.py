"""The flags that say how to read FILE."""

from argparse import ArgumentParser, BooleanOptionalAction

from pqseriation.io.source import COVERS, DECIMALS, FORMATS, LABELS, REPEATS, SYMMETRIZE


def add_file_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a file, - for standard input, or example:NAME"
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add = parser.add_argument_group("how to read FILE (detected if left out)").add_argument
    add("--format", choices=FORMATS, metavar="FORMAT", help=", ".join(FORMATS))
    add(
        "--labels",
        choices=LABELS,
        help="where the labels are: rows (a first column), columns (a header), both or none",
    )
    add("--diagonal", action=BooleanOptionalAction, help="whether a triangle has its diagonal")
    add("--delimiter", metavar="CHAR", help="what separates the cells: one character, tab or space")
    add("--decimal", choices=DECIMALS, metavar="MARK", help="the decimal mark, . or ,")
    add(
        "--empty",
        type=float,
        metavar="NUMBER",
        help="what an empty cell stands for; --fill covers NA too",
    )
    add("--encoding", metavar="NAME", help="the text encoding, such as utf-8 or cp1252")
    add("--sheet", metavar="NAME", help="a workbook's sheet, an .npz array or a NEXUS block")
    add = parser.add_argument_group("what to take from FILE, and how to repair it").add_argument
    columns = "by name or by number from 1, such as pit,3-7 or bowl-pin"
    add("--use", action="append", metavar="COLUMNS", help=f"read only these columns, {columns}")
    add(
        "--drop",
        action="append",
        metavar="COLUMNS",
        help="leave these columns out; of a matrix, these points",
    )
    add("--drop-rows", action="append", metavar="ROWS", help="leave these rows out")
    add("--repeats", choices=REPEATS, help="add up a table's rows of one name, or number them")
    add("--cover", choices=COVERS, help="read cover codes, such as r, + and 2a, as percentages")
    add("--fill", type=float, metavar="NUMBER", help="what every gap stands for: empty, NA or -")
    add(
        "--symmetrize",
        choices=SYMMETRIZE,
        help="what to take where a matrix's value for a,b is not that for b,a",
    )

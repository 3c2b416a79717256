"""Tables of distances, and MDPLIB."""

import itertools

import numpy as np
import pytest

import gas

MATRIX = [[0, 1.5, 4], [1.5, 0, 2.25], [4, 2.25, 0]]
FULL = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])


@pytest.mark.parametrize(
    "text",
    [
        "Distances in km\n;a;b;c\na;0;1,5;4\nb;1,5;0;2,25\nc;4;2,25;0\n",
        'Distances, 2024,,,\n,,,\ncity,a,b,c\n"a",0,"1.5",4\nb,1.5,0,2.25\nc,4,2.25,0\n',
        "sep=;\na;b;c\n0;1,5;4\n1,5;0;2,25\n4;2,25;0\n",
        "\ta\tb\tc\na\t\t1.5\t4\nb\t\t\t2.25\nc\t\t\t\n",
        ",1.5,4\n1.5,,2.25\n4,2.25,\n",
        ",c,a,b\na,4,0,1.5\nb,2.25,1.5,0\nc,0,4,2.25\n",
        "a,,,\nb,1.5,,\nc,4,2.25,\n",
        "a,0\nb,1.5,0\nc,4,2.25,0\n",
        ",0,1,2\n0,0,1.5,4\n1,1.5,0,2.25\n2,4,2.25,0\n",
        "0,1,2\n0,1.5,4\n1.5,0,2.25\n4,2.25,0\n",
        "0   1.5 4\n1.5 0   2.25\n4   2.25 0\n",
    ],
)
def test_distance_tables_come_in_many_shapes(write, text):
    found = gas.read_distances(write("table.csv", text))
    assert found.matrix.tolist() == MATRIX
    assert found.labels in (("a", "b", "c"), ("0", "1", "2"))


def test_a_quoted_label_may_hold_line_breaks(write):
    text = ',"New\nYork","Rio\nde\nJaneiro"\n"New\nYork",0,7\n"Rio\nde\nJaneiro",7,0\n'
    distances = gas.read_distances(write("a.csv", text))
    assert distances.labels == ("New York", "Rio de Janeiro")
    assert distances.matrix.tolist() == [[0, 7], [7, 0]]


@pytest.mark.parametrize(
    "text",
    [
        ',A,B,C,Notes\nA,0,1,2,far\nB,1,0,3,"\nC,2,3,0,"\n',
        "#N/A, if it occurs, means missing\n,A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\n",
    ],
)
def test_ditto_marks_and_comments_leave_a_table_as_it_is(write, text):
    distances = gas.read_distances(write("a.csv", text))
    assert distances.labels == ("A", "B", "C")
    assert distances.matrix.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


LABELS = ("Max", "Bo", "Cy", "Di")
TABLE = [["name", *LABELS], *([label, *map(str, FULL[i])] for i, label in enumerate(LABELS))]
SUMS = [str(total) for total in FULL.sum(0)]


def beside(table, column):
    return [[*row, cell] for row, cell in zip(table, column, strict=True)]


MARGINS = {
    "none": TABLE,
    "notes": beside(TABLE, ["Notes", "see; later", "", "12", ""]),
    "empty notes": beside(TABLE, ["comment", "", "", "", ""]),
    "words": beside(TABLE, ["land", "CH", "CH", "Bo", "-"]),
    "row numbers": beside(TABLE, ["id", "1", "2", "3", "4"]),
    "totals row": [*TABLE, ["Total", *SUMS]],
    "sums in any language": [*TABLE, ["Yhteensä", *SUMS]],
    "totals both ways": beside([*TABLE, ["Total", *SUMS]], ["Total", *SUMS, "42"]),
    "totals with no corner": beside([*TABLE, ["Sum", *SUMS]], ["Sum", *SUMS, ""]),
    "footnote": [*TABLE, ["Mean", *SUMS], ["Source: a survey", "", "", "", ""]],
}


@pytest.mark.parametrize("margin", MARGINS)
def test_a_labelled_table_is_read_by_its_labels_in_any_column_order(write, margin):
    table = MARGINS[margin]
    for order in itertools.islice(itertools.permutations(range(len(table[0]))), 0, None, 23):
        text = "\n".join(",".join(row[place] for place in order) for row in table)
        found = gas.read_distances(write("a.csv", text))
        assert (found.labels, found.matrix.tolist()) == (LABELS, FULL.tolist()), text


@pytest.mark.parametrize(
    "table",
    [
        TABLE[:-1],
        [*(row[:-1] for row in TABLE[:-1]), ["Di", "3", "5", "7"]],
        [*TABLE[:-1], ["Dee", *TABLE[-1][1:]]],
    ],
)
def test_a_point_that_lacks_its_row_or_column_is_not_dropped(write, table):
    with pytest.raises(gas.InputError, match="line 1: "):
        gas.read_distances(write("a.csv", "\n".join(map(",".join, table))))


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "0,1\n2,0\n", "line 2: .*1 apart one way and 2 back"),
        ("a.csv", "0;1,234\n1,234;0\n", "line 1: 1,234 could be a decimal or a thousand"),
        ("a.csv", ",a,b\na,0,1\nc,1,0\n", "no row has the label of column 'b'"),
        ("a.csv", "#DIV/0!,1.5,4\n1.5,0,2\n4,2,0\n", "line 1: the first cell is '#DIV/0!'"),
        ("a.csv", "0,1.5,\n1.5,0,\n4,2.25,\n", "line 1: the matrix is not square"),
        ("a.csv", "NaN,1.5,4\n1.5,0,2\n4,2,0\n", "line 1: the first cell is 'NaN'"),
        ("a.csv", "0,1,2,3\n1,0,3,4\n", "4 distances, but the table has 2 rows"),
        ("points.txt", "3 2\n0 1 1\n0 2 1\n", "between 1 and 2 is missing"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_files_give_the_line_and_the_cause(write, name, text, cause):
    with pytest.raises(gas.InputError, match=f"{name}: .*{cause}"):
        gas.read_distances(write(name, text))

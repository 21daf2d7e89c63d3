"""Tables as numerical tools write them by default."""

import io
import math

import numpy as np
import pandas as pd
import pytest

from explorer import Parameters
from explorer.table import TableError
from explorer.trail import Trail

VALUES = {"q": [0.25, 0.45], "E_A": [0.125, 2]}
EXPECTED = [Parameters(q=0.25, E_A=0.125), Parameters(q=0.45, E_A=2)]
WRITTEN = {
    "R write.csv": '"","q","E_A"\n"1",0.25,0.125\n"2",0.45,2\n',
    "R write.csv2": '"";"q";"E_A"\n"1";0,25;0,125\n"2";0,45;2\n',
    "R write.table": '"q" "E_A"\n"1" 0.25 0.125\n"2" 0.45 2\n',
    "R with commas": '"q","E_A"\n"1",0.25,0.125\n"7",0.45,2\n',
    "R unquoted": "q\tE_A\n1\t0.25\t0.125\n2\t0.45\t2\n",
    "R with names": "q E_A\nlow 0.25 0.125\nhigh 0.45 2\n",
    "R twice": '"","X","q","E.A"\n"1",1,0.25,0.125\n"2",2,0.45,2\n',
    "R print": "     q   E_A\n3 0.25 0.125\n9 0.45 2.000\n",
    "R tibble": "# A tibble: 2 × 2\n      q   E_A\n  <dbl> <dbl>\n1  0.25 0.125\n2  0.45 2    \n",
    "R data.table": "       q   E_A\n   <num> <num>\n1:  0.25 0.125\n2:  0.45 2.000\n",
    "R missing": '"","q","E_A","u_off","wave","note"\n"1",0.25,0.125,Inf,NA,NA\n"2",.45,2,NA,NA,NA',
    "MATLAB writetable": "Row,q,E_A,u_off\nlow,0.25,0.125,Inf\nhigh,0.45,2,NaN\n",
    "MATLAB ascii": "% q E_A\n   2.500000e-01   1.250000e-01\n   4.500000e-01   2.000000e+00\n",
    "MATLAB disp": "     q       E_A \n    ____    _____\n\n    0.25    0.125\n    0.45        2\n",
    "Fortran list": " q E_A\n  0.250000000      0.125000000    \n  0.450000000       2.00000000 \n",
    "Fortran D": "! q   E_A   u_off\n 0.2500D+00 0.1250D+00 Infinity\n 4.5d-1 2.D0 +Infinity\n",
    "Fortran counter": " i q E_A\n      1  0.25000  0.12500\n      2  0.45000  2.0000\n",
    "Fortran commas": " q,E_A\n  0.25000     ,  0.12500    \n  0.45000     ,   2.0000\n",
    "Fortran mixed": " q,E_A\n  0.25000     0.12500    \n  0.45000      2.0000\n",
    "comments": "# q, k and D\n# k = 2 was too slow\nq,E_A\n0.25,0.125\n#0.3,1\n0.45,2\n# end\n",
    "numbered": "#,q,E_A\n1,0.25,0.125\n#2,0.45,2\n",
    "words": "Run 3 over q and k\nheat release   activation energy\n0.25  1/8\n0.45\t2\n",
    "Markdown": "```\n|   |  q | E_A |\n|--:|---:|----:|\n| 0 | 0.25 | 0.125 |\n|1|.45|2|\n```",
}


def points(text):
    return [point.parameters for point in Trail.from_bytes(text.encode())]


def notes(text):
    return [point.note for point in Trail.from_bytes(text.encode())]


@pytest.mark.parametrize("name", WRITTEN)
def test_other_tools(name):
    assert points(WRITTEN[name]) == EXPECTED
    assert notes(WRITTEN[name]) == ["", ""]


@pytest.mark.parametrize("columns", [["q"], ["q", "E_A"], ["q", "E_A", "note"], ["note", "q"]])
@pytest.mark.parametrize("index", [None, [10, 3], ["low", "high"]])
def test_pandas(columns, index):
    frame = pd.DataFrame(VALUES | {"note": ["2 long words", None]}, index)[columns]
    texts = [frame.to_csv(), frame.to_csv(sep="\t"), frame.to_csv(sep=";", decimal=",")]
    texts += [frame.to_string(), frame.to_string(index=False), frame.reset_index().to_csv()]
    texts += [pd.read_csv(io.StringIO(texts[0])).to_csv(), frame.rename_axis("run").to_csv()]
    for text in texts:
        assert points(text) == (EXPECTED if "E_A" in columns else [Parameters(q) for q in frame.q])
        assert notes(text) == ["2 long words" * ("note" in columns), ""]


@pytest.mark.parametrize("header", ["q,E_A", "q E_A", "q, E_A", "q\tE_A", "Over q\nand k\nq E_A"])
@pytest.mark.parametrize("delimiter", [" ", ",", "\t", ", "])
def test_numpy(header, delimiter):
    file = io.StringIO()
    rows = np.column_stack(list(VALUES.values()))
    np.savetxt(file, rows, delimiter=delimiter, header=header, footer="2 rows")
    assert points(file.getvalue()) == EXPECTED


def test_row_labels_under_no_heading_at_all():
    assert points('"q"\n"1" 0.25\n') == [Parameters(q=0.25)]
    assert points(pd.DataFrame(VALUES).to_csv(index_label=False)) == EXPECTED


def test_a_saved_trail_survives_pandas():
    trail = Trail([Parameters(wave="weak"), Parameters(u_off=2.5)])
    trail.annotate(0, "=first")
    assert Trail.from_bytes(pd.read_csv(io.StringIO(trail.to_csv())).to_csv().encode()) == trail


def test_every_note_is_kept():
    assert notes("q,note,Remarks\n0.1,a,b\n0.2,,b\n0.3,NA,\n") == ["a; b", "b", "NA"]
    assert notes('"q" "note"\n"1" 0.1 "a \\"b\\", c"\n"2" 0.2 NA\n') == ['a "b", c', ""]
    assert notes('"q","note"\n0.1,"None"\n') == notes(",q,note\n0,0.1,None\n") == ["None"]
    assert notes("note,q\n#1,0.1\n% up,0.2\n") == ["#1", "% up"]
    assert notes("k note\n1 2 zeros\n2 3 zeros\n") == ["2 zeros", "3 zeros"]


@pytest.mark.parametrize(
    ("cell", "k"),
    [
        ("3.584.912.846,1", 3584912846.1),
        ("3,584,912,846.1", 3584912846.1),
        ("1.250.000", 1.25e6),
        ("1.5/2", 0.75),
        ("1.0Q+02", 100),
    ],
)
def test_numbers(cell, k):
    assert points(f"D;k\n1;{cell}")[0].k == k
    assert points("q\n0.1000-100")[0].q == 1e-101


def test_kinds_of_wave():
    assert points("q;D;U off;Wave\n;0;;Weak\n0,5;;2,5;ZND\n0;1;∞;\n") == [
        Parameters(D=0, wave="weak"),
        Parameters(q=0.5, u_off=2.5, wave="znd"),
        Parameters(q=0, u_off=math.inf),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (",q\n0.125,0.3\n", "row 2, column 1: .* no heading"),
        ("k,D\n1,5,2\n2,5,3\n", "row 2, column 3: .* no heading"),
        ("k D\n7 5 2\n", "no heading"),
        ("q Temp\n0.3 1\n", "unknown column 'Temp'"),
        ("# q;k\n0,3\n", "column k: the cell is empty"),
        ("q k\n0.3 1\n0.2\n", "row 3, column k"),
        ("q k\n0.3 NA\n", "column k: 'NA' .* missing"),
        ('"k" "note"\n"1" NA "a"\n', "column k: 'NA'"),
        ("q k\n0.3 *****\n", "not a number"),
        ("q,k\n0.3,Inf\n", "only u_off"),
        ("q,k\n0.3,1\n#DIV/0!,1\n", "row 3, column q"),
        ("q\n0.3\n#N/A\n", "row 3, column q"),
        ("k 2\nq E_A\n0.3 1\n", "above the header"),
        ("k\n1.5.2024\n", "date"),
        ("q,wave\n0.3,fast\n", "column wave: .*'znd'"),
        ("q,u_off\n0.3,1.5\n", "column u_off: .*at least"),
        ("q,wave\n,strong\n", "column q: the cell is empty"),
    ],
)
def test_what_would_be_a_guess_is_refused(text, words):
    with pytest.raises(TableError, match=words):
        points(text)

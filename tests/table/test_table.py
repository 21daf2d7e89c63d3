"""Tables as people type them and spreadsheets save them."""

import io
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer.core.parameters import Parameters
from explorer.table import Limits, Table, TableError

LIMITS = Limits(bytes=100_000, rows=50)
EXPECTED = [Parameters(q=0.25, E_A=0.125), Parameters(q=0.45, E_A=2)]
PLAIN = "q,E_A\n0.25,0.125\n0.45,2\n"


def table(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return Table(io.BytesIO(data), LIMITS, **options)


def points(content):
    return [row.parameters for row in table(content)]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", "\t"),
        PLAIN.rstrip(),
        " Q , ea \n 1/4 , 1 / 8 \n4.5E-1, +2.\n",
        "q;E_A\n0,25;0,125\n0,45;2\n",
        "sep=;\nq;E_A\n0,25;⅛\n,45;2\n",
        'q,E_A\n"0,25","0,125"\n"0,45",2\n',
        "\n\nq,E_A,\n\n0.25,0.125,\n,,\n   \n0.45,2\n,,\n",
        'Lecture 3: q, k, and the bench\n"Draft" of 2024\n\n' + PLAIN,
        "Runs;;\n;;\n;q;E_A\n;0,25;0,125\n;0,45;2\n",
        "Activation energy\n" + PLAIN,
        "heat release (q),Activation Energy\n０．２５,0.125\n0.45,2\n",
        "E_A,q,verdict,winding\n0.125,0.25,unstable,2\n2,0.45,,\n",
    ],
)
def test_forms_of_one_table(text):
    assert points(text) == EXPECTED


@pytest.mark.parametrize("heading", ["u_plus", "u+", "U+", "u_+", "u₊", "U Plus", "$u_{+}$"])
def test_spellings(heading):
    assert points(f"{heading},UIG\n0.05,0.2") == [Parameters(u_plus=0.05, u_ig=0.2)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings(encoding):
    read = table("q\tnote\r\n0,25\tλ → 0\r\n".encode(encoding))
    assert [(row.parameters.q, row.note) for row in read] == [(0.25, "λ → 0")]
    assert read.notice is None


@pytest.mark.parametrize(
    ("encoding", "note"),
    [
        ("cp1252", "à côté – Größe 5 µm"),
        ("cp1250", "przykład"),
        ("cp1251", "устойчивая волна"),
        ("cp932", "安定な波"),
        ("gb2312", "稳定的波"),
        ("euc_kr", "안정한 파동"),
        ("mac_roman", "café crème"),
    ],
)
def test_a_code_page_is_guessed_aloud(encoding, note):
    read = table(f"q;note\n0,25;{note}\n".encode(encoding))
    assert [row.note for row in read] == [note]
    assert encoding in read.notice


def test_an_unclear_code_page_can_be_named():
    data = "q,note\n0.25,Größe café\n".encode("cp850")
    with pytest.raises(TableError, match=r"row 2, column note: .*UTF-8"):
        points(data)
    assert [row.note for row in table(data, encoding="cp850")] == ["Größe café"]


@pytest.mark.parametrize(
    ("text", "k"),
    [
        ("q;k\n0,3;1,250", 1.25),
        ("D;k\n1;1,250", 1.25),
        ("q;k\n0.3;1.250", 1.25),
        ("D,k\n1,1.250", 1.25),
        ("k\n1.250", 1.25),
        ("k\n0,5", 0.5),
        ("q;k\n0,3;1.250,5", 1250.5),
        ("q;k\n0,3;1\xa0250,5", 1250.5),
        ('q,k\n0.3,"1,250.5"', 1250.5),
    ],
)
def test_decimal_marks(text, k):
    assert points(text)[0].k == k


@pytest.mark.parametrize(
    ("text", "row", "column", "words"),
    [
        ('q,k\n0.3,"1,250"', 2, "k", "ambiguous"),
        ("k;q\n1.250;0,3", 2, "k", "ambiguous"),
        ("k;D\n1.250;1", 2, "k", "ambiguous"),
        ("k;D\n1,250;1\n2;0.5", 2, "k", "ambiguous"),
        ("k\n1,250", 2, "k", "ambiguous"),
        ("Title\n\nq,EA\n\n0.3,abc", 5, "EA", "not a number"),
        ('q,note\n0.3,"two\nlines"\nnan,', 3, "q", "not a number"),
        ("k\n10²", 2, "k", "not a number"),
        ("k\n1_0", 2, "k", "not a number"),
        ("k\n1/0", 2, "k", "zero"),
        ("k\n8-Jan", 2, "k", "date"),
        ("E_A\n1e-999", 2, "E_A", "too small"),
        ("q,k\n0.3,", 2, "k", "empty"),
        ("q,k\n0.3", 2, "k", "empty"),
        ("Q\n0.7", 2, "Q", "0 ≤ q ≤ 0.5"),
        ("u+,u_ig\n0.5,0.6", 2, "q", "default"),
        ("q,Temp,mass\n0.3,1,2", 1, "Temp", "'Temp', 'mass'"),
        ("q,u-\n0.3,1", 1, "u-", "unknown"),
        ("E_A,EA\n1,2", 1, "EA", "twice"),
        ("k,D\n1,5,2", 2, "3", "no heading"),
        ("D,2\nq\n0.3", 1, "D", "above the header"),
        ("0.2,1\nq,k\n0.3,1", 1, "1", "above the header"),
        ('q,note\n0.3,"open\n0.2,x\n', 2, None, "quotation"),
        ("0.3,1\n0.2,1", 1, None, "no header"),
        ("foo,bar\n1,2", 1, None, "foo,bar"),
        ("q,k\n", 1, None, "no rows"),
        ("", None, None, "empty"),
        ("q,new,trail_version\n0.3,1,5", 2, "trail_version", "newer"),
        ("q\n" + "0.3\n" * 51, 52, None, "50 points"),
        ("q\n" + " " * 100_000, None, None, "0.1 MB"),
        (b"PK\x03\x04", None, None, "workbook"),
        ("q,note\n0.3,éé".encode() + b"\n0.3,\xe9", 3, "note", "UTF-8"),
        (PLAIN.encode("utf-16")[:-1], None, None, "cut short"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_errors_name_the_place_and_the_cause(text, row, column, words):
    with pytest.raises(TableError) as caught:
        points(text)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.row, error.column) == (row, column)
    assert words in str(error)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.binary(max_size=30) | st.text('0123.,;/"\n\r\t e-qk', max_size=30).map(str.encode))
def test_any_bytes_give_points_or_a_table_error(tail):
    try:
        assert points(b"k,note\n2,\n" + tail)[0] == Parameters(k=2)
    except TableError as error:
        assert error.cause

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.tables import LATITUDE, Column, read_table
from tsunamiwarn.core.times import from_iso

COLUMNS = (Column("name"), LATITUDE, Column("time", required=False))


def read(folder, content):
    path = folder / "table.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return [
        (row.text("name"), row.number("latitude", -90, 90), row.optional_time("time"))
        for row in read_table(path, COLUMNS)
    ]


@pytest.mark.parametrize(
    "content",
    [
        "name,latitude,time\nЮг,53.25,2011-03-21T05:46:00Z\n",
        "NAME;Широта;Time (UTC)\r\n\r\nЮг;53,25;21.03.2011 5:46\r\n;;\r\n".encode("cp1251"),
        "Stations\n\ntime\tlat\tname\tother\n3/21/2011 5:46 AM\t53.25\tЮг\tx\n".encode("utf-16"),
        '\ufeffsep=,\nname,lat,time\n# note\n"Юг","53,25",2011-03-21 14:46+09:00\nname,lat,time\n',
        "name  lat   time\nЮг    53.25 2011-03-21T05:46\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, content):
    assert read(tmp_path, content) == [("Юг", 53.25, from_iso("2011-03-21T05:46"))]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("name,depth\na,1", ":1: no column headed latitude"),
        ("name,lat,lat\na,1,2", "two columns are headed"),
        ("name,lat\na,53,25", ":2: more cells than the header's 2"),
        ('name,lat\n"a,1\nb,2\n', ":2: a quote is never closed"),
        ("name,lat\na,91", "outside -90 to 90"),
        ("name,lat\na,nan", "not a number"),
        ("name,lat,time\na,1,01/02/2024", "may be day/month or month/day"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_line(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


@given(st.text('a1,;.\t"\n -/:eT', max_size=40))
def test_any_rows_are_read_or_refused(tmp_path_factory, rows):
    with contextlib.suppress(InputError):
        assert all(abs(row[1]) <= 90 for row in read(tmp_path_factory.getbasetemp(), "name,lat,time\n" + rows))


@pytest.mark.parametrize(
    "content",
    [
        "# name,lat\nЮг,53.25\n",
        "#name|lat\nЮг|53.25\n",
        "# name lat\nЮг 53.25\n",
        "# name lat\n# -- degrees\nЮг\t53.25\n",
        "# name lat\nЮг,53.25\n",
        "#\tname\tlat\nЮг\t53.25\n",
        "# name,lat\nЮг    53.25    PPP    nan\n",
        "# name,lat\nЮг;53,25\n",
        "# name, other, lat\nЮг \t 1.5  53.25\n",
        "# name, other, lat\nЮг 1,5 53,25\n",
        "% Made by a script\n% Columns: name lat\n% more words\n  Юг 53.25 7\n",
        "// name; lat\nЮг; 53.25\n",
        "# name lat\n1 Юг 53.25\n",
        "#,name,lat\n1,Юг,53.25\n",
        "#,name,lat\nA1,Юг,53.25\n",
        "# lat, name\nname,lat\nЮг,53.25\n",
        "# lat, name\nA title\nname,lat\nЮг,53.25\n",
        "# lat name\n# name lat\nЮг 53.25\n",
    ],
)
def test_a_heading_may_be_a_comment(tmp_path, content):
    assert read(tmp_path, content) == [("Юг", 53.25, None)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# name,lat\na,53,25\n", ":2: more cells than the header's 2"),
        ("# name,lat\na 53.1 x\nsite 2 53.2 x\n", ":3: more cells"),
        ("# name and lat of each place\na 1 2 3 4 5 6\n", "no column headed"),
    ],
)
def test_a_comment_is_not_forced_on_rows_that_it_does_not_fit(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)

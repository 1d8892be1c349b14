"""Files of offspring counts and of chain sizes, all invented."""

import pytest
from size_files import write

from sideward.errors import InputError
from sideward.sizefile.options import SizeFile
from sideward.sizefile.reader import read_counts


@pytest.fixture
def read(tmp_path):
    def reading(content, **options):
        write(tmp_path / "cases.csv", content)
        found = read_counts(SizeFile(file="cases.csv", **options), tmp_path)
        return dict(zip(found.values.tolist(), found.frequencies.tolist(), strict=True))

    return reading


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("0\n4\n0\n1\n0\n", {}),
        ("offspring\n0\n4\n0\n1\n0\n", {}),
        ("secondary_cases,frequency\n0,3\n1,1\n2,0\n3,0\n4,1\n", {}),
        ("case,infected\n1,0\n2,4\n3,0\n4,1\n5,0\n", {"column": "infected"}),
        ("0,1,2,3,4\n3,1,0,0,1\n", {"layout": "wide"}),
    ],
)
def test_those_who_infected_nobody_are_kept(read, content, options):
    assert read(content, **options) == {0: 3, 1: 1, 4: 1}


def test_chains_from_a_line_list_and_from_secondary_cases(read):
    assert read("case,cluster\nA,1\nB,2\nC,2\nD,3\n", layout="attendance") == {1: 2, 2: 1}
    assert read("0\n1\n0\n", includes_self=False) == {1: 2, 2: 1}


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("size,count\n0,9\n5+,2\n", {}, r'line 3: "5\+" is a range'),
        ("size,share\n0,0.75\n1,0.25\n", {}, "shares"),
        ("0\n-1\n", {}, "line 2"),
        ("0\n1\n", {"sampled_by": "attendee"}, "only for gatherings"),
    ],
)
def test_refusals(read, content, options, message):
    with pytest.raises(InputError, match=f"^cases.csv.*{message}"):
        read(content, **options)


@pytest.mark.parametrize(
    ("content", "column", "weight"),
    [
        ("secondary,cases\n0,3\n1,1\n4,1\n", "secondary", "cases"),
        ("case,offspring\n1,0\n2,4\n3,0\n4,1\n5,0\n", "offspring", "none"),
    ],
)
def test_unclear_columns_get_advice_that_works_for_a_fit(read, content, column, weight):
    with pytest.raises(InputError, match='Set "column" to that of the numbers'):
        read(content)
    assert read(content, column=column, weight=weight) == {0: 3, 1: 1, 4: 1}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("case,infected\nA,0\nB,4\n", {}),
        ("0,30\n1,\n2,5\n", {"column": 1, "weight": 2}),
        ("infected,age,days\n0,31,4\n4,52,9\n-9,7,3\n0,8,2\n", {"column": 1, "missing": -9}),
        ("0,2,1\n3,1,1\n", {"layout": "wide"}),
    ],
)
def test_nothing_is_said_of_sizes(tmp_path, content, options):
    write(tmp_path / "cases.csv", content)
    found = read_counts(SizeFile(file="cases.csv", **options), tmp_path)
    said = " ".join([found.summary, *found.warnings])
    assert found.warnings and "size" not in said and "sampled_by" not in said

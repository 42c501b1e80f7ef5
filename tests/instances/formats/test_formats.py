"""JSON, the benchmark formats and settings files. In the files written here, " / " ends a line."""

import gzip
import zipfile

import pydantic
import pytest
import xlsxwriter

from hfsbench import InputError, Instance, read, solve, suite, write
from hfsbench.files.settings import read_toml, validated
from hfsbench.instances.reading import read_all
from tests.optional import sample

CAPTION = "number of jobs, number of machines, initial seed, upper bound and lower bound :"
TAILLARD = f"{CAPTION} / 3 2 77 9 9 / processing times : / 1 2 3 / 4 5 6"
ORLIB = "Prose. / +++ / instance one / +++ / A 1x2 shop / 1 2 / 0 7 1 8 / +++ / instance Two / +++ / 1 2 / 0 5 1 6"
TIMES = [[1, 4], [2, 5], [3, 6]]


@pytest.fixture
def file(tmp_path):
    def save(text):
        (tmp_path / "shop").write_text(text.replace(" / ", "\n"))
        return tmp_path / "shop"

    return save


@pytest.mark.parametrize(
    ("text", "shop"),
    [
        ("3 2 / 2 1 / 1 2 3 / 4 5 6", Instance([2, 1], TIMES)),
        ("# a comment / 3 / 2 / 2\t1 /  / 1 4 / 2 5 / 3 6", Instance([2, 1], TIMES)),
        ("Plant B, week 12 / 3 2 / 2 1 / 1 2 3 / 4 5 6", Instance([2, 1], TIMES)),
        ("2 2 / 2 1 / 1 2 / 3 4", Instance([2, 1], [[1, 3], [2, 4]])),
        ("2 / 2 / 2 1 / 1 2 / 3 4", Instance([2, 1], [[1, 2], [3, 4]])),
        (TAILLARD, Instance([1, 1], TIMES, permutation=True)),
        ("3 2 / 0 1 1 4 / 0 2 1 5 / 0 3 1 6", Instance([1, 1], TIMES, permutation=True)),
        ("2 3 1.5 / 1 1 1 9 / 2 2 2 4 3 6 1 1 7", Instance([2, 1], [[0, 9], [[4, 6], 7]])),
        ('{"machines": [2], "times": [[[0.1, null]], [2]]}', Instance([2], [[[1, None]], [20]], scale=10)),
        ('{"machines": [1, 1], "times": [["1:30", 0]]}', Instance([1, 1], [[90, 0]])),
    ],
)
def test_the_content_tells_the_format(file, text, shop):
    assert read(file(text)) == shop


def test_the_format_option_overrides_the_header(file):
    path = file("3 2 / 2 1 / 1 4 / 2 5 / 3 6")
    with pytest.raises(InputError, match="--format job-rows"):
        read(path)
    assert read(path, format="job-rows") == Instance([2, 1], TIMES)


def test_one_of_many_shops_is_picked_by_name_or_place(file):
    path = file(ORLIB)
    assert [shop.name for shop in read_all(path)] == ["one", "Two"]
    assert read(f"{path}:two") == read(f"{path}:2") == Instance([1, 1], [[5, 6]], permutation=True)
    for pick, message in (("", "holds 2 shops"), (":3", "1 to 2"), (":onee", "Did you mean 'one'")):
        with pytest.raises(InputError, match=message):
            read(f"{path}{pick}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 2 / 2 2 / 4 5 6 7 / 3 2 8 1", "line 3 holds 4 numbers, but the header says 3 jobs"),
        ("3 2 / 2 2 / 4 5 6", "ends after 1 rows"),
        ("2 1 / 1 / 4 5 / 0 9 / 9 0", "line 4.*setup times"),
        ("2 1 / 1 / 4 -5", "line 3: '-5'"),
        ("2 1 / 1 / 4 18446744073709551617", "line 3.*past the limit"),
        ("1000000000 2 / 2 2 / 1 2", "1,000,000,000 jobs are past the limit"),
        ("2 2 / 0 1 1 4 / 1 2 0 5", "Routes that differ by job"),
        ("2 2 / 2 1 1 3 1 2 4 / 2 1 2 3 1 1 4", "Routes that differ by job"),
        (TAILLARD + " / 7 8 9", "more follows"),
        (ORLIB + " / 0 1 1 1", "more follows"),
        ('{"machines": [1], "times": [[1]], "jobs": 1, "due_dates": [4]}', "holds due dates"),
        ('{"machines": [1], "time": [[1]]}', "Did you mean 'times'"),
        ('{"machines": [1], "times": [[1]], "times": [[2]]}', "'times' appears twice"),
        ('{"machines": [1], "times": [[1]], "permutation": "no"}', "true or false"),
        ('{"machines": [1, 1], "times": [[1.0, true]]}', r"times\[0\]\[1\]"),
        ('{"machines": [1, 1], "times": [[1, 1e-999]]}', "too small"),
        ('{"machines": [1], "times": [[1e999]]}', r"times\[0\]\[0\]"),
        ('{"format_version": 2, "shape": 1}', "newer than this release"),
        ('{"machines": [1] / "times": [[1]]}', "line 2, column 1"),
        pytest.param("[" * 100_000, "nesting is past the limit", id="deep"),
        pytest.param('{"times": [' + "[1]," * 2_100_000, "jobs is past the limit", id="long"),
        pytest.param("job,A / machines,1 / " + "a,1\n" * 2_100_000, "jobs are past the limit", id="long table"),
        ("", "empty"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(file, text, message):
    with pytest.raises(InputError, match=f"shop: .*{message}"):
        read(file(text))


def test_archives_that_unpack_to_far_more_are_refused(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b" " * 11_000_000))
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 21_000_000)
    for name in ("a.gz", "a.xlsx"):
        with pytest.raises(InputError, match=r"unpacks.*past the limit"):
            read(tmp_path / name)


def test_a_sheet_with_one_cell_far_away_is_refused(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("Z100000", 1)
    with pytest.raises(InputError, match="far from the table"):
        read(tmp_path / "a.xlsx")


def test_a_text_layout_refuses_a_shop_that_it_cannot_hold(tmp_path):
    with pytest.raises(InputError, match="cannot hold the rule of one job order"):
        write(Instance([1, 1], TIMES, permutation=True), tmp_path / "shop.txt")
    assert not list(tmp_path.iterdir())


class Budget(pydantic.BaseModel, extra="forbid"):
    seconds: float


class Plan(pydantic.BaseModel, extra="forbid"):
    seeds: int = 1
    budget: Budget | None = None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed = 2", "Did you mean 'seeds'"),
        ("[budget] / second = 2", "budget: unknown key 'second'. Did you mean 'seconds'"),
        ("[budget]", "budget.seconds is missing"),
        ("seeds = 'many'", "seeds: should be a valid integer"),
        ("format_version = 2", "newer than this release"),
        ("seeds = “2”", "line 1.*straight quotes"),
        pytest.param("a = " + "[" * 50_000, "nested too deeply", id="deep list"),
        pytest.param("a." * 50_000 + "a = 1", "nested too deeply", id="deep key"),
    ],
)
def test_bad_settings_give_one_message(file, text, message):
    with pytest.raises(InputError, match=message):
        validated(Plan, read_toml(file(text)), "plan.toml")


def test_public_files_hold_the_shops_that_they_should():
    assert read_all(sample("tai20_5.txt")) == suite("taillard")[:10]
    assert len(read_all(sample("flowshop1.txt"))) == 31
    assert read(sample("VFR10_5_1_Gap.txt")).times[0].tolist() == [45, 31, 54, 54, 64]
    assert read(sample("steel.fjs")).machines == (3, 3, 2, 2)


@pytest.mark.parametrize(
    ("name", "pick", "optimum"),
    [
        ("j10c5a2.txt", "", 88),
        ("flowshop1.txt", ":car1", 7038),
        ("flowshop1.txt", ":2", 7166),
        ("car-engine.fjs", "", 23),
    ],
)
def test_public_files_give_their_known_optima(name, pick, optimum):
    assert solve(read(f"{sample(name)}{pick}"), "cp-sat", seconds=60).makespan == optimum

"""Setups, dates and weights in JSON and in the public layouts. In the files written here, " / " ends a line."""

import contextlib
import json
import random

import pytest

from hfsbench import InputError, Instance, read, write
from hfsbench.instances import limits
from hfsbench.instances.formats import json_sizes
from hfsbench.instances.instance import variant
from hfsbench.instances.reading import FORMATS
from tests.instances.test_fuzzing import mutated
from tests.optional import fetched
from tests.shops import rich_shop

TIMES = [[1, 4], [2, 5], [3, 6]]
FIRST, SECOND = [[7, 1, 2], [3, 8, 4], [5, 6, 9]], [[0, 9, 8], [7, 0, 6], [5, 4, 0]]
SDST = "3 / 2 / 1 4 / 2 5 / 3 6 / 7 1 2 / 3 8 4 / 5 6 9 / 0 9 8 / 7 0 6 / 5 4 0"
VRM = "3 / 2 / 9 0 12 / 1 4 / 2 5 / 3 6"
THEIRS = {"jobs": 3, "stages": 2, "machines": [2, 1], "processing_times": TIMES, "setup_times": [FIRST, SECOND]}
OURS = {"machines": [2, 1], "times": TIMES}
RICH = OURS | {"objective": "tardiness", "release": [0, "1.5", 2], "due": [9, None, 1], "weights": [1, 2, 3]}
RICH |= {
    "families": [0, 1, 0],
    "setups": [[[[0, 1], [2, 0]], [[0, 3], [4, 0]]], None],
    "initial_setups": [None, [1, 2]],
}
SAMPLES = {"sdst-taillard": SDST, "vrm-tardiness": VRM, "naderi2010-sdst": THEIRS, "json": RICH}
SQUARE = [[10, 20], [30, 40]]


def text_of(content):
    return content.replace(" / ", "\n") if isinstance(content, str) else json.dumps(content)


@pytest.fixture
def file(tmp_path):
    def save(content):
        (tmp_path / "shop").write_text(text_of(content))
        return tmp_path / "shop"

    return save


def flow_shop(times, **data):
    return Instance([1] * len(times[0]), times, permutation=True, **data)


@pytest.mark.parametrize(
    ("content", "shop"),
    [
        (SDST, flow_shop(TIMES, setups=[FIRST, SECOND])),
        (
            "2 / 2 / 10 20 / 30 40 / 0 1 / 2 0 / 0 3 / 4 0",
            flow_shop(SQUARE, setups=[[[0, 1], [2, 0]], [[0, 3], [4, 0]]]),
        ),
        ("2 / 1 / 5 / 6 / 0 1 / 2 0", flow_shop([[5], [6]], setups=[[[0, 1], [2, 0]]])),
        (VRM, flow_shop(TIMES, objective="tardiness", due=[9, 0, 12])),
        ("2 / 2 / 1500 90 / 10 20 / 30 40", flow_shop(SQUARE, objective="tardiness", due=[1500, 90])),
        ("2 / 2 / 0 90 / 10 20 / 30 40", flow_shop(SQUARE, objective="tardiness", due=[0, 90])),
        ("2 / 2 / 3 10 / 10 20 / 30 40", Instance([3, 10], SQUARE)),
        ("2 / 2 / 1 500 / 10 20 / 30 40", Instance([1, 500], SQUARE)),
        (THEIRS, Instance(**OURS, setups=[FIRST, SECOND], initial_setups=[[7, 8, 9], None], anticipatory=False)),
    ],
)
def test_the_content_tells_the_layout(file, content, shop):
    assert read(file(content)) == shop


def test_a_line_that_could_be_due_dates_or_machines_needs_the_format(file):
    path = file("2 / 2 / 50 90 / 10 20 / 30 40")
    with pytest.raises(InputError, match="line 3 may hold due dates"):
        read(path)
    assert read(path, format="vrm-tardiness").due.tolist() == [50, 90]
    assert read(path, format="job-rows").machines == (50, 90)


def read_as(path):
    """The shop under each format that takes the file."""
    shops = {}
    for format in FORMATS:
        with contextlib.suppress(InputError):
            shops[format] = read(path, format=format)
    return shops


@pytest.mark.parametrize("name", SAMPLES)
def test_no_other_format_reads_a_file_without_its_setups_or_dates(file, name):
    assert read_as(file(SAMPLES[name])) == {name: read(file(SAMPLES[name]))}


@pytest.mark.parametrize(
    ("suite", "name", "feature"),
    [
        ("sdst-taillard", "21", "setups"),
        ("vrm-tardiness", "486", "tardiness"),
        ("naderi2010-sdst", "n20m2-01", "setups"),
    ],
)
def test_no_other_format_reads_a_public_file(suite, name, feature):
    (file,) = fetched(suite, [name])
    assert read_as(file) == {suite: read(file)}
    assert read(file).features == {feature}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SDST.replace("7 1 2", "7 1 2 3"), "machine 1 of 2: line 6 holds 4 numbers, but the header says 3 jobs"),
        (SDST.replace("7 0 6", "7 0 -6"), "machine 2 of 2: line 10: '-6' is not a whole number"),
        (SDST.removesuffix(" / 5 4 0"), "machine 2 of 2: .*ends after 2 rows"),
        (SDST + " / 1 2 3", "line 12: .*more follows"),
        ("3163 / 1 / " + "1 / " * 3163 + "1 1 / 1 1", "10,004,569 setup times are past the limit"),
        (VRM.replace("9 0 12", "9 -1 12"), "line 3: '-1'"),
        (VRM.replace("9 0 12", "9 0 12 7"), "line 3 holds 4 numbers.*--format vrm-tardiness"),
        (VRM.replace("12", "9" * 17), "line 3: a due date is past the limit"),
        (VRM.replace("9 0 12", "2 1 1"), "line 3 holds 3 numbers.*machine count"),
        (VRM + " / 4 7", "line 7: .*more follows"),
        (THEIRS | {"setup_times": [FIRST, SECOND[:2]]}, r"setup_times\[1\] has 2 rows, but the shop has 3 jobs"),
        (THEIRS | {"setup_times": [FIRST, [*SECOND[:2], [5, 4]]]}, r"setup_times\[1\]\[2\] must be a list of 3"),
        (THEIRS | {"setup_times": [FIRST, [*SECOND[:2], [5, 4, -1]]]}, r"setup_times\[1\]\[2\]\[2\] is -1"),
        (THEIRS | {"setup_times": [FIRST]}, "setup_times must be a list of 2 entries"),
        (THEIRS | {"setup_times": [[FIRST, FIRST], SECOND]}, r"setup_times\[0\] must be a matrix"),
        (THEIRS | {"processing_times": [*TIMES[:2], [3]]}, r"processing_times\[2\]"),
        (THEIRS | {"jobs": 4}, "jobs is 4, but must be 3, the length of processing_times"),
        (THEIRS | {"due": [1, 2, 3]}, "unknown key 'due'"),
        ({key: THEIRS[key] for key in list(THEIRS)[2:]}, "'jobs' .* is missing.*'setups' for 'setup_times'"),
        (OURS | {"setups": [FIRST[:2], None]}, r"setups\[0\] has 2 rows, but the shop has 3 jobs"),
        (OURS | {"setups": [None, [*SECOND[:2], [5, -4, 0]]]}, r"setups\[1\]\[2\]\[1\] is -4"),
        (OURS | {"setups": [None, [*SECOND[:2], [5, -0.5, 0]]]}, r"setups\[1\]\[2\]\[1\]: the time -0.5 is negative"),
        (OURS | {"objective": "tardiness", "due": [None, "-", ""]}, "no job has a due date.*'due'"),
        (RICH | {"families": [0, 2, 0]}, r"families\[1\] is 2, but setups\[0\]\[0\] has rows only for the first 2"),
        (OURS | {"due": [0, "8:00", 0]}, r"due\[1\]: '8:00' and '1' are in different units"),
        (OURS | {"due": [0, "soon", 0]}, r"due\[1\]: 'soon' is not a time.*null for no due date"),
        (OURS | {"weights": [1, 0.5, 1]}, r"weights\[1\] is 0.5"),
        (OURS | {"scale": 10, "release": [0, 0.5, 0]}, "with scale or clock"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_bad_data_gets_one_message_that_names_the_place(file, content, message):
    with pytest.raises(InputError, match=f"shop: .*{message}"):
        read(file(content))


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("setup_times", "setups"),
        ("familySetups", "setups"),
        ("changeovers", "setups"),
        ("initial_setup_times", "initial_setups"),
        ("dueDates", "due"),
        ("deadlines", "due"),
        ("release_dates", "release"),
        ("tardiness_weights", "weights"),
        ("job_families", "families"),
        ("no_wait", "flow"),
        ("processing_times", "times"),
    ],
)
def test_a_key_for_data_that_has_a_place_is_pointed_to_ours(file, theirs, ours):
    with pytest.raises(InputError, match=f"the key '{theirs}' holds [a-z ]+, for which the key is '{ours}'"):
        read(file(OURS | {theirs: []}))


def test_all_unknown_keys_are_named_at_once(file):
    with pytest.raises(InputError, match=r"'due'\. Also, .*'setups'\. Other unknown keys: 'jobs', 'costs'$"):
        read(file(OURS | {"jobs": 3, "due_dates": [], "setup": [], "costs": []}))


def test_times_dates_and_setups_share_one_scale(file):
    one_job = {"machines": [1], "families": [0], "weights": [3]}
    decimals = read(file(one_job | {"times": [[2]], "release": [0.5], "due": ["7,25"], "setups": [[[1]]]}))
    assert decimals == Instance(**one_job, times=[[200]], release=[50], due=[725], setups=[[[100]]], scale=100)
    clock = read(file(one_job | {"times": [["0:02"]], "due": ["26:00"], "initial_setups": [["0:00:30"]]}))
    assert (clock, clock.clock) == (Instance(**one_job, times=[[120]], due=[93600], initial_setups=[[30]]), "h:mm:ss")


@pytest.mark.parametrize("unit", [{}, {"scale": 10}, {"scale": 1000}, {"scale": 60}, {"clock": "h:mm"}], ids=str)
def test_every_rich_shop_reads_back_equal(tmp_path, unit):
    far_off = Instance([1], [[15]], release=[10**12], due=[10**15])
    for shop in [variant(each, **unit) for each in (far_off, *map(rich_shop, range(25)))]:
        write(shop, tmp_path / "shop.json")
        again = read(tmp_path / "shop.json")
        assert (again, again.name, again.clock) == (shop, shop.name, shop.clock)


def test_a_written_matrix_has_a_line_for_each_row_and_decimals_stay_decimals(tmp_path):
    write(Instance([1, 1], SQUARE, setups=[[[0, 15], [20, 0]], None], scale=10), tmp_path / "shop.json")
    lines = [line.strip() for line in (tmp_path / "shop.json").read_text().splitlines()]
    assert lines[4:11] == ['"setups": [', "[", "[0.0, 1.5],", "[2.0, 0.0]", "],", "null", "],"]


def test_a_text_layout_refuses_to_drop_the_due_dates(tmp_path):
    with pytest.raises(InputError, match="cannot hold the shop's due"):
        write(Instance([1], [[1]], due=[4]), tmp_path / "shop.txt")


@pytest.mark.parametrize(
    "content", [OURS | {"setups": [FIRST, SECOND], "due": [1, 2, 3]}, THEIRS], ids=["ours", "theirs"]
)
def test_setups_are_read_up_to_their_limit_and_refused_past_it_before_parsing(file, monkeypatch, content):
    monkeypatch.setattr(limits, "MAX_SETUP_TIMES", 18)
    assert read(file(content)).setups[1].tolist() == SECOND
    monkeypatch.setattr(limits, "MAX_SETUP_TIMES", 17)
    monkeypatch.setattr(json_sizes, "parse_json", None)
    with pytest.raises(InputError, match="18 setup times are past the limit of 17"):
        read(file(content))


def test_setups_and_dates_do_not_count_as_operations(file, monkeypatch):
    monkeypatch.setattr(json_sizes, "MAX_OPERATIONS", 40)
    monkeypatch.setattr(json_sizes, "MAX_MACHINES", 0)
    shop = {"machines": [1], "times": [[1]] * 40, "setups": [[[1] * 40] * 40], "due": [1] * 40, "release": [1] * 40}
    assert read(file(shop | {"weights": [2] * 40, "families": list(range(40))})).num_jobs == 40
    with pytest.raises(InputError, match="count of operations is past the limit"):
        read(file(shop | {"times": [[1] * 4] * 40}))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_gives_our_error_or_a_shop_that_reads_back_equal(tmp_path, name):
    rng, path = random.Random(name), tmp_path / "shop.json"
    for _ in range(120):
        path.write_bytes(mutated(text_of(SAMPLES[name]).encode(), rng))
        try:
            shop = read(path, format=rng.choice([None, name]))
        except InputError:
            continue
        write(shop, path)
        assert read(path) == shop


@pytest.mark.parametrize("content", [THEIRS, RICH], ids=["theirs", "ours"])
def test_any_value_in_any_place_gives_a_shop_or_our_error(file, content):
    rng, values = random.Random(0), [None, True, -1, 0.5, 10**30, "", "x", "1:30", [], [[]], [None], [[[1]]], {}]
    refused = 0
    for _ in range(120):
        data = holder = json.loads(json.dumps(content))
        place = rng.choice(list(data))
        while isinstance(holder[place], list) and rng.random() < 0.7:
            holder, place = holder[place], rng.randrange(len(holder[place]))
        holder[place] = rng.choice(values)
        try:
            read(file(data))
        except InputError:
            refused += 1
    assert 60 < refused < 120

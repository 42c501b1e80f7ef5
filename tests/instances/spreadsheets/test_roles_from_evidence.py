"""Ordinary tables that are easily misread: each is understood, or asked about with an option that settles it."""

import pytest

from hfsbench import InputError, Instance, read
from hfsbench.instances.spreadsheets import TableWarning
from tests.instances.spreadsheets.answers import after_answering, answers_in, with_pasted
from tests.shops import DATA

pytestmark = pytest.mark.filterwarnings("error::hfsbench.instances.spreadsheets.TableWarning")

SAMPLES = DATA.parent / "instances" / "data" / "misread"
THREE = [1, 1, 1]
BAKED, TURNED = [[12, 90, 5], [25, 120, 8]], [[12, 30, 5], [25, 70, 8]]
MATRIX, SIZED = [[14, 5, 9], [6, 17, 3], [28, 2, 12], [7, 37, 1]], [[4, 5, 9], [6, 7, 3], [8, 2, 2], [7, 7, 1]]
TABLE = "Product,Cut,Sew,Pack / machines,2,3,1 / Shirt,12,30,5 / Coat,25,70,8 / Hat,29,20,4"
SHOP = Instance([2, 3, 1], [*TURNED, [29, 20, 4]])


def sample(prefix):
    return next(SAMPLES.glob(f"{prefix}-*"))


@pytest.mark.parametrize(
    ("name", "options", "shop"),
    [
        ("b1", {}, Instance([1, 2, 1], BAKED)),
        ("b3", {}, Instance([2, 2], [[[12, 13], [90, 120]], [[25, 22], [120, 180]]])),
        ("b4", {"machines": "1,2"}, Instance([1, 2], [[12, 90], [25, 120]])),
        ("b6", {"machines": "1,2"}, Instance([1, 2], [[12, 90], [25, 120]])),
        ("b8", {}, Instance([1, 1], [[90, 765], [130, 1205]], clock="h:mm:ss")),
        ("c1", {}, Instance([1, 2, 1], [[12, 90, 5], [14, 90, 6], [25, 120, 8]])),
        ("c3", {}, Instance([2, 1], [[[12, 14], 90], [[25, 20], 120]])),
        ("e1", {}, Instance([2, 3, 1], TURNED)),
        ("g1", {"permutation": True}, Instance([1] * 4, [[2, 7, 7, 2], [7, 2, 2, 7]], permutation=True)),
        ("h1", {"format": "stage-table", "machines": THREE}, Instance(THREE, MATRIX)),
        ("h3", {"permutation": True}, Instance(THREE, SIZED, permutation=True)),
        ("h4", {"machines": THREE}, Instance(THREE, MATRIX)),
        ("i1", {"machines": "2,1"}, Instance([2, 1], [[[5, 6], 7], [[4, 5], 6]])),
        ("i2", {"machines": "1,2"}, Instance([1, 2], [[5, 9], [4, 7]])),
        ("i4", {"machines": "1,1"}, Instance([1, 1], [[10, 7]], setups=[[[5]], [[2]]], initial_setups=[[5], [2]])),
        ("k2", {}, Instance([1, 2, 1], [[12, 1560, 5], [25, 120, 8]], clock="h:mm")),
    ],
)
def test_a_sample_is_understood(name, options, shop):
    found = read(sample(name), **options)
    assert (found, found.clock) == (shop, shop.clock)


@pytest.mark.parametrize(
    ("name", "cause", "shop"),
    [
        ("a1", "counts of its 3 stages", Instance(THREE, [[12, 6, 30], [25, 9, 70]])),
        ("a3", "counts of its 3 stages", Instance(THREE, [[4, 5, 9], [6, 7, 3]])),
        ("a5", "'Days'", Instance([2, 2], [[[4, 5], [9, 8]], [[6, 7], [3, 4]]])),
        ("d1", "'Available minutes'.*far larger", Instance([2, 3, 1], TURNED)),
        ("d2", "stands apart", Instance([2, 3], [[4, 5], [6, 7]])),
        ("d4", "second table", Instance([1, 1], [[4, 5], [6, 7]])),
        ("d5", "count the jobs and stages", Instance(THREE, SIZED)),
        ("h3", "counts of its 3 stages", Instance(THREE, SIZED)),
        ("j1", "'WO' looks like IDs", Instance(THREE, [*TURNED, [4, 9, 3]])),
        ("k1", "decimals", Instance([1, 2, 1], [[333, 900, 50], [250, 1200, 80]], scale=10)),
        ("l2", "13 stages", Instance([1] * 13, [list(range(21, 8, -1)), [5] * 13])),
    ],
)
def test_a_sample_is_asked_about_and_the_first_answer_settles_it(name, cause, shop):
    assert after_answering(sample(name), cause) == shop


def test_foreign_keys_are_all_named_with_ours():
    with pytest.raises(InputError, match=r"key is 'machines'.*key is 'times'.*'num_jobs', 'num_stages'"):
        read(sample("l1"))


@pytest.mark.parametrize(
    "header",
    [
        ",Bearbeitungszeit auf Maschine,, / Auftrag,M1,M2,M3",
        ",Tiempos de proceso,, / Trabajo,Maq 1,Maq 2,Maq 3",
        "Job,Times,, / ,Cut,Sew,Pack",
        "Job,Line 1 - Cut,Line 1 - Sew,Line 1 - Pack",
    ],
)
def test_a_title_over_the_stages_does_not_make_them_machines(file, header):
    assert after_answering(file(f"{header} / A,12,30,5 / B,25,70,8"), "3 stages") == Instance(THREE, TURNED)


@pytest.mark.parametrize(
    "rows",
    [
        "Hours available,16,24,8",
        "Käytettävissä,960,1440,480",
        "Avoinna,480,480,480",
        "Rendimiento,0.85,0.9,0.8",
        "Yield,98%,95%,99%",
        "People,2,4,1",
        "Makespan,18,,",
        "Läpimenoaika,18",
        ",,, / Schichtlänge,480,,",
        ",,, / Job,Start,End, / Shirt,0,47, / Coat,12,120,",
    ],
)
def test_rows_that_are_no_jobs_are_asked_about(file, rows):
    assert after_answering(file(f"{TABLE} / {rows}"), "--ignore") == SHOP


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Tent,450,420,400", "far larger"),
        ("Vuoro,8,8,8", "same at every stage"),
        ("Hatékonyság,95,90,80", "out of the jobs' range"),
        ("Lidé,1,2,1", "out of the jobs' range"),
        ("Hourly cost,35,80,15", "out of the jobs' range"),
        ("Pisin,29,70,8", "largest of the others"),
        ("Je Maschine,33,40,17", "sum by machine"),
        ("Verim (%),22,58,6", "unit in its name"),
        ("Ortalama,22,40,5.7", "mean of the others"),
        ("Durchlaufzeit,118,,", "one number only"),
        (",,, / Sock,13,24,6", "stands apart"),
        ("Shirt,12,42,47 / Coat,37,112,120 / Hat,66,132,136", "same jobs again"),
    ],
)
def test_on_one_clue_a_row_stays_a_job_and_a_warning_has_both_ways(file, rows, cause):
    path = file(f"{TABLE} / {rows}")
    with pytest.warns(TableWarning, match=cause) as caught:
        kept = read(path)
    assert (kept.num_jobs > SHOP.num_jobs, caught[0].filename) == (True, __file__)
    assert [read(path, **with_pasted({}, each)) for each in answers_in(str(caught[0].message))] == [SHOP, kept]


def test_a_row_far_out_of_scale_is_warned_of_in_the_middle_of_a_long_list(file):
    rows = [f"J{at},{3 + at % 5},{9 + at % 7}" for at in range(30)]
    with pytest.warns(TableWarning, match="--ignore Kapacita"):
        read(file(" / ".join(["Job,Cut,Sew", *rows[:9], "Kapacita,480,960", *rows[9:]])), machines="1,1")


@pytest.mark.parametrize(
    ("text", "machines", "cause"),
    [
        ("Job,Cut,Sew / A,4,5 / B,7,3 / Yhteensä,11,8", "1,1", "row 'Yhteensä' is the sum"),
        ("Job,Cut,Sew,Yhteensä / A,4,5,9 / B,7,3,10", THREE, "column 'Yhteensä' is the sum"),
        ("Job,Op,Time / A,Cut,3 / A,Sew,1 / B,Cut,2 / B,Sew,4 / Vuoro,Cut,8 / Vuoro,Sew,8", "1,1", "the same at every"),
    ],
)
def test_a_pattern_that_may_be_chance_in_a_small_table_is_warned_of(file, text, machines, cause):
    with pytest.warns(TableWarning, match=cause):
        read(file(text), machines=machines)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Job,Cut,Sew / machines,1,1 / J1,4,5 / J2,7,3 / J3,2,9 / Temizlik,5,6", "not numbered like the jobs"),
        ("Job,Mill,Turn,Pack / machines,1,1,1 / Vaihe,20,10,30 / A,31,12,5", "Vaihe=step"),
        (",Cut,,Sew,, / Job,C1,C2,S1,S2,Week 2 / A,4,5,9,8,12", "'Week 2' is not numbered like the machines"),
        ("Job,Kesim (dk),Kurutma (saat) / machines,1,2 / A,12,1.5", "dk, saat may be units"),
        ("Job,Kesim (adet/saat) / machines,1 / A,120", "adet/saat may be units"),
    ],
)
def test_structure_is_evidence_in_any_language(file, text, cause):
    with pytest.warns(TableWarning, match=cause):
        read(file(text))


def test_a_second_table_beside_the_first_is_asked_about_as_a_whole(file):
    path = file("Job,Cut,Sew,,Job,Cut,Sew / A,4,5,,A,4,9 / B,6,7,,B,10,17")
    assert after_answering(path, "stands apart", machines="1,1") == Instance([1, 1], [[4, 5], [6, 7]])


def test_a_column_that_is_said_to_be_a_job_does_not_make_the_table_long(file):
    path = file("Stage,machines,A,B,Time / Cut,1,4,6,480 / Sew,1,5,7,480")
    assert after_answering(path, "'Time'", 1) == Instance([1, 1], [[4, 5], [6, 7], [480, 480]])


def test_a_question_that_only_one_answer_leads_to_says_so(file):
    with pytest.raises(InputError) as asked:
        read(file("Job,Cut,Cost / A,4,1 / B,7,-1"))
    assert [line.split(". Pass")[0] for line in str(asked.value).split("\n  ")[1:]] == [
        "With --ignore Cost: the machine counts of its 1 stage (Cut) are missing",
        "With --role Cost=stage: the machine counts of its 2 stages (Cut, Cost) are missing",
        "With --role Cost=stage: line 3, job 'B', stage 'Cost': the time -1 is negative",
        "With your own machine counts, if the first answer fits each time: --ignore Cost --machines 1",
    ]


def test_an_answer_that_leads_nowhere_is_not_offered(sheets):
    with pytest.raises(InputError, match="--sheet Jobs") as asked:
        read(sheets({"Machines": "Stage,Machines / Cut,1 / Sew,2", "Jobs": "Job,Cut,Sew / A,4,5"}))
    assert "--sheet Machines" not in str(asked.value)


def test_the_users_counts_outweigh_a_column_that_is_far_out_of_scale(file):
    path = file("Job,Cut,Sew,Vuoro / A,4,5,480 / B,7,3,450")
    assert after_answering(path, "3 stages", machines="2,1") == Instance([2, 1], [[4, 5], [7, 3]])


@pytest.mark.parametrize(
    "text",
    [
        "Job,Cut,Sew,Pack / A,4,5 / B,7,3,2 / C,1",
        "Stage,A,B,C / Cut,4,7,1 / Sew,5,3 / Pack,0,2",
        "Job,Stage,Time / A,Cut,4 / A,Sew,5 / A,Pack / B,Cut,7 / B,Sew,3 / B,Pack,2 / C,Cut,1",
    ],
)
def test_short_rows_may_be_said_to_end_in_skips(file, text):
    assert after_answering(file(text), "fewer cells") == Instance(THREE, [[4, 5, 0], [7, 3, 2], [1, 0, 0]])


def test_the_same_headings_under_every_stage_are_figures_or_machines(file):
    path = file(",Cut,,Sew, / Job,Soll,Ist,Soll,Ist / A,4,5,9,8")
    assert after_answering(path, "figures and not machines") == Instance([1, 1], [[4, 9]])
    assert read(path, machines="2,2") == Instance([2, 2], [[[4, 5], [9, 8]]])


@pytest.mark.parametrize(
    ("text", "is_asked"),
    [
        ("Step,A / 3,5 / 1,12 / 2,30", False),
        ("Job,Op 20,Op 10,Op 30 / A,30,12,5", False),
        ("Job,Mill,Turn,Grind / Step,2,1,3 / A,30,12,5", False),
        ("A,B,C,D,Stage,Step / 30,9,8,7,Mill,20.0 / 12,6,5,9,Turn,10.0 / 5,7,3,8,Grind,30.0", False),
        ("Job,Op no,Work center,Time / A,20.0,Mill,30 / A,10.0,Turn,12 / A,30.0,Grind,5", False),
        ("Seq,Stage,A / 20,Mill,30 / 10,Turn,12 / 30,Grind,5", False),
        ("Auftrag;AG;Arbeitsplatz;Zeit / A;20;Mill;30 / A;10;Turn;12 / A;30;Grind;5", False),
        ("Vaihe,Stage,A / 20,Mill,30 / 10,Turn,12 / 30,Grind,5", True),
        ("Stage,Order,A / Mill,2,30 / Turn,1,12 / Grind,3,5", True),
        ("Job,Pos,Operation,Time / A,20,Mill,30 / A,10,Turn,12 / A,30,Grind,5", True),
        ("Job,Oper,Resource,Time / A,20,Mill,30 / A,10,Turn,12 / A,30,Grind,5", True),
        ("Job,Vaihe,Operation,Time / A,2,Mill,30 / A,1,Turn,12 / A,3,Grind,5", True),
    ],
)
def test_operation_numbers_give_the_order(file, text, is_asked):
    shop = after_answering(file(text), "=step", machines=THREE) if is_asked else read(file(text), machines=THREE)
    assert shop.times[0].tolist() == [12, 30, 5]


def test_a_job_may_be_named_step(file):
    assert read(file("Job,Mill,Turn,Grind / Step,20,10,15 / Rail,30,12,5"), machines=THREE).num_jobs == 2


def test_counts_under_an_unknown_name_are_offered_as_such(file):
    assert after_answering(file(TABLE.replace("machines", "Koneet")), "Koneet=machines") == SHOP


def test_an_option_can_add_a_count_that_the_row_lacks(file):
    path = file("Job,Cut,Sew / machines,2, / A,4,3")
    assert after_answering(path, "'Sew' has no machine count", -1) == Instance([2, 1], [[4, 3]])


def test_all_faults_come_in_one_message(file):
    with pytest.raises(InputError) as asked:
        read(file("Job,Cut,Sew,Cost / A,4,x,1 / B,-1,2,1 / C,3,3,1 / Hours available,480,480,"))
    for cause in ("'Cost' holds costs", "machine counts", "'x' is not a time", "-1 is negative", "'Hours available'"):
        assert cause in str(asked.value)


def test_options_name_the_jobs_the_stages_the_unit_and_a_step(file):
    path = file("Code,Name,Pack,Cut,Oven,Margin / 17,A,1.26,4,0.5,9 / 18,B,0.01,6,2,8 / 19,C,1,1,1,1")
    options = {"job_column": "Name", "stage_columns": "Cut,Oven,Pack", "ignore": "C", "machines": THREE}
    shop = read(path, unit=["min", "Oven=h"], round_to=0.5, **options)
    assert (shop.job_names, shop.scale, shop.times.tolist()) == (("A", "B"), 10, [[40, 300, 15], [60, 1200, 5]])


def test_a_time_that_is_merged_over_two_stages_is_refused(sheets):
    with pytest.raises(InputError, match="one merged cell holds 12 for several stages"):
        read(sheets({"Plan": "Job,Cut,Oven / machines,1,2 / A,12,"}, merged=["B3:C3"]))

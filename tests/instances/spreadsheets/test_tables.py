"""Planners' tables. In the tables written here, " / " ends a line."""

import datetime

import pytest
import xlsxwriter

from hfsbench import InputError, Instance, read
from tests.shops import DATA

SAMPLES = DATA.parent / "instances" / "data" / "shops"
PLAIN = "job,Cut,Sew / machines,2,1 / Shirt,4,3 / Scarf,2, / Coat,5,7"
SHOP = Instance([2, 1], [[4, 3], [2, 0], [5, 7]])
UNRELATED = Instance([2, 1], [[[4, 6], 3], [[None, 2], 5]])


@pytest.fixture
def table(tmp_path):
    def save_and_read(text, *, saved_as="utf-8", end="\n", **options):
        (tmp_path / "shop.csv").write_bytes((text.replace(" / ", end) + end).encode(saved_as))
        return read(tmp_path / "shop.csv", **options)

    return save_and_read


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        with xlsxwriter.Workbook(tmp_path / "shop.xlsx", {"default_date_format": "[h]:mm"}) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for at, row in enumerate(rows):
                    for column, cell in enumerate(row):
                        if isinstance(cell, tuple):
                            sheet.write_formula(at, column, cell[0], None, cell[1])
                        else:
                            sheet.write(at, column, cell)
        return tmp_path / "shop.xlsx"

    return save


@pytest.mark.parametrize("name", ["a-wide.csv", "a-stages-in-rows.xlsx", "b-long.csv", "b-column-per-machine.csv"])
def test_a_sample_equals_its_json(name):
    assert read(SAMPLES / name) == read(SAMPLES / f"{name[0]}.json")


def test_tenths_with_decimal_commas_are_exact_and_keep_their_names():
    shop = read(SAMPLES / "a-tenths-semicolons.csv")
    assert (shop.scale, shop.stage_names) == (10, ("Zuschnitt", "Nähen", "Bügeln"))
    assert (shop.times == read(SAMPLES / "a.json").times).all()


@pytest.mark.parametrize("saved_as", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_encodings_and_line_ends_change_nothing(table, saved_as, end):
    shop = table(PLAIN.replace("Sew", "Nähen"), saved_as=saved_as, end=end)
    assert (shop, shop.stage_names) == (SHOP, ("Cut", "Nähen"))


@pytest.mark.parametrize(
    ("saved_as", "names"),
    [
        ("gb18030", ("冲压", "装配")),
        ("cp932", ("旋盤", "研磨")),
        ("cp949", ("조립", "검사")),
        ("cp1251", ("Резка", "Сварка")),
    ],
)
def test_two_names_are_enough_to_tell_the_script(table, saved_as, names):
    shop = table(PLAIN.replace("Cut", names[0]).replace("Sew", names[1]), saved_as=saved_as)
    assert (shop, shop.stage_names) == (SHOP, names)


def test_a_named_code_page_is_used(table):
    assert table(PLAIN.replace("Sew", "Łączenie"), saved_as="cp1250", encoding="cp1250").stage_names[1] == "Łączenie"


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace(",", "\t"),
        "sep=; / " + PLAIN.replace(",", ";"),
        "Week 12, plan B / Printed:,2026-03-02 / ,, / " + PLAIN,
        ",Stage 1,Stage 2 / machines,2,1 / A|1,4,3 / A|2,2, / A|3,5,7",
        "2026 / " + PLAIN,
        "Order:,4711 / " + PLAIN,
        ",Times (min), / " + PLAIN,
        PLAIN + " / Total,11,10 / Checked by the night shift",
        PLAIN + " / Total time,11,10",
        PLAIN + " / ,11,10",
        ",JOB ,, Cut,Sew, / ,MACHINES,,2,1, / ,,,,, / ,Shirt,,4.0, 3, / ,,,,, / ,Scarf,,2,-, / ,Coat,,5,7,",
        "machines,2,1 / job,Cut,Sew / Shirt,4,3 / Scarf,2,0 / Coat,5,7",
        "job,Cut,Sew / Shirt,4,3 / Scarf,2,0 / Coat,5,7 / No. of machines,2,1",
        "job,1,2 / machines,2,1 / 1,4,3 / 2,2,0 / 3,5,7",
        "job,Cut,Sew / ,min,min / machines,2,1 / Speed boat,4,3 / Date cake,2, / Rush mat,5,7",
        "No.,Order,Customer,Cut,Sew,Total / ,machines,,2,1,3 / 1,A,X,4,3,7 / 2,B,Y,2,,2 / 3,C,Z,5,7,12",
        "job,Cut,Sew / machines,2,1 / A,4 min,3 min / B,2 min, / C,5 min,7 min",
        "stage,machines,Shirt,Scarf,Coat / Cut,2,4,2,5 / Sew,1,3,,7",
        "stage,1,2,3,Total,machines / 1,4,2,5,11,2 / 2,3,,7,10,1 / Total,7,2,12,21,3",
        "job,stage,time,machines / A,Cut,4,2 / A,Sew,3,1 / B,cut,2,2 / C,Cut,5,2 / c,SEW,7,1 / Total,,21,",
    ],
)
def test_an_untidy_table_equals_the_clean_one(table, text):
    assert table(text) == SHOP


@pytest.mark.parametrize(
    "text",
    [
        "job,Cut,Sew / A,4,3 / B,2, / C,5,7",
        ",Cut,Sew / A,4,3 / B,2, / C,5,7",
        "Cut,Sew / 4,3 / 2,0 / 5,7",
        "4,3 / 2,0 / 5,7",
        "A,4,3 / B,2,0 / C,5,7",
        "4,2,5 / 3,0,7",
        ",A,B,C / Cut,4,2,5 / Sew,3,,7",
        "Auftrag;Arbeitsgang;Dauer / A;Cut;4 / ;Sew;3 / B;Cut;2 / C;Cut;5 / ;Sew;7",
    ],
)
def test_machine_counts_come_from_the_option_and_are_asked_for_without_it(table, text):
    assert table(text, machines="2,1") == SHOP
    with pytest.raises(InputError, match="--machines"):
        table(text)


@pytest.mark.parametrize(
    "text",
    [
        ",Mix,,Pack / job,M1,M2,M3 / A,4,6,3 / B,,2,5",
        "job,Mix,,Pack / ,1,2,1 / A,4,6,3 / B,0,2,5",
        "job,Mix,,Pack / ,M1,M2,M3 / A,4,6,3 / B,0,2,5",
        "stage,Mix,Mix,Pack / machine,M1,M2,M3 / A,4,6,3 / B,-,2,5",
        "stage,Mix,Mix,Pack / job,M1,M2,M3 / A,4,6,3 / B,-,2,5",
        ",Mix,,Pack / job,M1,M2,M3 / machines,2,,1 / A,4,6,3 / B,,2,5",
        "job,Mix/M1,Mix/M2,Pack/M1 / A,4,6,3 / B,,2,5",
        "job,S1M1,S1M2,S2M1 / A,4,6,3 / B,,2,5",
        "job,Mix,Mix,Pack / A,4,6,3 / B,,2,5",
        "stage,machine,A,B / Mix,M1,4, / ,M2,6,2 / Pack,M3,3,5",
        "job,stage,machine,time / A,1,2,6 / A,1,1,4 / A,2,1,3 / B,1,2,2 / B,2,1,5",
    ],
)
def test_a_time_for_each_machine_gives_unrelated_machines(table, text):
    assert table(text) == UNRELATED


def test_numbered_headings_are_machines_or_stages_as_the_counts_say(table):
    text = "job,Mix 1,Mix 2,Pack / A,4,6,3 / B,,2,5"
    assert table(text, machines=[2, 1]) == UNRELATED
    assert table(text, machines=[1, 1, 1]).num_stages == 3


def test_numbered_names_tell_jobs_from_stages(table):
    assert table(",J1,J2 / Cut,1,2 / Sew,3,4", machines="1,1").times.tolist() == [[1, 3], [2, 4]]
    assert table(",Stage 1,Stage 2 / A,1,2 / B,3,4", machines="1,1").times.tolist() == [[1, 2], [3, 4]]


def test_a_forgotten_count_does_not_merge_stages(table):
    with pytest.raises(InputError, match="2 counts, but the table has 3 stages"):
        table("job,Cut,Sew,Press / A,4,6,3 / B,1,2,5", machines=[2, 1])


def test_a_stage_that_the_first_job_skips_keeps_its_place(table):
    shop = table("job,stage,time / A,Cut,1 / A,Press,2 / B,Cut,3 / B,Sew,4 / B,Press,5", machines="1,1,1")
    assert shop.stage_names == ("Cut", "Sew", "Press")


@pytest.mark.parametrize(
    ("cells", "ticks", "scale", "clock"),
    [
        ("1:30;0:05", [90, 5], 1, "h:mm"),
        ("1:30:00;26:00:00", [90, 1560], 1, "h:mm"),
        ("1:30;0:00:05", [5400, 5], 1, "h:mm:ss"),
        ("0,07;1.234,5", [7, 123450], 100, None),
        ("1,234;0,5", [1234, 500], 1000, None),
        ("1,234;0.5", [12340, 5], 10, None),
        ("0.30000000000000004;1 000", [3, 10000], 10, None),
    ],
)
def test_times_are_scaled_exactly(table, cells, ticks, scale, clock):
    shop = table(f"job;Cut;Sew / machines;1;1 / A;{cells}")
    assert (shop.times[0].tolist(), shop.scale, shop.clock) == (ticks, scale, clock)


def test_the_decimal_option_settles_a_doubtful_number(table):
    text = "job;Cut;Sew / machines;1;1 / A;1.200;7"
    with pytest.raises(InputError, match=r"line 3.*--decimal"):
        table(text)
    assert table(text, decimal="comma").times.tolist() == [[1200, 7]]
    assert table(text, decimal="point").times.tolist() == [[12, 70]]


@pytest.mark.parametrize(
    ("heading", "cause"),
    [
        ("Setup (min)", "setup times"),
        ("Rüstzeit", "setup times"),
        ("dueDate", "due dates"),
        ("Liefertermin", "due dates"),
        ("Échéance", "due dates"),
        ("release_time", "release dates"),
        ("Qty.", "quantities"),
        ("Stückzahl", "quantities"),
        ("Cantidad", "quantities"),
        ("Количество", "quantities"),
        ("Weight", "weights"),
        ("Priorità", "priorities"),
        ("Route", "routes"),
    ],
)
@pytest.mark.parametrize(
    "text",
    [
        "job,Cut,{} / A,4,3 / B,2,5",
        "job,Cut,{} / machines,1,1 / A,4,3",
        "stage,A,B / Cut,4,3 / {},1,2",
        "stage,A,{} / Cut,4,3 / Sew,1,2",
        "job,stage,time / A,Cut,4 / A,{},3",
    ],
)
def test_other_data_is_never_taken_for_a_job_or_a_stage(table, text, heading, cause):
    with pytest.raises(InputError, match=f"holds {cause}"):
        table(text.format(heading), machines="1,1")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("job,Cut,Sew / machines,1,2 / Shirt,12,-30", "line 3, job 'Shirt', stage 'Sew'.*negative"),
        ("job,Cut,Sew / machines,1,2 / A,12,30 / B,9,40 / Min,9,30", "'Min' looks like a footer"),
        ("job,Cut,Sew,Notes / machines,1,2, / A,1,200,30 / B,9,40,rush", "line 3.*thousands separator"),
        ("stage,machines,A / Cut,1,4 / Sew,1,x", "line 3, job 'A', stage 'Sew'"),
        ("job,Cut,Määrä / machines,1, / A,4,3", "'Määrä' has no machine count"),
        ("job,Cut,Colour / machines,1, / A,4,red / B,3,blue", "'Colour' holds text"),
        ("job,Cut,Sew / machines,1,1.5 / A,4,3", "machine count is '1.5'"),
        (PLAIN + " / Hat,4", "line 6.*fewer cells"),
        (PLAIN + " / Hat,4,1,5", "line 6.*under no heading"),
        (PLAIN + " / Hat,1:30,5", "different units"),
        (PLAIN + " / Hat,1e999999999,5", "past the limit"),
        (PLAIN + " / Hat,1e-999999999,5", "decimals"),
        (PLAIN + " / Hat,0.333333333333,5", "Round"),
        (PLAIN + ' / "Hat,1,5 / Cap,2,2', "line 6.*quote"),
        (PLAIN + " / Yhteensä,11,10", "sum of the others"),
        (PLAIN + " / Total care,1,1", "named like a total"),
        (",Mix,,Pack, / job,M1,M2,M3,Määrä / A,1,2,3,10", "not numbered like the machines"),
        (",Mix,,Pack / job,M1,M2,M3 / machines,3,,1 / A,4,6,3", "counts disagree"),
        (",Cut,,Sew, / job,min,max,min,max / A,1,2,3,4", "ranges of times"),
        ("Setup times / " + PLAIN, "holds setup times"),
        (",A,B / X,1,2 / Y,3,4", "--format job-table"),
        ("job,stage,machine,time / A,Cut,C,1 / A,Sew,S,2 / B,Sew,S,3 / B,Cut,C,4", "Routes that differ by job"),
        ("job,operation,machine,time / A,1,M1,1 / A,2,M2,2 / B,1,M2,3 / B,2,M1,4", "routes that differ by job"),
        ("job,stage,machine,time / A,Cut,C,1 / A,Cut,C,2", "line 3.*has a time already"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_cause(table, text, message):
    with pytest.raises(InputError, match=f"shop.csv: .*{message}"):
        table(text)


def test_counts_in_the_table_and_in_the_option_must_agree(table):
    with pytest.raises(InputError, match="--machines gives others"):
        table(PLAIN, machines="3,1")


HEAD = [["job", "Cut", "Sew"], ["machines", 1, 1]]


def test_a_workbook_keeps_durations_decimals_and_the_values_of_formulas(workbook):
    durations = [datetime.timedelta(hours=26), datetime.time(0, 5)]
    assert read(workbook(Times=[*HEAD, ["A", *durations]])).times.tolist() == [[1560, 5]]
    assert read(workbook(Times=[*HEAD, ["A", 1.234, ("=1+1", 2)]]), decimal="comma").times.tolist() == [[1234, 2000]]


@pytest.mark.parametrize("cell", [("=1/0", "#DIV/0!"), ("=1+1", ""), ("=1+1", 0)])
def test_a_cell_without_a_value_is_not_taken_for_a_skip(workbook, cell):
    with pytest.raises(InputError, match=r"row 3.*not a time"):
        read(workbook(Times=[*HEAD, ["A", 4, cell]]))


def test_the_sheet_option_chooses_between_tables(workbook):
    path = workbook(May=[*HEAD, ["A", 1, 2]], June=[*HEAD, ["A", 3, 4]])
    with pytest.raises(InputError, match="--sheet"):
        read(path)
    assert read(path, sheet="june").times.tolist() == [[3, 4]]

"""Tables that would read as a wrong shop if their names were taken on trust. " / " ends a line."""

import pytest

from hfsbench import InputError, read
from hfsbench.instances import limits
from hfsbench.instances.spreadsheets import oversize


@pytest.mark.parametrize(
    ("text", "machines", "message"),
    [
        ("job,Cut,Sew,Lead / A,1,2,3 / B,2,5,7 / C,4,1,5", "1,1,1", "'Lead' is the sum of the other stages"),
        ("stage,machines,A,B,C / Cut,2,1,2,3 / Sew,1,4,5,6 / All,3,5,7,9", None, "'All' is the sum of the other st"),
        ("job,Cut,Sew,Pack / A,1,2,3 / B,4,5,7 / All,5,7,10", "1,1,1", "'All' is the sum of the others"),
        ("job,Cut,Sew / All jobs,7,9 / A,1,2 / B,4,5 / C,2,2", "1,1", "'All jobs' is the sum of the others"),
        ("job,Cut,Sew / A,3,4 / B,5,6 / Total,8,10 / Load,4,10", "2,1", "'Load' is below the totals"),
        ("job,Cut,Sew / A,3,4 / B,5,6 / Stations,2,1", "2,1", "'Stations' equals --machines"),
        ("job,Cut,Sew / No. of lines,2,1 / A,3,4", "2,1", "equals --machines"),
        ("WO,Cut,Sew / 1001,3,4 / 1007,5,6", "2,1", "whether a row is a job or a stage"),
        ("101,3,4 / 107,5,6", "2,1", "whether a row is a job or a stage"),
        ("WO,Cut,Sew / 101,3,4 / 102,5,6 / 103,1,1 / 104,2,2", "2,1,1", "'WO' counts up from 101"),
        ("1,2,3 / 5,6,7 / 3,4,5 / 9,9,1 / 2,2,2", "2,1,1", "line 1 may hold headings or times"),
        ("Task,10,20,30 / A,5,6,7 / B,3,4,5 / C,9,9,1", "2,1,1", "line 1 may hold headings or times"),
        ("Job,J1,J2 / Cut,1,2 / Sew,4,5", "2,1", "'Job' and the names disagree"),
        ("Machine,1,2 / J1,1,2 / J2,4,5", "1,1", "'Machine' and the names disagree"),
        ("job,1,2 / A,3,4 / job,1,2 / C,1,1", "2,1", "line 3: the row 'job' repeats the header"),
        ("job,No. of pcs,Cut / A,3,4", "1,1", "quantities"),
        ("job,Cut,Need by / A,3,40", "1,1", "due dates"),
        ("job,p1,r_j / A,3,0", "1,1", "release dates"),
    ],
)
def test_a_table_in_doubt_is_refused_with_its_cause(file, text, machines, message):
    with pytest.raises(InputError, match=message):
        read(file(text), machines=machines)


@pytest.mark.parametrize(
    "text",
    [
        "job,stage,time / A,Cut,3 / B,, / ,Sew,5",
        "job,stage,time / A,, / ,Cut,3 / B,, / ,Sew,5",
        "stage,job,time / Cut,A,3 / Sew,, / ,B,5",
        ",job,Cut,Sew / 0,A,3,0 / 1,B,0,5",
        "job,Cut,Sew / A,3,0 / B,0,5 / Total,3,5 / Utilisation,0.6,1",
    ],
)
def test_outlines_row_numbers_and_further_totals_change_nothing(file, text):
    shop = read(file(text), machines="2,1")
    assert (shop.job_names, shop.stage_names, shop.times.tolist()) == (("A", "B"), ("Cut", "Sew"), [[3, 0], [0, 5]])


def test_a_stage_with_a_count_of_its_own_may_be_the_sum_of_the_others(file):
    assert read(file("job,Cut,Sew,Dry / machines,1,1,1 / A,1,2,3 / B,2,5,7 / C,4,1,5")).num_stages == 3


def test_a_stray_byte_in_utf8_is_refused_and_garbles_no_name(file):
    path = file("job,Nähen,Bügeln / A,1,2")
    path.write_bytes(path.read_bytes() + b"Caf\xe9,3,4\n")
    with pytest.raises(InputError, match="line 3 is not utf-8 text"):
        read(path, machines="1,1")


def test_long_rows_are_refused_by_their_count_of_jobs_and_not_of_rows(file, monkeypatch):
    monkeypatch.setattr(oversize, "_PROBE", 128)
    for module in (oversize, limits):
        monkeypatch.setattr(module, "MAX_JOBS", 100)

    def long_rows(jobs):
        rows = (f",{stage},J{job},5" for job in range(jobs) for stage in ("Cut", "Sew"))
        return file(" / ".join([",stage,job,time", *rows]))

    assert read(long_rows(100), machines="1,1").num_jobs == 100
    with pytest.raises(InputError, match=r"in its first rows alone: 1\d\d jobs are past the limit"):
        read(long_rows(1000), machines="1,1")

"""Tables whose numbers have units, or are rates and no times."""

import pytest

from hfsbench import InputError, Instance, read
from tests.instances.spreadsheets.answers import after_answering

pytestmark = pytest.mark.filterwarnings("error::hfsbench.instances.spreadsheets.TableWarning")


@pytest.mark.parametrize(
    "header",
    [
        "Cut in min,Oven in h",
        "Cut/min,Oven/h",
        "CutMin,OvenHours",
        "min_cut,h_oven",
        "Sägen Min,Härten Std",
        "Резка (мин),Печь (ч)",
        "切割(分钟),烘烤(小时)",
        "切割\uff08分钟\uff09,烘烤\uff08小时\uff09",
        "Cut,Oven / ,min,h",
    ],
)
def test_units_are_converted_to_the_shortest(file, header):
    assert read(file(f"Job,{header} / A,4,1.5 / B,6,2"), machines="1,1").times.tolist() == [[4, 90], [6, 120]]


def test_units_in_the_cells_formats_count(sheets):
    path = sheets({"Plan": "Job,Cut,Oven / machines,1,1 / A,4,1.5"}, formats={1: '0 "min"', 2: '0.0 "h"'})
    assert read(path).times.tolist() == [[4, 90]]


@pytest.mark.parametrize(
    "header",
    [
        "Job,Mix (kg/h),Fill (bottles/min)",
        "Job,Mix t/h,Fill l/min",
        "Job,mix_kg_h,fill_pcs_h",
        "Job,Mix throughput,Fill throughput",
        "Output in pieces per hour / Job,Mix,Fill",
    ],
)
def test_a_rate_is_no_time(file, header):
    with pytest.raises(InputError, match=r"holds a rate.*--quantity"):
        read(file(f"{header} / A,40,10"), machines="1,1")


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("Job,Cut,Oven / A,45min,1h30 / B,2h,1 h 05 min", [[45, 90], [120, 65]]),
        ("Job,Cut,Oven / A,2m30s,1m5s / B,45s,3m", [[150, 65], [45, 180]]),
        ("Job,Cut (ms),Oven (s) / A,250,1.5", [[250, 1500]]),
    ],
)
def test_times_in_parts_and_milliseconds_are_read(file, text, times):
    assert read(file(text), machines="1,1").times.tolist() == times


def test_rates_without_a_column_of_quantities_need_only_an_option(file):
    path = file("Job,Fill (pcs/h),Label (adet/saat) / machines,1,1 / A,120,200")
    assert read(path, quantity=600, unit={"Label": "pcs/h"}).times.tolist() == [[300, 180]]


def test_a_rate_that_is_no_stage_makes_no_stage_a_quantity(file):
    assert after_answering(file("Job,Cut,Cost (€/h) / A,4,35 / B,7,40"), "costs") == Instance([1], [[4], [7]])


@pytest.mark.parametrize(
    "text",
    [
        "Job,Bottles,Fill (pcs/h),Label (pcs/h) / A,600,120,200 / B,300,100,150",
        "Job,Batch (kg),Mix (kg/h),Dry (kg/h) / A,600,120,200 / B,300,100,150",
        "Job,Stage,Pieces per hour,Cans / A,Fill,120,600 / A,Label,200,600 / B,Fill,100,300 / B,Label,150,300",
    ],
)
def test_beside_rates_a_column_of_any_name_is_offered_as_the_quantities(file, text):
    assert after_answering(file(text), "quantities") == Instance([1, 1], [[300, 180], [180, 120]])

"""Rows and folders of richer shops, beside those of release 0.1.0."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from hfsbench import InputError, merge
from hfsbench.files.format_versions import Format
from hfsbench.results.store.reader import read_runs, stored_instance
from hfsbench.results.store.writer import Store
from tests.results.sweeps import one_machine, rich_row, run_row, stored
from tests.shops import rich_shop

RELEASED = Path(__file__).parents[2] / "released" / "v0_1_0" / "stored" / "finished"


def test_rows_of_the_first_release_have_their_makespan_as_their_value(tmp_path):
    old = shutil.copytree(RELEASED, tmp_path / "old")
    read = read_runs(old)
    assert read_runs(old, ["value"]).value.equals(read.makespan)
    merge([old], tmp_path / "merged")
    (part,) = old.glob("runs/*")
    rows = pd.read_parquet(part)
    rows[:5].to_parquet(part)
    rows[5:].to_parquet(part.with_name("part-00001-second.parquet"))
    Store(old).close()
    for runs in read, pd.read_parquet(old / "runs"), pd.read_parquet(tmp_path / "merged" / "runs"):
        assert runs.value.tolist() == rows.makespan.tolist()
        assert set(zip(runs.objective, runs.flow, runs.features, strict=True)) == {("makespan", "buffered", "plain")}


@pytest.mark.parametrize("further", [{"objective": "flowtime"}, {"flow": "blocking"}])
def test_the_first_release_refuses_a_folder_once_it_holds_a_richer_shop(further, tmp_path):
    def as_the_first_release(folder):
        Format(1).check(json.loads((folder / "format.json").read_text()))

    plain = stored(tmp_path / "a", [run_row(one_machine(), "a", 100)])
    as_the_first_release(plain)
    rich = stored(tmp_path / "b", [rich_row(one_machine(**further), "a", 100)])
    merge([rich], plain)
    for folder in plain, stored(rich, [run_row(one_machine(), "a", 100)]):
        with pytest.raises(InputError, match="newer hfsbench"):
            as_the_first_release(folder)


def test_a_stored_shop_keeps_all_its_data(tmp_path):
    shops = [rich_shop(seed) for seed in range(20)]
    with Store(tmp_path) as store:
        for shop in shops:
            store.keep(shop)
    assert [stored_instance(tmp_path, shop.hash) for shop in shops] == shops

import iohinspector

from hfsbench import export
from tests.results.sweeps import HOSTILE, failed_row, one_machine, run_row, stored

SHOP = one_machine(100, jobs=3)


def loaded(folder):
    """Each run's overview and rows, as iohinspector reads them, by algorithm, instance and run."""
    manager = iohinspector.DataManager()
    manager.add_folder(str(folder))
    data = manager.load(monotonic=False, include_meta_data=False).to_dicts()
    return {
        (run["algorithm_name"], run["function_name"], run["run_id"]): (
            (run["dimension"], run["evals"], run["best_y"]),
            [(row["evaluations"], row["raw_y"]) for row in data if row["data_id"] == run["data_id"]],
        )
        for run in manager.overview.to_dicts()
    }


def test_iohinspector_finds_each_run_with_its_own_trace(cli, tmp_path):
    rows = [
        run_row(SHOP, "a", 100, 1, [(1, 0, 150), (7, 0, 100)]),
        run_row(SHOP, "a", 110, 2, [(0, 0, 130), (1, 0, 120), (9, 0, 115), (9, 0, 110)]),
        run_row(SHOP, "late", 105, 1, [(20, 0, 105)], evaluations=20),
    ]
    assert cli("export", stored(tmp_path / "results", rows), "--out", tmp_path / "ioh").code == 0
    assert loaded(tmp_path / "ioh") == {
        ("a", "shop", 1): ((3, 1000, 100), [(1, 150), (7, 100), (1000, 100)]),
        ("a", "shop", 2): ((3, 1000, 110), [(1, 120), (9, 110), (1000, 110)]),
        ("late", "shop", 1): ((3, 20, 105), [(1, 150), (20, 105)]),
    }


def test_makespans_with_decimals_survive(tmp_path):
    export(stored(tmp_path / "results", [run_row(one_machine(100, scale=10), "a", 107)]), tmp_path / "ioh")
    assert loaded(tmp_path / "ioh") == {("a", "shop", 1): ((2, 1000, 10.7), [(1, 10.7), (1000, 10.7)])}


def test_hostile_names_come_back_whole_and_stay_inside_the_folder(tmp_path):
    rows = [run_row(one_machine(100 + at, name=name), name, 200) for at, name in enumerate([*HOSTILE, "x.dat"])]
    export(stored(tmp_path / "results", rows), tmp_path / "a" / "b")
    assert set(loaded(tmp_path / "a" / "b")) == {(name, name, 1) for name in [*HOSTILE, "x.dat"]}
    assert {path.name for path in (*tmp_path.glob("*"), *tmp_path.glob("a/*"))} == {"results", "a", "b"}


def test_failed_runs_are_left_out_and_said(tmp_path, caplog):
    export(stored(tmp_path / "results", [run_row(SHOP, "a", 100), failed_row(SHOP, "a", seed=2)]), tmp_path / "ioh")
    assert len(loaded(tmp_path / "ioh")) == 1
    assert "1 run of a" in caplog.text


def test_a_folder_with_files_is_refused(cli, tmp_path):
    outcome = cli("export", stored(tmp_path, [run_row(SHOP, "a", 100)]), "--out", tmp_path)
    assert outcome.code == 2
    assert "not empty" in outcome.err

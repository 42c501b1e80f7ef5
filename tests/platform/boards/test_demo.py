from pathlib import Path

import pandas as pd

from hfsbench.algorithms.core.builtins import RIVALS
from hfsbench.cli.demo import _INSTANCES


def test_the_demo_sweeps_ranks_and_ends_with_the_reports_path(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(_INSTANCES, "per_size", 3)  # .ci/try-install runs it whole.
    shown = cli("demo")
    assert shown.code == 0
    runs = pd.read_parquet("out/demo/runs")
    assert set(runs["status"]) == {"ok"}
    assert set(runs["algorithm"]) == set(RIVALS)
    assert all(name in shown.out for name in ("RPD", *RIVALS))
    assert "<html" in Path(shown.out.splitlines()[-1]).read_text()

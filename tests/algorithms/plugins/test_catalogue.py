"""hfsbench algorithms."""

import json
import re

from hfsbench.algorithms.core.builtins import BUILTIN


def test_every_built_in_is_listed_with_a_summary(cli):
    listed = json.loads(cli("algorithms", "--json").out)
    assert [each["name"] for each in listed if each["builtin"] and each["summary"]] == list(BUILTIN)


def test_reconstructions_are_labelled_as_such(cli):
    labelled = set(re.findall(r"^(\S+) +reconstruction  ", cli("algorithms").out, re.MULTILINE))
    assert labelled >= {"pso1", "pso2", "pso3", "ils"}
    assert "hpso" not in labelled


def test_one_algorithm_shows_ranges_defaults_and_presets(cli):
    assert re.search(r"swarm +int +1 to 10000 +150 +150 ", cli("algorithms", "hpso").out)
    described = json.loads(cli("algorithms", "hpso", "--json").out)
    assert described["presets"]["paper"]["swarm"] == described["parameters"][0]["default"] == 150
    assert "tuned" in described["presets"]


def test_a_user_s_file_gives_json_only_whatever_it_prints_and_holds(cli, code, edit):
    edit(code / "plain/helper.py", "VALUE = 1", "print('loading')")
    edit(code / "plain/search.py", "rate=1", "rate=float('inf'), move=sorted")
    described = json.loads(cli("algorithms", f"{code}/plain/search.py:search", "--json").out)
    assert [each["default"] for each in described["parameters"]] == ["inf", "sorted"]


def test_a_broken_plug_in_is_listed_with_its_fault(cli, tmp_path, monkeypatch):
    (tmp_path / "lost-1.0.dist-info").mkdir()
    (tmp_path / "lost-1.0.dist-info/METADATA").write_text("Name: lost\nVersion: 1.0\n")
    (tmp_path / "lost-1.0.dist-info/entry_points.txt").write_text("[hfsbench.algorithms]\nmine = lost:search\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert re.search(r"mine +plug-in +no module 'lost' is installed", cli("algorithms").out)


def test_an_unknown_name_gets_the_nearest(cli):
    outcome = cli("algorithms", "hspo")
    assert (outcome.code, outcome.out) == (2, "")
    assert "Did you mean 'hpso'" in outcome.err

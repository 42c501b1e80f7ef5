import pickle

from hfsbench.instances import reading


def test_data_that_ends_too_early_is_named_and_is_no_bare_abort(cli, monkeypatch):
    monkeypatch.setattr(reading, "load", lambda *_, **__: pickle.loads(b""))
    outcome = cli("solve", "shop.json")
    assert outcome.code == 2
    assert f"ended too early: Ran out of input ({__file__}, line " in outcome.err

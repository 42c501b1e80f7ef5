"""One writer, also where each machine has locks of its own."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import hfsbench
from hfsbench import InputError
from hfsbench.results.store import lock
from hfsbench.results.store.writer import Store
from tests.platform.sweeps import SHOP, real_row


@pytest.fixture
def per_client_locks(monkeypatch):
    """As on NFS with nolock: every `flock` succeeds, and each writer is on another machine."""
    machines = iter(range(10**9))
    monkeypatch.setattr(lock.fcntl, "flock", lambda *_: None)
    monkeypatch.setattr(lock, "_machine", lambda: f"node-{next(machines)}")
    monkeypatch.setattr(lock, "_RENEW_SECONDS", 0.3)


def opened_or_refused(folder):
    try:
        return Store(folder)
    except InputError as error:
        return str(error)


@pytest.mark.usefixtures("per_client_locks")
def test_of_writers_that_start_together_one_gets_the_folder(tmp_path):
    with ThreadPoolExecutor(4) as threads:
        outcomes = list(threads.map(opened_or_refused, [tmp_path] * 4))
    (store,) = (outcome for outcome in outcomes if isinstance(outcome, Store))
    with store:
        assert sum("another hfsbench is writing" in str(outcome) for outcome in outcomes) == 3
        assert hfsbench.status(tmp_path).running
    assert not hfsbench.status(tmp_path).running


@pytest.mark.usefixtures("per_client_locks")
def test_a_silent_writer_is_waited_for_with_a_word_and_then_writes_no_more(tmp_path, monkeypatch, caplog):
    with monkeypatch.context() as frozen:
        frozen.setattr(lock.Lock, "_renew", lambda _: None)
        first = Store(tmp_path)
    with Store(tmp_path):
        assert "to see whether process" in caplog.text
        first.add(real_row(), SHOP)
        with pytest.raises(InputError, match="another hfsbench"):
            first.close()
    assert hfsbench.status(tmp_path).ok == 0


@pytest.mark.parametrize("lease", ["", "[]", json.dumps({"token": "", "machine": "here", "pid": 1, "renewed": 0})])
def test_a_broken_lease_or_one_that_was_left_on_this_machine_costs_no_wait(tmp_path, monkeypatch, caplog, lease):
    monkeypatch.setattr(lock, "_machine", lambda: "here")
    (tmp_path / "lease.json").write_text(lease)
    (tmp_path / ".writing-left-behind").write_text("half a part")
    Store(tmp_path).close()
    assert not caplog.text
    assert {path.name for path in tmp_path.iterdir()} == {".lock", "format.json", "runs"}

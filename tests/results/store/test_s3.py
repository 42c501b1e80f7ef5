import json
import urllib.request
import uuid

import pandas as pd
import pytest
from moto.server import ThreadedMotoServer

import hfsbench
from hfsbench import InputError
from hfsbench.results.store import lock
from hfsbench.results.store.folder import Folder
from hfsbench.results.store.reader import stored_instance
from hfsbench.results.store.writer import Store
from tests.platform.sweeps import SHOP, experiment, real_row, runs, subject


@pytest.fixture(scope="module")
def endpoint():
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    address = "http://{}:{}".format(*server.get_host_and_port())
    urllib.request.urlopen(urllib.request.Request(f"{address}/results", method="PUT")).close()
    yield address
    server.stop()


@pytest.fixture
def out(endpoint, monkeypatch):
    for name, value in {"ENDPOINT_URL": endpoint, "ACCESS_KEY_ID": "test", "SECRET_ACCESS_KEY": "test"}.items():
        monkeypatch.setenv(f"AWS_{name}", value)
    return f"s3://results/{uuid.uuid4().hex}"


def test_a_sweep_goes_to_s3_resumes_there_and_merges_to_disk(out, tmp_path):
    assert hfsbench.sweep(experiment(subject("once"), seeds=2), out, workers=2).ran == 2
    assert hfsbench.sweep(experiment(subject("once"), seeds=3), out, workers=2).ran == 1
    folder = Folder(out)
    assert sorted(pd.read_parquet(f"{folder._root}/runs", filesystem=folder._s3).seed) == [0, 1, 2]
    assert stored_instance(out, SHOP.hash) == SHOP
    assert hfsbench.merge([out], tmp_path) == len(runs(tmp_path)) == hfsbench.status(tmp_path).ok == 3


def test_a_second_driver_is_refused_in_s3_too(out):
    with Store(out):
        assert hfsbench.status(out).running
        with pytest.raises(InputError, match="another hfsbench"):
            Store(out)
    assert not hfsbench.status(out).running


def lease_from_elsewhere(out):
    Folder(out).write("lease.json", json.dumps({"token": "x", "machine": "far", "pid": 1, "renewed": 0}).encode())


def test_the_lease_of_a_driver_that_died_elsewhere_is_taken_over(out, monkeypatch):
    monkeypatch.setattr(lock, "_RENEW_SECONDS", 0.1)
    lease_from_elsewhere(out)
    with Store(out) as store:
        store.add(real_row(), SHOP)
    assert hfsbench.status(out).ok == 1


def test_a_driver_that_lost_its_lease_writes_nothing(out, monkeypatch):
    monkeypatch.setattr(lock, "_RENEW_SECONDS", 1000)
    store = Store(out)
    lease_from_elsewhere(out)
    store.add(real_row(), SHOP)
    with pytest.raises(InputError, match="another hfsbench"):
        store.close()
    assert hfsbench.status(out).ok == 0


def test_a_missing_bucket_is_named(out):
    with pytest.raises(InputError, match=r"s3://nowhere/x: cannot write.*(?i:bucket)"):
        Store("s3://nowhere/x")

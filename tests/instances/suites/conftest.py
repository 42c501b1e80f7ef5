import pytest

from hfsbench.instances.suites import public


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    """No test sees or changes the suites that the user has fetched."""
    monkeypatch.setattr(public, "cache_folder", lambda: tmp_path / "cache")
    return tmp_path / "cache"

from hfsbench.platform.workers.ray_home import RayHome


def test_a_new_home_removes_the_abandoned_ones_and_no_other():
    used, abandoned = RayHome(), RayHome()
    unmarked = used.path.with_name(f"{used.path.name}-results")
    unmarked.mkdir()
    abandoned.abandon()
    RayHome().remove()
    remaining = [folder for folder in (used.path, abandoned.path, unmarked) if folder.exists()]
    used.remove()
    unmarked.rmdir()
    assert remaining == [used.path, unmarked]
    assert not used.path.exists()

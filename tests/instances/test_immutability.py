import copy
import pickle

import pytest

from hfsbench import InputError, Instance


@pytest.mark.parametrize("name", ["permutation", "machines", "num_jobs", "scale", "times", "hash", "kind"])
def test_what_defines_a_shop_cannot_be_changed(tiny, name):
    for shop in (tiny, pickle.loads(pickle.dumps(tiny))):
        with pytest.raises(AttributeError, match="Make a new Instance"):
            setattr(shop, name, 1)
        with pytest.raises(AttributeError, match="Make a new Instance"):
            delattr(shop, name)


@pytest.mark.parametrize(
    "copied", [lambda shop: shop, copy.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_a_shops_times_cannot_be_made_writeable(tiny, copied):
    assert tiny.times.shape == (3, 2)
    for times in (copied(tiny).times, copied(tiny).machine_times(1)):
        with pytest.raises(ValueError, match="WRITEABLE"):
            times.flags.writeable = True


def test_a_copy_has_its_own_name_and_arrays(tiny):
    times, twin = tiny.times, copy.copy(tiny)
    twin.name = 3
    assert (twin.name, tiny.name, twin == tiny, twin.times is times) == ("3", "tiny", True, False)


def test_labels_that_could_not_be_stored_are_mended_or_refused():
    assert Instance([1], [[1]], name=3).name == "3"
    with pytest.raises(InputError, match="clock must be"):
        Instance([1], [[1]], clock="hours")

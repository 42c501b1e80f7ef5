"""The instances that a study tunes on, and those that it holds out for the check."""

import hashlib
import math
from collections.abc import Sequence

from hfsbench._errors import InputError
from hfsbench.instances.instance import Instance


def hold_out(instances: Sequence[Instance], share: float, seed: int) -> tuple[list[Instance], list[Instance]]:
    """Training and test instances. The test takes even steps through the sizes, so each size gives its share."""
    if len(instances) < 2:
        raise InputError("train has one instance, so none can be held out: add more, or name others in test")
    ordered = sorted(instances, key=lambda shop: (*_size(shop), _lot(shop, seed)))
    count = min(max(round(share * len(ordered)), 1), len(ordered) - 1)
    places = {math.floor((step + 0.5) * len(ordered) / count) for step in range(count)}
    return [shop for at, shop in enumerate(ordered) if at not in places], [ordered[at] for at in sorted(places)]


def refuse_overlap(train: Sequence[Instance], test: Sequence[Instance]) -> None:
    """By content: a copy under another name is the same instance."""
    names = {shop.hash: shop.name for shop in train}
    shared = [shop for shop in test if shop.hash in names]
    if shared:
        name, twin = shared[0].name, names[shared[0].hash]
        alias = "" if name == twin else f" (in train as {twin!r})"
        others = f", as are {len(shared) - 1} more" if len(shared) > 1 else ""
        raise InputError(
            f"the instance {name!r}{alias} is in both train and test{others}: "
            "the check must run on instances that the tuning has not seen"
        )


def distinct(instances: Sequence[Instance]) -> tuple[Instance, ...]:
    """Each once, in an order that depends on neither names nor listing, so that those cannot change a study."""
    return tuple(sorted(dict.fromkeys(instances), key=lambda shop: (*_size(shop), shop.hash)))


def _size(instance: Instance) -> tuple[int, int]:
    return instance.num_jobs, instance.num_stages


def _lot(instance: Instance, seed: int) -> bytes:
    return hashlib.sha256(f"{seed}/{instance.hash}".encode()).digest()

"""The variant of a shop that a user asks for: the same numbers, under another objective or other rules."""

from typing import Any

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.instance import Instance, variant

VARIANT_OPTIONS = ("objective", "flow", "permutation")


def named_variant(shop: Instance, **options: Any) -> Instance:
    """A variant whose name shows the changes, as in ``ta001+flowtime``. An option that is ``None`` changes nothing."""
    if not isinstance(permutation := options.get("permutation"), bool | np.bool_ | None):
        raise InputError(f"permutation is {permutation!r:.40}, but must be true or false")
    changes = {key: options[key] for key in VARIANT_OPTIONS if options.get(key) not in (None, getattr(shop, key))}
    if not changes:
        return shop
    words = [(key if value else f"non-{key}") if key == "permutation" else str(value) for key, value in changes.items()]
    try:
        return variant(shop, name="+".join([shop.name, *words]), **changes)
    except InputError as error:
        raise InputError(f"{shop.name}: {error}") from None

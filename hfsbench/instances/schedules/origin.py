"""Whether a schedule file was made for another variant of the shop that it is checked against."""

import contextlib
import re
from itertools import product
from pathlib import Path
from typing import Any

from hfsbench._errors import InputError
from hfsbench.files.text import read_text
from hfsbench.instances.features import FLOWS
from hfsbench.instances.instance import Instance, variant
from hfsbench.instances.objectives import OBJECTIVES


def other_variant(instance: Instance, path: Path) -> dict[str, Any]:
    """The options of `read` that lead from this shop to the one that the file names. Empty if there are none."""
    stated = _stated(path)
    # Release 0.1.0 named no objective, since it had only one.
    objective = stated.get("objective", "makespan" if stated else instance.objective)
    if objective not in OBJECTIVES or stated.get("instance_hash") == instance.hash:
        return {}
    options: dict[str, Any] = {"objective": objective}
    if "instance_hash" in stated:
        options = _leading_to(stated["instance_hash"], instance, objective)
    return {key: value for key, value in options.items() if value != getattr(instance, key)}


def _stated(path: Path) -> dict[str, str]:
    """The objective and the hash that a JSON file states, found without parsing its operations a second time.

    A table states neither, and a pipe cannot be read twice.
    """
    with contextlib.suppress(InputError):
        text = read_text(path) if path.is_file() else ""
        return dict(re.findall(r'"(objective|instance_hash)"\s*+:\s*+"(\w++)"', text))
    return {}


def _leading_to(wanted: str, instance: Instance, objective: str) -> dict[str, Any]:
    for flow, permutation in product(FLOWS, (False, True)):
        options = {"objective": objective, "flow": flow, "permutation": permutation}
        with contextlib.suppress(InputError):
            if variant(instance, **options).hash == wanted:
                return options
    return {}

"""Names of files that are made from users' names."""

import re
from collections.abc import Iterable

_LONGEST_STEM = 100


def file_stems(names: Iterable[str]) -> list[str]:
    """Names that stay inside their folder, and differ also where letter case does not count."""
    stems: dict[str, str] = {}
    for name in names:
        stem = first = re.sub(r"[^\w.+-]+", "_", name).lstrip(".-")[:_LONGEST_STEM] or "shop"
        copy = 1
        while stem.lower() in stems:
            copy += 1
            stem = f"{first}-{copy}"
        stems[stem.lower()] = stem
    return list(stems.values())

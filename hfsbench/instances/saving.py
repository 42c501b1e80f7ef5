"""Several instances as a file each."""

import re
from collections.abc import Iterable
from pathlib import Path

from hfsbench._errors import InputError
from hfsbench.instances.formats import write
from hfsbench.instances.instance import Instance

_LONGEST_STEM = 100


def is_folder(out: Path) -> bool:
    return out.is_dir() or not (out.suffix or out.exists())


def save_all(shops: list[Instance], out: Path, format: str | None) -> list[Path]:
    """To one file, or into a folder under their names."""
    if is_folder(out):
        suffix = ".json" if format in (None, "json") else ".txt"
        files = [out / f"{stem}{suffix}" for stem in file_stems(shop.name for shop in shops)]
    elif len(shops) == 1:
        files = [out]
    else:
        raise InputError(f"{out}: there are {len(shops):,} instances, so name a folder, such as {out.with_suffix('')}")
    for shop, file in zip(shops, files, strict=True):
        write(shop, file, format=format)
    return files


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

"""Writing shops: one to a file, or several into a folder."""

import os
from pathlib import Path

from hfsbench._errors import InputError, unknown
from hfsbench.files.names import file_stems
from hfsbench.files.text import about, replacing
from hfsbench.instances.formats.hybrid import to_layout
from hfsbench.instances.formats.native import to_json
from hfsbench.instances.instance import Instance

WRITTEN_FORMATS = ("json", "stage-rows", "job-rows")
_BY_SUFFIX = {".json": "json", ".txt": "stage-rows"}


def write(instance: Instance, path: str | os.PathLike[str], *, format: str | None = None) -> None:
    """Save a shop to a file.

    Args:
        instance: The shop.
        path: The file.
        format: "json", "stage-rows" or "job-rows". The last two hold only the times of identical machines, without
            names. By default a .json file gets "json", and a .txt file "stage-rows".

    Raises:
        InputError: The format is unknown or cannot hold this shop, or the file cannot be written.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"write takes an Instance and then a path, not {instance!r:.60}")
    with about(path):
        format = format or _BY_SUFFIX.get(Path(path).suffix.lower())
        if format is None:
            raise InputError(f"end the name in .json or .txt, or name a format: {', '.join(WRITTEN_FORMATS)}")
        if format not in WRITTEN_FORMATS:
            raise unknown("format to write", format, WRITTEN_FORMATS)
        text = to_json(instance) if format == "json" else to_layout(instance, format)
    with replacing(Path(path)) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace")


def is_folder(out: Path) -> bool:
    return out.is_dir() or not (out.suffix or out.exists())


def save_all(shops: list[Instance], out: Path, format: str | None) -> list[Path]:
    """Write shops to one file, or into a folder under their names."""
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

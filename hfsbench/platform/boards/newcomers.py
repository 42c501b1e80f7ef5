"""What is added to a board: an experiment's entries, or files of them, such as a tuning's best.toml."""

import json
import os
from collections.abc import Iterator, Mapping
from itertools import repeat
from pathlib import Path
from typing import Any

from hfsbench._errors import InputError
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.files import format_versions
from hfsbench.files.settings import read_toml
from hfsbench.files.text import about, read_text
from hfsbench.platform.plans.entries import algorithms_in, is_named_after_its_code, place_of, with_its_file
from hfsbench.platform.plans.tuned_on import marks_in
from hfsbench.results.store.reader import is_store, read_table


def newcomers_in(add: Any) -> tuple[list[Algorithm], list[list[str]]]:
    """The algorithms, and for each the marks of the shops that it is known to be tuned on."""
    found = [each for entry in (add if isinstance(add, list | tuple) else [add]) for each in _read(entry)]
    return [algorithm for algorithm, _ in found], [marks for _, marks in found]


def apart_from_earlier(newcomers: list[Algorithm], results: Path) -> list[Algorithm]:
    """Add a newcomer's file to its label if this folder already has another file's algorithm of that name."""
    if not is_store(results):
        return newcomers
    columns = ["algorithm", "fingerprint", "origin"]
    stored = read_table(results, columns).group_by(columns).aggregate([]).to_pylist()

    def owns(newcomer: Algorithm) -> list[bool]:
        """For each version that is stored under its label. Release 0.1.0 did not store origins."""
        return [
            not row["origin"]
            or row["fingerprint"] == newcomer.fingerprint
            or place_of(json.loads(row["origin"])) == place_of(newcomer.origin)
            for row in stored
            if row["algorithm"] == newcomer.label
        ]

    def must_give_way(newcomer: Algorithm) -> bool:
        return any(owns(with_its_file(newcomer))) or (bool(owns(newcomer)) and not any(owns(newcomer)))

    return [
        with_its_file(each) if is_named_after_its_code(each) and must_give_way(each) else each for each in newcomers
    ]


def _read(entry: Any) -> Iterator[tuple[Algorithm, list[str]]]:
    overrides = dict(entry) if isinstance(entry, Mapping) else {"name": entry}
    name = overrides.pop("name", None)
    if "command" in overrides or not (isinstance(name, str | os.PathLike) and str(name).lower().endswith(".toml")):
        yield from zip(algorithms_in(entry), repeat([]))
        return
    content = read_toml(name := os.fspath(name))
    marks = repeat(marks_in(read_text(Path(name))))
    with about(name):
        format_versions.SETTINGS.check(content)
        if not isinstance(content.get("algorithms"), list) or not content["algorithms"]:
            raise InputError("it has no list of algorithms, as a tuning's best.toml and an experiment do")
        for listed in content["algorithms"]:
            table = (listed if isinstance(listed, dict) else {"name": listed}) | overrides
            try:
                yield from zip(algorithms_in(table, Path(name).parent), marks, strict=False)
            except InputError:
                if "command" not in table:
                    raise
                # A tuned program's paths are relative to the study file, and best.toml lies elsewhere.
                yield from zip(algorithms_in(table), marks, strict=False)

"""Stores work with release 0.1.0, for later ones to open. Run it with that release on the path, and no other:

    unshare --uts sh -c 'hostname localhost; PYTHONPATH=CHECKOUT_OF_9cade3a python -P make_fixtures.py'

It stops two kinds of work halfway, which needs that release's private modules.
"""

import contextlib
import importlib
import inspect
import json
import os
import runpy
import shutil
import tempfile
from pathlib import Path
from unittest import mock

import hfsbench

HOME = Path(__file__).parent.absolute() / "v0_1_0"
STUDIES = "builtin", "file", "program"


@contextlib.contextmanager
def interrupted(module, owner, method, calls):
    """Ctrl-C, just after that many calls of a method."""
    owner = getattr(importlib.import_module(module), owner)
    original, made = getattr(owner, method), []

    def counted(*arguments):
        if len(made) == calls:
            raise KeyboardInterrupt
        made.append(original(*arguments))

    with mock.patch.object(owner, method, counted), contextlib.suppress(KeyboardInterrupt):
        yield


def surface(returned):
    """The public functions' arguments, the members of what they return, and every command's options."""
    import typer.main

    from hfsbench import compiled
    from hfsbench.cli import build_app

    def options(command, path):
        yield " ".join(path), [name for each in command.params for name in each.opts]
        for name, inner in getattr(command, "commands", {}).items():
            yield from options(inner, [*path, name])

    public = {name: getattr(hfsbench, name) for name in hfsbench.__all__}
    public |= {f"compiled.{name}": getattr(compiled, name).py_func for name in compiled.__all__}
    return {
        "arguments": {
            name: [
                [each.name, each.kind.name, repr(each.default)] for each in inspect.signature(value).parameters.values()
            ]
            for name, value in public.items()
            if inspect.isfunction(value) or name in ("Instance", "Param")
        },
        "members": {type(each).__name__: [name for name in dir(each) if name[0] != "_"] for each in returned},
        "options": dict(options(typer.main.get_command(build_app()), [])),
    }


def main():
    assert hfsbench.__version__ == "0.1.0"
    from hfsbench.algorithms.registry import BUILTIN, find_algorithm

    stored, scratch = HOME / "stored", Path(tempfile.mkdtemp())
    shutil.rmtree(stored, ignore_errors=True)
    os.chdir(HOME / "project")
    summary = hfsbench.sweep("sweep.toml", stored / "finished")
    with interrupted("hfsbench.results.store_writer", "Store", "add", 11):
        hfsbench.sweep("sweep.toml", stored / "half")
    tunings = {}
    for name in STUDIES:
        tunings[name] = hfsbench.tune(f"study-{name}.toml", scratch / name)
        with interrupted("hfsbench.tuning.journal", "Journal", "record", 2):
            hfsbench.tune(f"study-{name}.toml", stored / f"study-{name}")
    standing = hfsbench.leaderboard("board.toml", add="search.py:search", out=stored / "board")
    ranking, shop, runs = hfsbench.rank(stored / "finished"), hfsbench.read("shop.json"), []
    result = hfsbench.solve(shop, lambda _, run: runs.append(run) or list(range(6)), evaluations=1)
    for suffix in ("json", "json.gz", "csv", "xlsx"):
        with contextlib.suppress(SystemExit):
            importlib.import_module("hfsbench.cli").main(["solve", "shop.json", "--out", f"{stored}/schedule.{suffix}"])
    held = runpy.run_path(str(HOME / "held.py"))["search"]
    expected = {
        "makespan": hfsbench.check(shop, stored / "schedule.json"),
        "ranking": ranking.algorithms[["algorithm", "mean_rpd", "runs"]].to_dict("records"),
        "newcomers": standing.newcomers,
        "trials": {name: tuning.trials.mean_rpd.tolist() for name, tuning in tunings.items()},
        "parameters": {name: tuning.parameters for name, tuning in tunings.items()},
        "fingerprints": {name: find_algorithm(name).fingerprint for name in BUILTIN},
        "held": find_algorithm(held).fingerprint,
    }
    (HOME / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")
    returned = shop, result, runs[0], summary, ranking, standing, tunings["file"]
    (HOME / "surface.json").write_text(json.dumps(surface(returned)) + "\n")
    for lock in stored.rglob(".lock"):
        lock.unlink()
    shutil.rmtree(scratch)


if __name__ == "__main__":
    main()

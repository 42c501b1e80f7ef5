"""Copied under the name of a snapshot's package. Importing it there makes the snapshot's modules importable."""

import pickle
from pathlib import Path

__path__: list[str] = []
if __name__.startswith("_hfsbench_"):
    pickle.loads(Path(__file__).with_name("snapshot.pickle").read_bytes()).builtins()

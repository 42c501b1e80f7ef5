"""What the tests use if the machine has it: programs, and other people's files. Each skip says how to get them."""

import hashlib
import json
import shutil
import subprocess

import pytest

from hfsbench._cache import cache_folder
from hfsbench.instances.suites.public import ADDRESSES, public_files

# Found once, since some tests then point hfsbench at an empty cache.
_SUITE_FOLDERS = {suite: public_files(suite)[0].path.parent for suite in ADDRESSES}
_SAMPLE_FOLDER = cache_folder() / "samples"
# Real files in the formats that no suite uses.
SAMPLES = {
    "tai20_5.txt": "Taillard's file of shops with 20 jobs and 5 machines",
    "flowshop1.txt": "the OR-Library's flow shops",
    "VFR10_5_1_Gap.txt": "from the set of Vallada, Ruiz and Framinan (2015)",
    "j10c5a2.txt": "Carlier and Néron's shop, in the stage-rows layout",
    "car-engine.fjs": "the car engine plant of the hybrid flow shop literature, as a flexible job shop",
    "steel.fjs": "the steel plant of the hybrid flow shop literature, as a flexible job shop",
}
_DEBIAN_PACKAGES = {
    "c++": "g++",
    "chromedriver": "chromium chromium-driver",
    "pdflatex": "texlive-latex-base texlive-latex-recommended",
    "wget": "wget",
}


def how_to_install(program):
    return f"needs {program}: on Debian, `apt-get install {_DEBIAN_PACKAGES[program]}`"


def need_program(program):
    if not shutil.which(program):
        pytest.skip(how_to_install(program))


def has_latex():
    programs = all(map(shutil.which, ("pdflatex", "kpsewhich")))
    return programs and subprocess.run(["kpsewhich", "booktabs.sty"], capture_output=True).returncode == 0


def fetched(suite, names=None, *, most=None):
    """The paths of a public suite's files in the user's cache: all of ``names``, or else any that are there.

    ``most`` takes an even sample, so that a test stays quick for a user who has the whole suite.
    """
    paths = {file.name: _SUITE_FOLDERS[suite] / file.path.name for file in public_files(suite)}
    found = [paths[name] for name in names or paths if paths[name].is_file()]
    if len(found) < len(names or [None]):
        pytest.skip(f"needs files of the suite {suite}: `hfsbench instances fetch {suite}`")
    return found[:: -(-len(found) // most)] if most else found


def sample(name):
    if not (_SAMPLE_FOLDER / name).is_file():
        pytest.skip(f"needs {name} ({SAMPLES[name]}), which no suite fetches: put it in {_SAMPLE_FOLDER}")
    return _SAMPLE_FOLDER / name


def digest(figures):
    """Lets a test hold our figures to those of a source that the project cannot include."""
    return hashlib.sha256(json.dumps(figures, sort_keys=True).encode()).hexdigest()[:16]

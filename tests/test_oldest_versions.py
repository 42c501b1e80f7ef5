import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
# Numba and Pydantic each work with one release of these.
COMPANIONS = {"llvmlite", "pydantic_core"}


def versions(requirements, relation):
    """By name, without extras and trailing zeros: 3.0.0 is 3, and so is 3.*."""
    found = (re.fullmatch(rf"([\w-]+)(?:\[.*\])?{relation}([\d.]+?)(?:\.[0*])*", each) for each in requirements)
    return {match[1]: match[2] for match in found}


def test_ci_tries_every_dependency_at_the_oldest_version_that_we_claim():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = (ROOT / ".ci/oldest.txt").read_text().splitlines()
    tried = versions((line for line in lines if not line.startswith("#")), "==")
    claimed = versions(project["dependencies"], ">=")
    assert {name: tried[name] for name in tried.keys() - COMPANIONS} == claimed, "mend .ci/oldest.txt"
    assert versions(project["optional-dependencies"]["cluster"], ">=").items() <= claimed.items()

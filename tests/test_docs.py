"""Runs the manual: a page's `sh` and `python` blocks in order, after saving each block that has a title.

Python blocks and plain `hfsbench` commands run in this process, so that all pages share one Ray and one set of imports.
"""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from hfsbench.platform.workers.embedded import stop_embedded
from tests.optional import has_latex, need_program

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
PLAIN_COMMAND = re.compile(r"hfsbench\b[^<>|&;$*~`\\]*")


@pytest.fixture(scope="module", autouse=True)
def _one_ray():
    yield
    stop_embedded()


def has_examples(page):
    return any(language in ("sh", "python") and not title for language, title, _ in BLOCK.findall(page.read_text()))


def run_shell(text, cli):
    for line in text.replace("\\\n", "").splitlines():
        if PLAIN_COMMAND.fullmatch(line):
            code, out, err = cli(*shlex.split(line, comments=True)[1:])
        else:
            if line.startswith("c++ "):
                need_program("c++")
            path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
            command = ["bash", "-euo", "pipefail", "-c", line]
            ran = subprocess.run(command, env=os.environ | path, capture_output=True, text=True)
            code, out, err = ran.returncode, ran.stdout, ran.stderr
        assert code == 0, f"{line}\n{out}\n{err}"


@pytest.mark.parametrize("page", [page for page in PAGES if has_examples(page)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch, cli):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for number, (language, title, text) in enumerate(BLOCK.findall(page.read_text())):
        if title or language == "python":
            file = Path(title or f"block_{number}.py")
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text)
            if not title:
                runpy.run_path(str(file), run_name="__main__")
        elif language == "sh":
            run_shell(text, cli)
    if Path("paper.tex").exists() and has_latex():
        command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "-draftmode", "paper.tex"]
        subprocess.run(command, check=True)
        assert re.findall(r"\\ref(\{.*?\})", Path("paper.tex").read_text())[0] in Path("paper.aux").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text())
    for target, heading in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", prose):
        file = page.parent / target if target else page
        assert file.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
            assert heading in [re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles]

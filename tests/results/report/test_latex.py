"""The exported tables and figures, compiled."""

import re
import shutil
import subprocess

import pytest

from hfsbench import report
from hfsbench.results.report import page
from hfsbench.results.report.latex import latex_table
from hfsbench.results.report.typesetting import Cell, Table, figure_cell
from tests.optional import has_latex, how_to_install
from tests.results.sweeps import long_named

pytestmark = pytest.mark.skipif(not has_latex(), reason=how_to_install("pdflatex"))


def complaints(folder, texts, packages="booktabs,longtable"):
    """The text of an A4 article at 10 points is the narrowest that the standard classes have."""
    body = "\\clearpage\n".join(texts)
    opening = f"\\documentclass[a4paper]{{article}}\\usepackage{{{packages}}}\\begin{{document}}"
    (folder / "paper.tex").write_text(f"{opening}\n{body}\\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "-draftmode", "paper.tex"]
    ran = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=120)
    assert ran.returncode == 0, ran.stdout[-2000:]
    labels = re.findall(r"\\newlabel\{(?:tab|fig):[^}]*\}\{\{(\d+)\}", (folder / "paper.aux").read_text())
    assert labels == [str(number + 1) for number in range(len(texts))]
    return re.findall(r"Overfull \\[hv]box.*|Float too large.*", ran.stdout)


def test_every_table_compiles_has_a_label_and_fits_the_page(hostile_report, tmp_path, monkeypatch):
    monkeypatch.setattr(page, "report_figures", lambda *_: {})  # They take seconds.
    pages = hostile_report, report(long_named(), tmp_path / "twenty.html")
    texts = [file.read_text() for each in pages for file in each.parent.glob("*-files/tables/*.tex")]
    parameters = ", ".join(f"a_long_parameter_{at} = 0.0123456" for at in range(20))
    cells = [Cell("W" * 90), Cell("20,000 evaluations"), Cell("0–4"), Cell("0123456789ab"), Cell(parameters)]
    texts.append(latex_table(Table("Prose.", list("ABCDE"), [cells] * 9, left=5), "prose"))
    texts.append(latex_table(Table("Figures.", ["n"] * 40, [[figure_cell(-1e6, best=True)] * 40] * 2), "figures"))
    assert len(texts) == 19
    assert complaints(tmp_path, texts) == []


def test_every_figure_comes_ready_to_include(hostile_report, tmp_path):
    folder = shutil.copytree(hostile_report.with_name("report-files") / "figures", tmp_path / "figures")
    assert complaints(folder, [file.read_text() for file in folder.glob("*.tex")], "graphicx") == []

import re
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt
from matplotlib.text import Text

from hfsbench import ScheduleError, check, rank, report
from hfsbench.instances.suites.references import Reference
from hfsbench.results.analysis import reference
from hfsbench.results.analysis.ranking import findings_of
from hfsbench.results.report.figures import sketches
from hfsbench.results.report.plots.style import COLOURS, looks
from hfsbench.results.report.plots.trends import trend_plot
from hfsbench.results.wording import ascii_stems, short_labels, visible
from tests.results.sweeps import HOSTILE, long_named, one_machine, read_csv, run_row, stored, table

FIGURES = {"means", "by-n", "by-m", "critical-difference", "pairwise", "convergence-evaluations"}
FIGURES |= {"profiles", "differences", "time-to-target"}
SHOWN = [visible(name) for name in HOSTILE]


@pytest.fixture
def files(hostile_report):
    return hostile_report.with_name("report-files")


def test_figures_come_as_svg_and_pdf_and_tables_in_three_forms(files):
    for name in FIGURES:
        assert (files / "figures" / f"{name}.pdf").read_bytes().startswith(b"%PDF")
        assert ElementTree.parse(files / "figures" / f"{name}.svg").getroot().tag.endswith("svg")
    assert {file.suffix for file in files.glob("tables/leaderboard.*")} == {".tex", ".md", ".csv"}


def test_every_link_leads_to_a_file_or_a_heading(hostile_report):
    page = hostile_report.read_text()
    targets = re.findall(r'(?:href|src)="(?!data:)([^"]*)"', page)
    assert len(targets) > 30
    for target in targets:
        assert f'id="{target[1:]}"' in page if target[0] == "#" else (hostile_report.parent / target).is_file()


def test_an_algorithm_has_one_colour_on_the_page_and_in_every_figure(hostile_report, files):
    colour = looks([*HOSTILE, "broken"])["=1+1"].color
    assert f'background: {colour}"></span>=1+1' in hostile_report.read_text()
    for name in FIGURES - {"pairwise"}:
        assert colour.lower() in (files / "figures" / f"{name}.svg").read_text()
    assert len(set(COLOURS)) == 12


def test_names_are_no_formulas_in_csv(files):
    rows = read_csv(files / "tables" / "leaderboard.csv")[1:]
    assert [row[0] for row in rows] == [f"'{name}" if name == "=1+1" else name for name in [*SHOWN, "broken"]]
    assert float(rows[1][1]) == pytest.approx(400 / 110)


def test_names_are_no_markup_in_markdown(files):
    tokens = MarkdownIt().enable("table").parse((files / "tables" / "leaderboard.md").read_text())
    cells = [tokens[at + 2].children for at, token in enumerate(tokens) if token.type == "tr_open"][1:]
    assert [[(part.type, part.content) for part in cell] for cell in cells] == [
        [("text", name)] for name in [*SHOWN, "broken"]
    ]


def test_names_are_no_commands_in_latex(files):
    assert "\n50\\% \\& \\$x\\_1\\$ & 3.64 & " in (files / "tables" / "leaderboard.tex").read_text()
    for file in files.glob("tables/*.tex"):
        assert not re.search(r"\\input|[<>|\x1b]|(?<!\\)[%_]", file.read_text())


def test_names_are_no_control_codes_in_the_terminal(hostile_report, cli):
    printed = cli("rank", hostile_report.parent, "--details", "--by", "instance").out
    assert "\x1b" not in printed
    assert all(name in printed for name in SHOWN)


def test_names_are_no_mathematics_in_a_legend_and_none_is_hidden():
    figure = trend_plot(looks(HOSTILE), "n", ["1"], table(a=[1] * 7)[["makespan"]].to_numpy().T, "RPD")
    texts = figure.legends[0].get_texts()
    assert sorted(text.get_text() for text in texts) == sorted(SHOWN)
    assert not any(text.get_parse_math() for text in texts)


def test_names_make_harmless_and_distinct_file_names():
    stems = ascii_stems([*HOSTILE, "..", "", "a/b", "A_B", "a_b-11", "-rf"])
    assert all(re.fullmatch(r"\w[\w-]*", stem) for stem in stems)
    assert len({stem.lower() for stem in stems}) == len(stems)


def test_a_table_of_one_run_gets_a_report_beside_it_marked_unverified(cli, tmp_path):
    table(a=[5]).to_csv(tmp_path / "mine.csv", index=False)
    assert cli("report", tmp_path / "mine.csv").out.strip() == str(tmp_path / "mine-report.html")
    assert "Unverified" in (tmp_path / "mine-report.html").read_text()
    assert "unverified" in (tmp_path / "mine-report-files" / "tables" / "leaderboard.tex").read_text()


def test_a_new_report_removes_the_old_ones_files_and_no_others(tmp_path):
    report(table(a=[5], b=[float("nan")]), tmp_path)
    tables = tmp_path / "report-files" / "tables"
    (tables / "failures.csv").rename(tables / "mine.csv")
    report(table(a=[5]), tmp_path)
    assert (tables / "mine.csv").exists()
    assert not (tables / "failures.tex").exists()


def test_a_new_best_comes_with_a_schedule_that_passes_the_check(tmp_path, monkeypatch):
    monkeypatch.setattr(reference, "reference_for", lambda _: Reference(90, 105, "A table of 2020"))
    shop = one_machine(100, name="../up")
    page = report(stored(tmp_path, [run_row(shop, "a", 100)]))
    assert "New best on ../up (100 by a, was 105)" in page.read_text()
    assert "A table of 2020" in page.read_text()
    assert check(shop, tmp_path / "report-files" / "schedules" / "_up.json") == 100


def test_a_stored_schedule_that_belies_its_makespan_stops_the_report(tmp_path):
    with pytest.raises(ScheduleError, match="claims a makespan of 101"):
        report(stored(tmp_path, [run_row(one_machine(100), "a", 110, makespan=101.0)]))


def test_a_report_of_tardiness_names_the_index_everywhere(tardiness_report):
    files = [tardiness_report, *tardiness_report.parent.glob("report-files/*/*.[stcm][vesd]*")]
    texts = {file.name: file.read_text() for file in files}
    assert not [name for name, text in texts.items() if " RPD" in text or ">RPD" in text]
    for name in ("report.html", "leaderboard.tex", "leaderboard.csv", "means.svg"):
        assert "Mean RDI" in texts[name], name
    assert "Mean gap in total tardiness" in texts["convergence-evaluations.svg"]
    assert "Mean total tardiness by instance" in texts["instances.md"]


def test_what_undermines_the_verdict_is_in_every_exported_caption(files):
    captioned = [*files.glob("*/*.tex"), *files.glob("*/*.md")]
    assert len(captioned) > 30
    assert [file.name for file in captioned if "broken failed on 1 of 8 instances" not in file.read_text()] == []


def test_the_protocol_stands_under_the_verdict(hostile_report):
    protocol = re.search(r'class="verdict">.*\n<dl class="protocol">(.*)</dl>', hostile_report.read_text())[1]
    assert all(words in protocol for words in ("8 (2 to 3 jobs", "1,000 evaluations", "1 run on each", "Wilcoxon"))


def test_long_names_stay_distinct_in_every_figure():
    findings = findings_of(rank(long_named()))
    for name, _, draw in sketches(findings, [], looks(findings.comparison.names)):
        labels = {text.get_text().split(" (")[0] for text in draw().findobj(Text) if text.get_text()[:4] == "iter"}
        assert len(labels) == 20 - (name == "differences"), name


@pytest.mark.parametrize("names", [["x" * 40 + end + "x" * 40 for end in "ab"], ["a" * 40, "a" * 41], ["a", "a"]])
def test_shortened_labels_always_differ(names):
    assert len(set(short_labels(names, 20))) == 2


def test_a_convergence_plot_is_fitted_to_the_final_differences(tmp_path):
    rows = [
        run_row(one_machine(1000), name, end, trace=[(1, 0.1, 1300), (400, 0.4, end)])
        for name, end in (("a", 1000), ("b", 1005))
    ]
    findings = findings_of(rank(stored(tmp_path, rows)))
    figures = {name: draw for name, _, draw in sketches(findings, [], looks("ab"))}
    low, high = figures["convergence-evaluations"]().axes[0].get_ylim()
    assert low < 0 < 0.5 < high < 2

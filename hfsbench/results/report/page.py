"""`report`: the comparison as one HTML page, with its figures and tables as files for a paper."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from hfsbench.files.text import replacing
from hfsbench.results.analysis.doubts import caution
from hfsbench.results.analysis.groups import group
from hfsbench.results.analysis.loading import Results
from hfsbench.results.analysis.ranking import Ranking, findings_of, rankings
from hfsbench.results.importers.source import Source
from hfsbench.results.report.figures import Picture, report_figures
from hfsbench.results.report.latex import latex_figure, latex_table
from hfsbench.results.report.listings import report_tables
from hfsbench.results.report.plots.style import data_uri, looks
from hfsbench.results.report.protocol import protocol
from hfsbench.results.report.rendering import render_page
from hfsbench.results.report.repeating import how_to_repeat
from hfsbench.results.report.schedules import best_schedules
from hfsbench.results.report.typesetting import Table
from hfsbench.results.wording import ascii_stems, visible

_PAGE_SUFFIXES = (".html", ".htm")
_CONTENTS = "contents.txt"


def report(
    source: Results, out: str | os.PathLike[str] | None = None, *, by: Sequence[str] | None = None, **options: Any
) -> Path:
    """Write a comparison as one HTML page, with its figures and tables as files in ``report-files`` beside it.

    Each further objective or budget gets a page of its own, such as ``report-tardiness.html`` or ``report-2.html``.

    Args:
        source: A result folder, a table file or a DataFrame.
        out: An HTML file, or a folder for ``report.html``. By default the result folder, or beside the table file.
        by: The properties of the instances to group by. By default "n" and "m".
        **options: The keywords of `rank`.

    Returns:
        The path of the first page.

    Raises:
        InputError: `rank` refuses the results, or a file cannot be written.
    """
    return report_pages(source, out, by, options)[0]


def report_pages(
    source: Results, out: str | os.PathLike[str] | None, by: Sequence[str] | None, options: dict[str, Any]
) -> list[Path]:
    pages: list[Path] = []
    for division, ranking in rankings(source, **options):
        page = _page_path(source, findings_of(ranking).comparison.runs.source, out)
        if pages:
            words = page.stem, division.objective, division.budget_number
            page = page.with_stem("-".join(map(str, filter(None, words))))
        chosen = {"budget": division.budget, "objective": division.objective or options.get("objective")}
        write_report(ranking, page, by, options | chosen)
        pages.append(page)
    return pages


def write_report(ranking: Ranking, page: Path, by: Sequence[str] | None, options: dict[str, Any]) -> None:
    findings = findings_of(ranking)
    comparison = findings.comparison
    groups = group(comparison, by)
    extras = page.with_name(f"{page.stem}-files")
    palette = looks(comparison.runs.algorithms)
    figures = report_figures(findings, groups, palette)
    tables = report_tables(findings, groups)
    charts, certificates = best_schedules(comparison.runs)
    files = {f"schedules/{name}.json": text.encode() for name, text in certificates.items()}
    files |= _for_a_paper(figures, tables, page.stem, caution(findings.doubts))
    html = render_page(
        Path(__file__).with_name("report.html"),
        title="Comparison of algorithms" + f": {comparison.measure.noun}" * (ranking.objective != "makespan"),
        measure=comparison.measure,
        ranking=ranking,
        protocol=protocol(comparison),
        figures=figures,
        tables=tables,
        charts=charts,
        certificates=list(certificates),
        colours={visible(name): look.color for name, look in palette.items()},
        extras=extras.name,
        data_uri=data_uri,
        repeat=how_to_repeat(comparison, by, options),
    )
    _write_extras(extras, files)
    _write(page, html.encode(errors="backslashreplace"))


def _for_a_paper(figures: dict[str, Picture], tables: dict[str, Table], stem: str, warning: str) -> dict[str, bytes]:
    """The files of the figures and tables. A caption is read without the page, so it repeats the warning."""
    files: dict[str, bytes] = {}
    (prefix,) = ascii_stems([stem])
    for name, figure in figures.items():
        included = latex_figure(f"{name}.pdf", f"{figure.caption} {warning}".strip(), f"{prefix}-{name}").encode()
        files |= {f"figures/{name}.svg": figure.svg, f"figures/{name}.pdf": figure.pdf, f"figures/{name}.tex": included}
    for name, table in tables.items():
        warned = replace(table, caption=f"{table.caption} {warning}".strip())
        files[f"tables/{name}.tex"] = latex_table(warned, f"{prefix}-{name}").encode()
        files[f"tables/{name}.md"] = warned.to_markdown().encode()
        files[f"tables/{name}.csv"] = table.to_csv().encode("utf-8-sig")
    return files


def _page_path(given: Results, source: Source, out: str | os.PathLike[str] | None) -> Path:
    if out is not None:
        path = Path(out).expanduser()
        return path if path.suffix.lower() in _PAGE_SUFFIXES else path / "report.html"
    if source.folder:
        return Path(str(source.folder) if source.folder.path else "").expanduser() / "report.html"
    if isinstance(given, str | os.PathLike):
        return Path(given).expanduser().with_name(f"{Path(given).stem}-report.html")
    return Path("report.html")


def _write_extras(folder: Path, files: dict[str, bytes]) -> None:
    """Files that only an earlier report wrote are removed, lest they pass for this one's. The user's own stay."""
    contents = folder / _CONTENTS
    stale = set(contents.read_text(errors="replace").split()) - files.keys() if contents.is_file() else set()
    for name, content in files.items():
        _write(folder / name, content)
    for file in folder.glob("*/*"):
        if file.relative_to(folder).as_posix() in stale:
            file.unlink()
    _write(contents, "".join(f"{name}\n" for name in sorted(files)).encode())


def _write(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)

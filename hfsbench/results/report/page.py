"""`report`: the comparison as one HTML page, with its figures and tables as files for a paper."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hfsbench.files.text import replacing
from hfsbench.results.analysis.budgets import budgets_to_rank
from hfsbench.results.analysis.groups import group
from hfsbench.results.analysis.loading import Results
from hfsbench.results.analysis.ranking import findings_of, rank
from hfsbench.results.importers.source import Source
from hfsbench.results.report.figures import report_figures
from hfsbench.results.report.listings import report_tables
from hfsbench.results.report.plots.style import data_uri, looks
from hfsbench.results.report.rendering import render_page
from hfsbench.results.report.repeating import how_to_repeat
from hfsbench.results.report.schedules import best_schedules
from hfsbench.results.wording import visible

_PAGE_SUFFIXES = (".html", ".htm")
_CONTENTS = "contents.txt"


def report(
    source: Results, out: str | os.PathLike[str] | None = None, *, by: Sequence[str] | None = None, **options: Any
) -> Path:
    """Write the report of a result folder, a table file or a DataFrame, and return the path of its page.

    ``out`` is an HTML file, or a folder for ``report.html``. Figures and tables go to ``report-files`` beside it.
    ``by`` names the properties of the instances to group by, and ``options`` are those of `rank`.
    Each further budget of an experiment gets a page beside the first, as ``report-2.html`` and so on.
    """
    return report_pages(source, out, by, options)[0]


def report_pages(
    source: Results, out: str | os.PathLike[str] | None, by: Sequence[str] | None, options: dict[str, Any]
) -> list[Path]:
    budgets = budgets_to_rank(source, options.get("budget"))
    return [_report(source, out, by, options | {"budget": each}, at) for at, each in enumerate(budgets, 1)]


def _report(
    source: Results, out: str | os.PathLike[str] | None, by: Sequence[str] | None, options: dict[str, Any], number: int
) -> Path:
    ranking = rank(source, **options)
    findings = findings_of(ranking)
    comparison = findings.comparison
    groups = group(comparison, by)
    page = _page_path(source, comparison.runs.source, out)
    page = page.with_stem(f"{page.stem}-{number}") if number > 1 else page
    extras = page.with_name(f"{page.stem}-files")
    palette = looks(comparison.runs.algorithms)
    figures = report_figures(findings, groups, {name: palette[name] for name in comparison.names})
    tables = report_tables(findings, groups)
    charts, certificates = best_schedules(comparison.runs)
    files = {f"schedules/{name}.json": text.encode() for name, text in certificates.items()}
    for name, figure in figures.items():
        files |= {f"figures/{name}.svg": figure.svg, f"figures/{name}.pdf": figure.pdf}
    for name, table in tables.items():
        files[f"tables/{name}.tex"] = table.to_latex().encode()
        files[f"tables/{name}.md"] = table.to_markdown().encode()
        files[f"tables/{name}.csv"] = table.to_csv().encode("utf-8-sig")
    html = render_page(
        Path(__file__).with_name("report.html"),
        title="Comparison of algorithms",
        ranking=ranking,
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
    return page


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

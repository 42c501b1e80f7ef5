"""Run a paper's experiments. Each paper is a module here, with ``CITATION`` and ``tables(lab)``."""

import importlib
from dataclasses import dataclass
from numbers import Real
from pathlib import Path

from hfsbench._errors import InputError, unknown
from hfsbench.papers.side_by_side import Table

PAPERS = ("naderi", "bedhief", "mahdavi", "nahavandi", "dessouky")
LEGEND = "Figures in [square brackets] are the paper's. Its instances are unpublished, so ours are drawn by its rules."


@dataclass(frozen=True)
class Reproduction:
    """Our figures beside a paper's, as `reproduce` returns them. The wording and the tables may change.

    Attributes:
        paper: The paper's short name.
        path: The Markdown file that holds the tables.
    """

    paper: str
    path: Path
    _citation: str
    _reductions: tuple[str, ...]
    _tables: tuple[Table, ...]

    def markdown(self) -> str:
        """The tables, with the paper's citation and whatever was scaled down.

        Returns:
            The text of the file at ``path``.
        """
        parts = [f"## {self._citation}", LEGEND, self._protocol(), *(table.markdown() for table in self._tables)]
        return "\n\n".join(parts) + "\n"

    def _protocol(self) -> str:
        if not self._reductions:
            return "This is the paper's own protocol: nothing is scaled down."
        return "\n".join(["Scaled down (--full runs the paper's own protocol):", *(f"- {s}" for s in self._reductions)])


def printed_parts(reproduction: Reproduction) -> tuple[str, tuple[Table, ...]]:
    """The heading and the tables, for a terminal."""
    return f"{reproduction._citation}\n{LEGEND}\n{reproduction._protocol()}", reproduction._tables


def reproduce(
    paper: str,
    *,
    out: str | Path | None = None,
    full: bool = False,
    scale: float | None = None,
    workers: int | None = None,
    address: str | None = None,
) -> Reproduction:
    """Run a paper's experiments, and set our figures beside the printed ones. Stored runs are not repeated.

    Args:
        paper: "naderi", "bedhief", "mahdavi", "nahavandi" or "dessouky".
        out: The result folder. By default ``reproduce-PAPER``.
        full: Whether to run the paper's own protocol instead of a quick version.
        scale: Instead of ``full``: anything from the quick version (0) to the paper's protocol (1).
        workers: How many runs to make at once. By default one for each core, or for each CPU of the cluster.
        address: A Ray cluster, as "HOST:PORT" or "auto". By default hfsbench starts a Ray of its own.

    Returns:
        A `Reproduction`.

    Raises:
        InputError: The paper or the scale is invalid, or the folder or the cluster cannot be used.
    """
    if paper not in PAPERS:
        raise unknown("paper", paper, PAPERS)
    chosen = _scale(full, scale)

    from hfsbench.papers.lab import Lab
    from hfsbench.platform.session import Session

    module = importlib.import_module(f"hfsbench.papers.{paper}")
    folder = Path(f"reproduce-{paper}" if out is None else out)
    with Session(folder, workers=workers, address=address, progress=True) as session:
        lab = Lab(session, folder, chosen)
        tables = tuple(module.tables(lab))
    # A name for each scale, so that a quick call never replaces the tables of a long one.
    suffix = {0: "", 1: "-full"}.get(chosen, f"-scale-{chosen:g}")  # type: ignore[call-overload]
    result = Reproduction(paper, folder / f"{paper}{suffix}.md", module.CITATION, tuple(lab.reductions), tables)
    result.path.write_text(result.markdown(), encoding="utf-8")
    return result


def _scale(full: bool, scale: float | None) -> float:
    if scale is None:
        return float(bool(full))
    if full:
        raise InputError("give full or scale, not both: full is a scale of 1")
    if isinstance(scale, bool) or not isinstance(scale, Real) or not 0 <= scale <= 1:
        raise InputError(f"scale is a number from 0 (the quick default) to 1 (the paper's protocol), not {scale!r}")
    return float(scale)

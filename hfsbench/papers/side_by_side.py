"""What a paper's module gives back: tables of our figures beside the printed ones."""

from collections.abc import Sequence
from dataclasses import dataclass

from hfsbench.instances.instance import Instance


@dataclass(frozen=True)
class Table:
    """The first ``left`` columns are labels and the others figures. ``notes`` are findings, a sentence each."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    notes: Sequence[str] = ()
    left: int = 1

    def markdown(self) -> str:
        rule = ["---" if at < self.left else "---:" for at in range(len(self.header))]
        grid = "\n".join(f"| {' | '.join(map(str, row))} |" for row in (self.header, rule, *self.rows))
        return "\n\n".join([f"### {self.title}", grid, *self.notes])


def figure(value: float | None, digits: int = 2) -> str:
    """A number with thousands marked, or a dash where there is none."""
    return "-" if value is None or value != value else f"{value:,.{digits}f}"


def beside(ours: float | None, printed: float | None, digits: int = 2) -> str:
    """One cell: our figure, then the paper's in square brackets."""
    return f"{figure(ours, digits)} [{figure(printed, digits)}]"


def by_size(shops: Sequence[Instance]) -> dict[tuple[int, int], list[int]]:
    """The places of the shops with each number of jobs and stages."""
    places: dict[tuple[int, int], list[int]] = {}
    for at, shop in enumerate(shops):
        places.setdefault((shop.num_jobs, shop.num_stages), []).append(at)
    return places

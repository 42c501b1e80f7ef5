"""The look of every figure. Draw inside `styled`, which also works as a decorator: users' names then stay text."""

import base64
import io
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import cycle
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.figure import Figure

from hfsbench.results.wording import visible

WIDTH = 6.5
INK = "#222222"
# Colour-blind-safe: Okabe and Ito's palette without its yellow, then colours of Paul Tol's muted scheme.
COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
    *("#882255", "#999933", "#332288", "#888888", "#117733"),
)
_MARKERS = "os^Dv<>PXph*d"
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_UNDATED = {"svg": {"Date": None, "Creator": None, "Type": None, "Format": None}, "pdf": {"CreationDate": None}}
_SETTINGS = {
    "text.parse_math": False,
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 10.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.7,
    "axes.axisbelow": True,
    "axes.titlesize": 10.5,
    "axes.formatter.useoffset": False,
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.3,
    "lines.markersize": 5,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "legend.handlelength": 2.6,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,
    "svg.hashsalt": "hfsbench",
}


class Look(NamedTuple):
    """Pass it as ``axes.plot(x, y, **look._asdict())``. Markers and dashes tell lines apart in grey print."""

    color: str
    marker: str
    linestyle: Any


def looks(names: Iterable[str]) -> dict[str, Look]:
    """Each algorithm's look. It goes by name and not by rank, so it stays the same when the order changes."""
    return dict(zip(sorted(names), map(Look, cycle(COLOURS), cycle(_MARKERS), cycle(_DASHES)), strict=False))


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def new_figure(height: float = 3.2, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def legend_height(entries: int) -> float:
    """The height of a figure with room for its legend."""
    return max(3.0, 0.6 + 0.21 * entries)


def add_legend(figure: Figure, lines: Sequence[Any], names: Sequence[str], **placing: Any) -> None:
    # The texts are set afterwards, as Matplotlib may hide a label that starts with an underscore.
    legend = figure.legend(lines, ["-"] * len(lines), **{"loc": "outside right upper"} | placing)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(visible(name))


@styled()
def figure_bytes(figure: Figure, format: str) -> bytes:
    """As "svg", "pdf" or "png". The same figure gives the same bytes."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=format, metadata=_UNDATED.get(format))
    # The layout takes as long as the drawing, and the next format can keep it.
    figure.set_layout_engine(None)
    return buffer.getvalue()


def data_uri(svg: bytes) -> str:
    """A figure as the ``src`` of an image, for a page that needs no other file."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"

"""HTML pages: one file each, which needs no network. Templates extend ``base.html``, and every value is escaped."""

from pathlib import Path
from typing import Any

import jinja2

from hfsbench._version import __version__
from hfsbench.results.wording import visible

_TEMPLATES = Path(__file__).parent / "templates"


def render_page(template: Path, **context: Any) -> str:
    """``base.html`` takes ``title`` and the block ``content``. Tables of class "sortable" sort on a click."""
    loader = jinja2.FileSystemLoader([template.parent, _TEMPLATES])
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["visible"] = visible
    return environment.get_template(template.name).render(version=__version__, **context)

"""Tells the formats apart by their content."""

import re
from itertools import islice

from hfsbench.files.document import Document
from hfsbench.files.json_text import looks_like_json
from hfsbench.instances.formats.fjs import is_job
from hfsbench.instances.formats.lines import Line, filled_lines
from hfsbench.instances.formats.pairs import TITLE
from hfsbench.instances.formats.taillard import CAPTION

_HEAD = 1 << 20
_TITLE_OVER_NUMBERS = re.compile(r"((?:\s*+[^\W\d][^\t\n]*+\n){1,3}+)(?:\s*+\d[\d \t]*+(?:\n|$)){3}")


def skip_title(document: Document) -> None:
    """Turn words above a benchmark file's header into a comment, so that the lines keep their numbers."""
    if title := _TITLE_OVER_NUMBERS.match(document.text, 0, _HEAD):
        document.text = re.sub(r"(?m)^(?=.)", "# ", title[1]) + document.text[title.end(1) :]
        document.notes.append(f"left out the title {title[1].strip()!r:.40}")


def detect(document: Document) -> str:
    if looks_like_json(document.text):
        return "json"
    text = document.text[:_HEAD]
    head = list(islice(filled_lines(text), 4))
    if not head:
        return "table"
    if head[2:] and CAPTION.match(head[0].text) and CAPTION.match(head[2].text):
        return "taillard"
    if "+++" in text and TITLE.search(text):
        return "orlib"
    # A number alone may also be a table's title.
    if not head[0].is_numeric or (head[1:] and not head[1].text[0].isdecimal()) or "," in head[-1].text:
        return "json" if document.path.suffix.lower() == ".json" and "{" in text else "table"
    return _numeric_format(head)


def _numeric_format(head: list[Line]) -> str:
    header, *rows = (line.text.split() for line in head)
    if len(header) == 1:
        return "job-rows"
    if len(header) == 3 and rows and is_job(head[1]):
        return "fjs"
    if len(header) == 5 and rows and str(len(rows[0])) == header[0]:
        return "taillard"
    if len(header) > 2:
        return "table"
    if rows and str(len(rows[0]) / 2) == f"{header[1]}.0":
        machines = set(rows[0][::2])
        if any(machines == {str(first + at) for at in range(len(rows[0]) // 2)} for first in (0, 1)):
            return "fjs" if all(map(is_job, head[1:])) and rows[0][::2] != rows[-1][::2] else "vrf"
    is_counts = rows and str(len(rows[0])) == header[1]
    if rows and all(map(is_job, head[1:] if is_counts else head[1:2])):
        return "fjs"
    return "stage-rows"

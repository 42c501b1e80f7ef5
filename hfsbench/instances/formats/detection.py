"""Tells the formats apart by their content."""

import re
from itertools import islice

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.files.json_text import looks_like_json
from hfsbench.files.text import MAX_FILE_BYTES
from hfsbench.instances.formats import naderi_json
from hfsbench.instances.formats.fjs import is_job
from hfsbench.instances.formats.flow_shops import WITH_DUE_DATES, WITH_SETUPS
from hfsbench.instances.formats.lines import Line, filled_lines, jobs_and_stages
from hfsbench.instances.formats.pairs import TITLE
from hfsbench.instances.formats.taillard import CAPTION
from hfsbench.instances.limits import MAX_MACHINES

_HEAD = 1 << 20
_USUAL_MACHINES = 10
_TITLE_OVER_NUMBERS = re.compile(r"((?:\s*+[^\W\d][^\t\n]*+\n){1,3}+)(?:\s*+\d[\d \t]*+(?:\n|$)){3}")


def skip_title(document: Document) -> None:
    """Turn words above a benchmark file's header into a comment, so that the lines keep their numbers."""
    if title := _TITLE_OVER_NUMBERS.match(document.text, 0, _HEAD):
        document.text = re.sub(r"(?m)^(?=.)", "# ", title[1]) + document.text[title.end(1) :]
        document.notes.append(f"left out the title {title[1].strip()!r:.40}")


def detect(document: Document) -> str:
    if looks_like_json(document.text):
        return naderi_json.NAME if naderi_json.is_this_layout(document.text) else "json"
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
    return _under_two_counts(document.text) if len(head[0].text.split()) == 1 else _numeric_format(head)


def _under_two_counts(text: str) -> str:
    """Which of the three layouts this is that begin with a line for the jobs and a line for the stages."""
    lines = filled_lines(text)
    jobs, stages = jobs_and_stages(lines)
    if _has_setups(text, jobs, stages):
        return WITH_SETUPS
    rows = list(islice(lines, 2))
    if len(rows) == 2 and len(rows[0].integers()) == jobs and len(rows[1].integers()) == stages:
        return WITH_DUE_DATES if _holds_due_dates(*rows) else "job-rows"
    return "job-rows"


def _has_setups(text: str, jobs: int, stages: int) -> bool:
    """Whether other rows follow the times, and go on past the end of a `job-rows` file."""
    if jobs**2 > MAX_FILE_BYTES:
        return False
    # In a square shop, one row too many is more likely a slip than the beginning of a matrix.
    wanted = 3 if jobs == stages else 2
    rows = list(islice(filled_lines(text), 2 + jobs, 2 + jobs + wanted))
    # Only a row that looks like a job's times speaks against setups, so that a matrix of the wrong size is named.
    return len(rows) == wanted and (jobs == stages or len(rows[0].text.split(maxsplit=stages)) != stages)


def _holds_due_dates(line: Line, first_job: Line) -> bool:
    """Whether a third line with a number per job has due dates. In a square shop it could be the machine counts."""
    numbers, times = line.integers(), first_job.integers()
    most, jobs = numbers.max(), len(numbers)
    if jobs != len(times):
        return bool(most > _USUAL_MACHINES or most >= times.sum())
    if most <= max(jobs, _USUAL_MACHINES):
        return False
    if most > MAX_MACHINES or numbers.min() == 0:
        return True
    if 2 * (numbers > jobs).sum() > jobs and 2 * most >= times.sum():
        raise InputError(
            f"line {line.number} may hold due dates, or more machines than there are jobs. "
            f"Pass --format {WITH_DUE_DATES} for due dates, or --format job-rows for machines"
        )
    return False


def _numeric_format(head: list[Line]) -> str:
    header, *rows = (line.text.split() for line in head)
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

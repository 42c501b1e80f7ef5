"""Names and figures as they appear in sentences, tables and plots."""

import re
from collections import Counter
from collections.abc import Iterable

from hfsbench.files.names import file_stems

_INVISIBLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(name: object) -> str:
    """One line of text, with control codes spelled out."""
    return _INVISIBLE.sub(lambda match: match[0].encode("unicode_escape").decode(), str(name))


def shortened(name: object, most: int = 36) -> str:
    """Cut in the middle, since names tend to differ at their ends."""
    text = visible(name)
    return text if len(text) <= most else f"{text[: most // 2 - 1]}…{text[-(most // 2) :]}"


def short_labels(names: Iterable[object], most: int) -> list[str]:
    """Shortened, and yet all different: names that would look alike keep the part in which they differ."""
    texts = list(map(visible, names))
    labels = [shortened(text, most) for text in texts]
    for label in {label for label, count in Counter(labels).items() if count > 1}:
        places = [at for at, each in enumerate(labels) if each == label]
        words = [re.findall(r"[\w.]+|.", texts[at]) for at in places]
        start, end = (_shared_length([own[::step] for own in words]) for step in (1, -1))
        for at, own in zip(places, words, strict=True):
            middle = shortened("".join(own[start : len(own) - end]), 2 * most // 3)
            opening, room = "".join(own[:start]), most - len(middle) - 2
            labels[at] = (opening if len(opening) <= room else f"{opening[:room]}…") + middle + "…" * bool(end)
    counts = Counter(labels)
    return [f"{label} #{at + 1}" if counts[label] > 1 else label for at, label in enumerate(labels)]


def _shared_length(rows: list[list[str]]) -> int:
    differing = (at for at, column in enumerate(zip(*rows, strict=False)) if len(set(column)) > 1)
    return next(differing, min(map(len, rows)))


def ascii_stems(names: Iterable[str]) -> list[str]:
    """File names without dots or accents, which LaTeX and IOHprofiler's readers stumble on."""
    return file_stems(re.sub(r"[^A-Za-z0-9_-]+", "_", name) for name in names)


def listed(names: Iterable[object], most: int = 12) -> str:
    texts = list(map(visible, names))
    if len(texts) > most + 1:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def number(value: float) -> str:
    """A makespan or a size in full, without a needless decimal point."""
    return f"{value:.15g}"


def p_text(p: float | None) -> str:
    return "–" if p is None else "< 0.0001" if p < 0.0001 else f"{p:.4f}"


def p_phrase(p: float) -> str:
    return f"p {p_text(p)}" if p < 0.0001 else f"p = {p_text(p)}"

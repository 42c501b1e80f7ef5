"""Names and figures as they appear in sentences, tables and plots."""

import re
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

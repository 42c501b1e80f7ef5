"""Tables and figures for LaTeX. A table needs booktabs and longtable, and fits the narrow text of an A4 article."""

import math
import re
from collections.abc import Iterator, Sequence

from hfsbench.results.report.typesetting import Cell, Table, name_cell

_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}  # after \\ these would start an argument
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "`": r"\textasciigrave{}", "–": "--", "×": r"$\times$"}
)
# Widths are in points, and err on the wide side. The article class has 345 at its smallest size.
_TEXT_WIDTH, _GAP, _WIDEST_NAMES, _NARROWEST_NAMES, _WIDEST_HEADING = 345, 5, 150, 50, 60
_SIZE = r"\fontsize{8}{10}\selectfont\setlength{\tabcolsep}{2.5pt}"
_LETTERS = {
    "il.,:;'![]|": 2.4,
    " jf-": 2.9,
    "strI()": 3.4,
    "cez": 3.8,
    "aog": 4.3,
    "mw%&@#<>=+×~": 7.2,
    "M": 7.9,
    "W…": 8.8,
}
_WIDTHS = {letter: width for letters, width in _LETTERS.items() for letter in letters}
_BOLD = 1.16
_LONGEST_WORD = 24
_MOST_LINES_ON_A_PAGE = 45


def latex_table(table: Table, label: str) -> str:
    """Long texts wrap, and columns that still do not fit go on in further blocks below, which repeat the names."""
    header = [name_cell(name) for name in table.header]
    widths = _column_widths(table, header)
    blocks = [(columns, _block(table, header, columns, widths)) for columns in _blocks(widths, table.left)]
    caption = f"\\caption{{{_caption(table.caption)}}}\\label{{tab:{label}}}"
    height = sum(_height(row, widths) for row in [header, *table.all_rows]) + 2
    if height * len(blocks) + len(table.caption) / 60 <= _MOST_LINES_ON_A_PAGE:
        tabulars = (
            "\n".join([f"\\begin{{tabular}}{{{_alignment(columns, table.left)}}}", *head, *body, "\\end{tabular}"])
            for columns, (head, body) in blocks
        )
        lines = [
            "\\begin{table}",
            "\\centering",
            caption,
            f"\\smallskip{_SIZE}",
            "\n\\par\\medskip\n".join(tabulars),
            "\\end{table}",
        ]
    else:
        lines = [f"\\begingroup{_SIZE}"]
        for at, (columns, (head, body)) in enumerate(blocks):
            lines += ["\\addtocounter{table}{-1}"] * bool(at)
            lines += [f"\\begin{{longtable}}{{{_alignment(columns, table.left)}}}", *[f"{caption} \\\\"] * (not at)]
            lines += [*head, "\\endfirsthead", *head, "\\endhead", *body, "\\end{longtable}"]
        lines.append("\\endgroup")
    return "\n".join(lines) + "\n"


def latex_figure(file: str, caption: str, label: str) -> str:
    """It needs graphicx."""
    picture = f"\\includegraphics[width=\\linewidth]{{{file}}}"
    lines = ["\\begin{figure}", "\\centering", picture, f"\\caption{{{_caption(caption)}}}\\label{{fig:{label}}}"]
    return "\n".join([*lines, "\\end{figure}\n"])


def _width(text: str) -> float:
    return sum(
        _WIDTHS.get(letter) or (4.3 if letter.isdigit() else 6.7 if letter.isupper() else 4.8) for letter in text
    )


def _cell_width(cell: Cell) -> float:
    return (_width(cell.text) + 3.2 * (cell.value is not None and "-" in cell.text)) * (_BOLD if cell.best else 1)


def _column_widths(table: Table, header: list[Cell]) -> list[float]:
    """A heading wraps between its words. The columns of names share what the others leave, the widest giving way."""
    widths = []
    for heading, *cells in zip(header, *table.all_rows, strict=True):
        longest_word = max(map(_width, heading.text.split()), default=0)
        widths.append(max([min(longest_word, _WIDEST_HEADING), *map(_cell_width, set(cells))]))
    names, others = widths[: table.left], [min(width, _WIDEST_NAMES) for width in widths[table.left :]]
    room = _TEXT_WIDTH - _GAP * len(widths) - sum(others)
    if room < sum(min(width, 2 * _NARROWEST_NAMES) for width in names) and others:
        room = _WIDEST_NAMES if len(names) < 3 else _TEXT_WIDTH - _WIDEST_NAMES - _GAP * (len(names) + 1)
    most = next(cap for cap in range(_TEXT_WIDTH, -1, -1) if sum(min(width, cap) for width in names) <= room)
    return [*(min(width, most) for width in names), *others]


def _blocks(widths: list[float], left: int) -> Iterator[list[int]]:
    """Split the columns into as few blocks as will fit, of about equal width."""
    room = _TEXT_WIDTH - sum(widths[:left]) - _GAP * left
    total = sum(widths[left:]) + _GAP * len(widths[left:])
    share = total / max(math.ceil(total / room - 1e-9), 1) if total else 0
    columns: list[int] = []
    used = 0.0
    for at in range(left, len(widths)):
        if columns and (used + widths[at] + _GAP > room + 1e-6 or used >= share):
            yield [*range(left), *columns]
            columns, used = [], 0.0
        columns.append(at)
        used += widths[at] + _GAP
    yield [*range(left), *columns]


def _block(table: Table, header: list[Cell], columns: list[int], widths: list[float]) -> tuple[list[str], list[str]]:
    def line(row: Sequence[Cell], anchor: str = "t") -> str:
        return " & ".join(_cell(row[at], widths[at], anchor, at < table.left) for at in columns) + " \\\\"

    footer = ["\\midrule", line(table.footer)] if table.footer else []
    return ["\\toprule", line(header, "b"), "\\midrule"], [*map(line, table.rows), *footer, "\\bottomrule"]


def _alignment(columns: list[int], left: int) -> str:
    return "".join("l" if at < left else "r" for at in columns)


def _height(row: Sequence[Cell], widths: list[float]) -> int:
    wrapped = (1.3 * own / width for own, width in zip(map(_cell_width, row), widths, strict=True) if own > width)
    return math.ceil(max(wrapped, default=1))


def _cell(cell: Cell, width: float, anchor: str, is_name: bool) -> str:
    if _cell_width(cell) > width:
        words = (
            _breakable(word) if _width(word) > width else word.translate(_ESCAPES) for word in cell.text.split(" ")
        )
        side = "\\raggedright" if is_name else "\\raggedleft"
        return f"\\parbox[{anchor}]{{{width:.1f}pt}}{{{side}\\strut {' '.join(words)}\\strut}}"
    text = cell.text.translate(_ESCAPES)
    if cell.value is not None:
        text = text.replace("-", "$-$")
    return f"\\textbf{{{text}}}" if cell.best else text


def _caption(text: str) -> str:
    """Names cannot be hyphenated, so the lines need some slack."""
    words = (_breakable(word) if len(word) > _LONGEST_WORD else word.translate(_ESCAPES) for word in text.split(" "))
    return "\\protect\\sloppy " + " ".join(words)


def _breakable(word: str) -> str:
    """Let a long word break after a punctuation mark, or else after every few letters."""
    pieces = re.findall(r"[^\W_]{1,7}[\W_]?|.", word)
    return "\\allowbreak{}".join(piece.translate(_ESCAPES) for piece in pieces)

"""What a workbook's number formats show beside a number: a unit, a currency or a percent sign."""

import re
from xml.etree import ElementTree

HOURS_AND_MINUTES = "h:mm"
_BUILT_IN = {9: "%", 10: "%", 20: HOURS_AND_MINUTES} | dict.fromkeys((5, 6, 7, 8, 42, 44), "$")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|([%€$£¥])|[_*].|\[[^\]]*\]')


def suffixes_by_style(styles: bytes) -> dict[bytes, str]:
    """By the style's number as a cell's XML has it. Styles that show the number alone are left out."""
    root = ElementTree.fromstring(styles)
    formats = root.iterfind("{*}numFmts/{*}numFmt")
    shown = {str(number): suffix for number, suffix in _BUILT_IN.items()}
    shown |= {each.get("numFmtId", ""): _suffix(each.get("formatCode", "")[:255]) for each in formats}
    numbered = enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % at: suffix for at, style in numbered if (suffix := shown.get(style.get("numFmtId", "")))}


def _suffix(code: str) -> str:
    positive = code.partition(";")[0]
    if re.fullmatch(r"\[?hh?\]?:mm", positive, re.IGNORECASE):
        return HOURS_AND_MINUTES
    if not re.search(r"[0#?]|general", _LITERAL.sub("", positive), re.IGNORECASE):
        return ""
    return "".join(map("".join, _LITERAL.findall(positive))).strip()

"""What the headings of a results table mean."""

import re
from collections.abc import Iterable

from hfsbench._errors import InputError
from hfsbench.instances.spreadsheets.vocabulary import role_of, words_of

# By the store's column names. Where two headings fit one column, the earlier spelling wins.
_SPELLINGS = {
    "instance": "instance|instances|instance name|instance id|inst|problem|problem name|shop|instanz|instancia",
    "algorithm": "algorithm|algorithms|algorithm name|alg|algo|method|solver|heuristic|algorithmus|algoritmo",
    "seed": "seed|random seed|run|run no|replication|replicate|repetition|rep|trial",
    "status": "status",
    "feasible": "feasible|is feasible|valid",
    "best_known": "best known|bestknown|best known solution|bks|bkv|upper bound|ub|best ub|optimum|opt|best|reference",
    "lower_bound": "lower bound|lowerbound|lb|best lb",
    "jobs": "jobs|n|n jobs|num jobs|number of jobs",
    "stages": "stages|m|n stages|num stages|number of stages",
}
# The objectives, as headings and as cells. "value" holds whichever the table is about.
_VALUE_SPELLINGS = {
    "makespan": "makespan|make span|cmax|c max",
    "flowtime": "flowtime|flow time|total flowtime|total flow time|total weighted flow time|weighted flow time|tft",
    "tardiness": "tardiness|total tardiness|total weighted tardiness|weighted tardiness|twt",
    "value": "objective|objective value|obj|value",
}
BOUNDS = {"best_known": "the best known value", "lower_bound": "the lower bound"}
_NAMES_OBJECTIVES = ("objective", "objective name", "objective function", "criterion")
_MEANINGS, _VALUE_MEANINGS = (
    {spelling: (column, place) for column in table for place, spelling in enumerate(table[column].split("|"))}
    for table in (_SPELLINGS, _VALUE_SPELLINGS)
)
_OF_A_LONG_TABLE = f"{_SPELLINGS['algorithm']}|{_VALUE_SPELLINGS['makespan']}|objective|objective value|obj".split("|")
_SUMMARY = re.compile(r"ave|av|median|min|max|minimum|maximum|worst|std|sd|stdev|wins|a?rpd|(?:overall|mean|avg) .*")
_MEASURE = re.compile(
    r"(?:.* )?(?:times?|runtime|cpu|seconds|secs?|gap|a?rpd|dev|std|stdev|evaluations|evals|iterations|nodes)(?: .*)?"
    r"|t(?: m?s)?|.* sd"
)
_TIME_LIMIT = re.compile(r"(?:(?:time|cpu|runtime) ?(?:limit|budget)|max (?:time|runtime)|cutoff)(?: (?:m?s|sec\w*))?")
_COLLECTIONS = ("problem", "problem name", "set", "dataset", "benchmark", "suite", "group", "class", "family")
_PROPERTY = re.compile(r"machines|size|group|set|class|kind|family|type|scenario|n ?[x×] ?m|n m")
_STARRED = re.compile(r"(?:c_? ?max|makespan|[cfz]) ?\*", re.IGNORECASE)
_HOW_MANY = r"number|num|no|nr|n|nb|count|total|of|per|each|anzahl|der|nombre|numero|de|di"
_A_VALUE = (
    r"values?|solutions?|results?|makespans?|c|max|cmax|objective|obj|total|tardiness|flow|time|flowtime|the|in|from"
    r"|so|far|to|date|known|best|published|reported|literature|lit|proven|trivial|taillard|s|bounds?|wert|losung|valor"
    r"|valeur|solucion|\d{4}"
)
# A heading must have one of the first words, and besides those only the second. The first that fits counts.
_DESCRIPTIONS = {
    "lower_bound": (r"lower|lb|untere|inferior|inferieure", rf"{_A_VALUE}|schranke|cota|borne|limite"),
    "best_known": (
        r"best|optim(?:al[eo]?|ale[rs]|um|a|o)|opt|upper|ub|bk[sv]?|ref|reference|referenz|beste[rs]?|bestwert|obere"
        r"|mejor|meilleure?|melhor|ottimo|otimo|superior|superieure",
        rf"{_A_VALUE}|bekannte?[rs]?|conocid[oa]|connue?|conhecid[oa]|schranke|cota|borne|limite",
    ),
    "jobs": (r"jobs?|auftrage|trabajos|taches", _HOW_MANY),
    "machines": (r"machines?|maschinen(?:anzahl|zahl)?|maquinas|macchine|operations", f"{_HOW_MANY}|stage|parallel|m"),
    "stages": (r"stages?|stufen|etapas|etages", _HOW_MANY),
}


def _words(heading: object) -> str:
    """In lower case, without punctuation or a unit in brackets."""
    return " ".join(
        re.findall(r"[^\W_]+|×", re.sub(r"(?<=\S\S)\s*[(\[][^)\]]*[)\]]\s*$", "", str(heading)[:200].lower()))
    )


def known_columns(headings: Iterable[str]) -> dict[str, str]:
    """The heading of each column that has a meaning, but for those of `value_columns`."""
    return _columns(headings, _MEANINGS)


def described_as(heading: str) -> str | None:
    """A bound or a size. "Best fit" and "2-opt" say more, and so are algorithms."""
    if _STARRED.fullmatch(str(heading)):
        return "best_known"
    words = words_of(_words(heading))
    for column, (needed, allowed) in _DESCRIPTIONS.items():
        is_named = any(re.fullmatch(needed, word) for word in words)
        if is_named and all(re.fullmatch(f"{needed}|{allowed}", word) for word in words):
            return column
    return None


def bound_note(heading: str, column: str) -> str:
    option = f"--reference {column.replace('_', '-')}"
    return f"Read {heading} as {BOUNDS[column]}, and not as an algorithm. With {option}, deviations are from it."


def value_columns(headings: Iterable[str]) -> dict[str, str]:
    """The headings of results: by objective, and under "value" one that does not say which."""
    return _columns(headings, _VALUE_MEANINGS)


def objective_named(text: str) -> str | None:
    name = _VALUE_MEANINGS.get(_words(text), ("value",))[0]
    return None if name == "value" else name


def may_name_objectives(heading: str) -> bool:
    return _words(heading) in _NAMES_OBJECTIVES


def _columns(headings: Iterable[str], table: dict[str, tuple[str, int]]) -> dict[str, str]:
    meanings = sorted((table[_words(name)], name) for name in headings if _words(name) in table)
    known: dict[str, str] = {}
    for (column, _), heading in meanings:
        if _words(known.setdefault(column, heading)) == _words(heading) and known[column] != heading:
            raise InputError(f"the headings {known[column]!r} and {heading!r} both stand for {column}. Rename one")
    return known


def is_long(headings: Iterable[str]) -> bool:
    return any(_words(name) in _OF_A_LONG_TABLE and not _STARRED.fullmatch(name) for name in headings)


def is_summary(text: str) -> bool:
    """Whether it heads a row or column of totals or averages."""
    return role_of(text) == "total" or bool(_SUMMARY.fullmatch(_words(text)))


def is_other_measure(heading: str) -> bool:
    return heading.strip("() ")[-1:] == "%" or bool(_MEASURE.fullmatch(_words(heading)))


def is_time_limit(heading: str) -> bool:
    return bool(_TIME_LIMIT.fullmatch(_words(heading)))


def is_collection(heading: str) -> bool:
    """Whether it may name the set that an instance belongs to."""
    return _words(heading) in _COLLECTIONS


def is_property(heading: str) -> bool:
    return bool(_PROPERTY.fullmatch(_words(heading))) or described_as(heading) == "machines"


def is_row_number(heading: str) -> bool:
    return not heading or role_of(heading) == "label"

"""The words in planners' headings, in English, German, French, Spanish, Italian, Portuguese, Dutch and some more."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from hfsbench._errors import InputError
from hfsbench.files.durations import unit_named

_JOB = (
    "jobs?|orders?|work orders?|products?|parts?|items?|articles?|sku|lots?|batch|auftrag|auftrage|produkt|artikel|teil"
    "|commandes?|produits?|pieces?"
    "|trabajos?|pedidos?|orden|productos?|piezas?|ordine|lavoro|commessa|prodotto|produtos?"
    "|ordem|opdracht|zlecenie|заказ|изделие|工件|订单|产品"
)
_STAGE = (
    "stages?|steps?|operations?|op|process|stations?|workstations?|work ?cent(?:er|re)s?|departments?|phases?|stufen?"
    "|arbeitsgang|schritt|vorgang|etapes?|etages?|postes?|etapas?|fas[ei]s?|operacion|operazione|operacao|estagio"
    "|bewerking|stap|etap|этап|операция|工序|阶段"
)
_MACHINES = "machines|maschinen|maquinas|macchine|maszyny|станки|resources|servers"
_MACHINE = "machine|resource|equipment|maschine|maquina|macchina|maszyna|станок|机器|设备"
_TIME = (
    "(?:(?:processing|process|proc|run|cycle|operation) ?)?(?:times?|duration)|pt|minutes|mins?|hours|seconds"
    "|(?:bearbeitungs)?(?:zeit|dauer)|minuten|stunden|temps|duree|tiempo|duracion|tempo|durata|duracao|tijd|duur|czas"
    "|время|时间|加工时间"
)
_NUMBER = "no|nr|num|number|numero|nummer|n|id|code|index|idx|name|nom|nombre|nome|naam"
_HOW_MANY = "number|num|no|nr|n|nb|count|qty|quantity|anzahl|nombre|numero|cantidad|aantal|liczba|parallel|available"

# What a whole heading says. The first that fits counts.
_ROLES = {
    "machines": rf"(?:(?:{_HOW_MANY}) (?:(?:of|de|di|der) )?)*(?:(?:{_MACHINES})(?: count| available| per stage)?)"
    rf"|(?:{_MACHINE}) count|maschinen(?:an)?zahl|机器数量?|设备数量?",
    "job": rf"(?:(?:{_NUMBER}) (?:de )?)?(?:{_JOB})(?: ?s?(?:{_NUMBER}))?",
    "stage": rf"(?:{_STAGE})(?: ?(?:{_NUMBER}))?",
    "machine": rf"(?:{_MACHINE})(?: ?(?:{_NUMBER}))?",
    "time": rf"(?:{_TIME})(?: (?:in )?(?:min|mins|minutes|h|hours|s|sec|seconds))?",
    "total": r"(?:(?:grand|sub|row|column) ?)?(?:totals?|sum)(?: .*)?|.* total|summe|gesamt\w*|insgesamt|somme|totaux"
    r"|suma|totale|somma|soma|totaal|razem|итого|всего|合计|总计|average|avg|mean|mittelwert|durchschnitt|moyenne"
    r"|median|utili[sz]ation|auslastung",
    "label": rf"{_NUMBER}|pos|row|line no|unnamed \d+|ref|reference"
    rf"|(?:customer|client|kunde|cliente)(?: ?(?:{_NUMBER}))?"
    r"|description|notes?|comments?|remarks?|bemerkung(?:en)?|beschreibung|bezeichnung|descripcion|status",
}

# What the model cannot hold. Most words count anywhere in a heading; those between ^ and $ could also be part of a
# stage's name ("Quality release", "Weight check"), and count only alone.
_UNSUPPORTED = {
    "setup times": r"set ?ups?\w*|change ?overs?|sdst|ru?e?st(?:en|zeit\w*|dauer)|umru\w+|reglages?|changement"
    r"|tiempos? de (?:preparacion|cambio)|attrezzaggio|omstel\w+|przezbroj\w+"
    r"|\w*наладк\w+|.*(?:准备|换型|换模)时间.*",
    "due dates": r"due\w*|dead ?lines?|delivery (?:date|day|time|by)|ship (?:date|by)|\w*termine?|\w*frist|fa?e?llig\w*"
    r"|lieferdatum|echeances?|delais?|vencimiento|plazo|scadenza|prazo|leverdatum|срок\w*|.*交货?期.*|^delivery$|^dd$"
    r"|(?:need(?:ed)?|required|finish|complete) by|promised?|^d ?j$",
    "release dates": r"release ?(?:dates?|times?|day)|^releases?$|ready|arrivals?|earliest|available (?:from|at)"
    r"|^start(?: time)?$|freigabe(?:zeit|datum)|^freigabe$|ankunft\w*|disponibilite|llegada|liberacion"
    r"|rilascio|到达时间|^r ?j$",
    "dates": r"dates?|\w*datum|fecha|^data$|дата|日期",
    "quantities": r"qty|quantit\w+|^(?:amount|count|units|pcs|pieces|volume|size)$|demand|(?:batch|lot|order) ?sizes?"
    r"|\w*menge|stu?e?ck(?:zahl)?$(?<![a-z] stuck)|anzahl|losgro\w+|qte|cantidad|unidades|quantidade|qtde?|aantal"
    r"|hoeveelheid|ilosc|количество|кол во|.*数量|批量"
    r"|(?:no|nr|number) of (?:pcs|pieces|units|items|parts|copies)|(?:units|pcs|pieces) ordered|^copies$",
    "times per piece": r"per (?:piece|unit|item|pc)|(?:pro|je) stuck|stuckzeit|par piece|por (?:pieza|unidad)",
    "weights": r"^(?:job )?weights?(?: kg)?$|^w ?j$|gewicht(?:ung)?|poids|peso|waga|вес|权重|penalt\w+|tardiness",
    "priorities": r"prio\w*|urgen\w+|rush|dringlichkeit|приоритет|优先级",
    "routes or precedences that differ by job": r"^routes?$|^routings?$|sequence|seq|predecessors?|successors?"
    r"|precedences?|reihenfolge|vorganger|arbeitsplan|gamme|ruta|secuencia",
    "transport or waiting times": r"(?:transport\w*|transfer|travel|wait\w*|queue) times?|lags?|no ?wait"
    r"|(?:transport|warte|liege)zeit\w*",
    "buffers or capacities": r"buffers?|blocking|puffer|capacit\w+|kapazitat|capacidad",
    "shifts or downtimes": r"shifts?|calendars?|down ?times?|breakdowns?|availability|schicht(?:en)?|turnos?",
    "machine speeds": r"speeds?|efficiency|^rate$|geschwindigkeit|vitesse|velocidad",
    "costs": r"costs?|prices?|profit|revenue|^value$|kosten|preis|couts?|prix|costo|coste|precio|custo|energy",
    "ranges of times": r"^max$|^m(?:ax|in)imum$|^sd$|st(?:d|andard) ?dev\w*|stdev|variance",
    "workers": r"workers?|operators?|staff|crew|mitarbeiter",
}
_FILLERS = re.findall(
    r"\w+", "time times date dates day by at in of de di per job order machine stage factor size level delivery entrega"
)
_DIGITS = re.compile(r"\d+")
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")


def _words(heading: str) -> str:
    """In lower case, without accents or punctuation, and with camelCase and snake_case taken apart."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[^\W\d])(?=\d)", " ", heading[:200])
    letters = "".join(c for c in unicodedata.normalize("NFKD", spaced.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters))


@lru_cache(maxsize=1)
def _role_pattern() -> re.Pattern[str]:
    return re.compile("|".join(f"(?P<{role}>{words})" for role, words in _ROLES.items()))


@lru_cache(maxsize=1)
def _unsupported_pattern() -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(f'({words})' for words in _UNSUPPORTED.values())})\b")


def role_of(heading: str) -> str | None:
    """One of machines (their counts), job, stage, machine, time, total and label."""
    if heading in ("#", "№", "Σ"):
        return "total" if heading == "Σ" else "label"
    if len(heading) == 1 and heading.isascii():
        return None
    # A corner cell names both directions, rows first: "Job \ Stage".
    match = _role_pattern().fullmatch(_words(_BRACKETS.sub("", re.split(r"[\\/]", heading[:200])[0])))
    return match.lastgroup if match else None


def _cause(heading: str, whole: bool) -> str | None:
    for words in (_words(heading), _words(_BRACKETS.sub("", heading[:200]))):
        if (match := _unsupported_pattern().search(words)) and role_of(heading) != "machines":
            cause = list(_UNSUPPORTED)[(match.lastindex or 1) - 1]
            rest = (words[: match.start()] + words[match.end() :]).split()
            if not whole or cause == "setup times" or all(word in _FILLERS or unit_named(word) for word in rest):
                return cause
    return None


@lru_cache(maxsize=1 << 12)
def _meaning(name: str) -> tuple[str | None, str | None]:
    return role_of(name), _cause(name, whole=True)


def meaning_of_name(name: str) -> tuple[str | None, str | None]:
    """The role and the unsupported data that a job's name may stand for. Numbered names share one look-up."""
    return _meaning(_DIGITS.sub("0", name))


def refuse_unsupported(heading: str, place: str, *, whole: bool = False) -> None:
    """With ``whole``, the heading is likely a name, so "Speed" is refused and "Speed boat" is not."""
    if cause := _cause(heading, whole):
        raise InputError(
            f"{place} {heading!r:.60} holds {cause}, which the model lacks. "
            "Remove it to schedule without them, or rename it if it means something else"
        )


def stem(name: str) -> str:
    """Without the number or letter that ends it: "Mix 2" is a "Mix"."""
    return re.sub(r"[\s_#.-]*(?:\d+|(?<=[\s_-])[A-Z])$", "", name[:200])


def folded(name: str) -> str:
    """Equal for names that differ only in letter case, spaces, a final period or how their accents are stored."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def units_row(cells: Iterable[str]) -> list[str]:
    """The units, if the cells are nothing else."""
    units = [unit_named(cell.strip("()[]")) for cell in cells if cell not in ("", "-")]
    return list(filter(None, units)) if all(units) else []


def unit_in(heading: str) -> str | None:
    """The unit of "Cut (min)", "Sew [h]" or "press_hours"."""
    bracket = _BRACKETS.search(heading[:200])
    words = _words(bracket[0] if bracket else heading).split()
    # A lone letter outside brackets is a name, as in "Line D".
    return unit_named(words[-1]) if words and (bracket or (len(words) > 1 and len(words[-1]) > 1)) else None

"""The words in planners' headings, in English, German, French, Spanish, Italian, Portuguese, Dutch and some more.

A word is one piece of evidence. Where it is missing, the structure and the numbers of the table have to speak.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from hfsbench._errors import InputError
from hfsbench.files.durations import unit_named

_JOB = (
    "jobs?|orders?|work orders?|products?|parts?|items?|articles?|sku|lots?|batch|auftrag|auftrage|produkt|artikel|teil"
    "|commandes?|produits?|pieces?"
    "|trabajos?|pedidos?|orden|productos?|piezas?|ordine|lavoro|commessa|prodotto|produtos?"
    "|ordem|opdracht|zlecenie|заказ|изделие|工件|订单|产品"
)
# A step's number says when it comes. A place's number is only its name.
_STEP = (
    "stages?|steps?|operations?|op|phases?|stufen?|arbeitsgang|schritt|vorgang|etapes?|etages?|etapas?|fas[ei]s?"
    "|operacion|operazione|operacao|estagio|bewerking|stap|etap|этап|операция|工序|阶段"
)
_STAGE = f"{_STEP}|process|stations?|workstations?|work ?cent(?:er|re)s?|departments?|postes?|arbeitsplatz"
_MACHINES = "machines|maschinen|maquinas|macchine|maszyny|станки|resources|servers"
_MACHINE = "machine|resource|equipment|maschine|maquina|macchina|maszyna|станок|机器|设备"
_TIME = (
    "(?:(?:processing|process|proc|run|cycle|operation) ?)?(?:times?|duration)|pt|minutes|mins?|hours|seconds"
    "|(?:bearbeitungs)?(?:zeit|dauer)|minuten|stunden|temps|duree|tiempo|duracion|tempo|durata|duracao|tijd|duur|czas"
    "|время|时间|加工时间"
)
_TIMES = r"\w*zeiten|(?:prozess|fertigungs|maschinen)zeit|tiempos|temp[io]s?|durees|\w*tijden|czasy"
_NUMBER = "no|nr|num|number|numero|nummer|n|id|code|index|idx|name|nom|nombre|nome|naam"
_HOW_MANY = "number|num|no|nr|n|nb|count|qty|quantity|anzahl|nombre|numero|cantidad|aantal|liczba|parallel|available"

# What a whole heading says. The first that fits counts.
_ROLES = {
    "machines": rf"(?:(?:{_HOW_MANY}) (?:(?:of|de|di|der) )?)*(?:(?:{_MACHINES})(?: count| available| per stage)?)"
    rf"|(?:{_MACHINE}) count|maschinen(?:an)?zahl|机器数量?|设备数量?",
    "job": rf"(?:(?:{_NUMBER}) (?:de )?)?(?:{_JOB})(?: ?s?(?:{_NUMBER}))?",
    "stage": rf"(?:{_STAGE})(?: ?(?:{_NUMBER}))?",
    "machine": rf"(?:{_MACHINE})(?: ?(?:{_NUMBER}))?",
    "time": rf"(?:{_TIME})(?: (?:in )?(?:min|mins|minutes|h|hours|s|sec|seconds))?(?: per \w+)?|stuckzeit",
    "total": r"(?:(?:grand|sub|row|column) ?)?(?:totals?|sum)(?: .*)?|.* total|summe|gesamt\w*|insgesamt|somme|totaux"
    r"|suma|totale|somma|soma|totaal|razem|итого|всего|合计|总计|average|avg|mean|mittelwert|durchschnitt|moyenne"
    r"|median|utili[sz]ation|auslastung",
    "label": rf"{_NUMBER}|pos|row|line no|unnamed \d+|ref|reference"
    rf"|(?:customer|client|kunde|cliente)(?: ?(?:{_NUMBER}))?"
    r"|description|notes?|comments?|remarks?|bemerkung(?:en)?|beschreibung|bezeichnung|descripcion|status",
}

# What a column may hold other than times. The model has a place for the first six. Most words count anywhere in a
# heading; those between ^ and $ could also be part of a stage's name ("Quality release"), and count only alone.
_TOPICS = {
    "setup": r"set ?ups?\w*|change ?overs?|sdst|ru?e?st(?:en|zeit\w*|dauer|matri\w+)|umru\w+|reglages?|changement"
    r"|tiempos? de (?:preparacion|cambio)|attrezzaggio|omstel\w+|przezbroj\w+"
    r"|\w*наладк\w+|.*(?:准备|换型|换模)时间.*",
    "due": r"due\w*|dead ?lines?|delivery (?:date|day|time|by)|ship (?:date|by)|\w*termine?|\w*frist|fa?e?llig\w*"
    r"|lieferdatum|echeances?|delais?|vencimiento|plazo|scadenza|prazo|leverdatum|срок\w*|.*交货?期.*|^delivery$|^dd$"
    r"|(?:need(?:ed)?|required|finish|complete) by|promised?|^d ?j$",
    "release": r"release ?(?:dates?|times?|day)|^releases?$|ready|arrivals?|earliest|available (?:from|at)"
    r"|^start(?: time)?$|freigabe(?:zeit|datum)|^freigabe$|ankunft\w*|disponibilite|llegada|liberacion"
    r"|rilascio|到达时间|^r ?j$",
    "quantity": r"qty|quantit\w+|^(?:amount|count|units|pcs|pieces|volume|size)$|demand|(?:batch|lot|order) ?sizes?"
    r"|\w*menge|stu?e?ck(?:zahl)?$(?<![a-z] stuck)|anzahl|losgro\w+|qte|cantidad|unidades|quantidade|qtde?|aantal"
    r"|hoeveelheid|ilosc|количество|кол во|.*数量|批量"
    r"|(?:no|nr|number) of (?:pcs|pieces|units|items|parts|copies)|(?:units|pcs|pieces) ordered|^copies$",
    "weight": r"^(?:job )?weights?(?: kg)?$|^w ?j$|gewicht(?:ung)?|poids|peso|waga|вес|权重|penalt\w+|tardiness",
    "family": r"^(?:product |job |part |produkt)?famil(?:y|ies|ie|le|ia|glia)$|^(?:product|job) group$",
    "dates": r"dates?|\w*datum|fecha|^data$|дата|日期",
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
    "workers": r"workers?|operators?|staff|crew|mitarbeiter|operarios|operadores|operateurs|operatori|effectifs?",
}
NOUNS = {
    "setup": "setup times",
    "due": "due dates",
    "release": "release dates",
    "quantity": "quantities",
    "weight": "weights",
    "family": "families",
}
# These mean a topic often, but not always.
_UNSURE = re.compile(r"start(?: time)?|tardiness|penalt\w+|.* kg")
_FILLER = re.compile(
    rf"{_TIME}|{_JOB}|{_STAGE}|{_MACHINES}|{_MACHINE}|dates?|day|by|at|in|of|on|for|the|each|de|di|per|pro|je|pcs?|unit"
    rf"|auf|an|der|en|por|sur|par|su|na|proces\w*|traitement|lavorazione|fabrica\w+"
    rf"|factor|size|level|delivery|entrega|processing|run|running|standard|std|required|{_TIMES}"
)
# Figures about a stage or a plan, as against the name of a job or a machine.
_FIGURE = re.compile(
    r"avail\w*|verfu\w*|disponi\w*|capacit\w*|kapazit\w*|oee|yield|scrap|uptime|people|person(?:s|nel|en|as|nes|al)?"
    r"|head ?count|manning|fte|labou?r|makespan|c ?max|bottleneck|throughput|takt|hourly|shifts?|workload|planned"
    r"|actual|estimated?|soll|ist"
)
# Units that are ordinary words too.
ALSO_NAMES = ("day", "second", "ore", "std", "mn", "tim", "seg", "hora", "ms")
_FIGURE_OR_NAME = re.compile(
    r"day|target|limit|budget|idle|rate|length|load|working|plan|start|end|wait|mean|best|worst"
)
FOOTER = re.compile(r"min\.?|(?:work)?load|page|seite|p[aá]gina|printed|version|revision", re.IGNORECASE)
UNIT = re.compile(r"unit|uom|einheit|unidad", re.IGNORECASE)
END = re.compile(r"(?:ende?|finish|completion)(?:[ _]?time)?", re.IGNORECASE)
# In and around a table of changeovers.
START = re.compile(r"start|initial|first|idle|empty|none|anfang|inicio|d[eé]but|initial setups?|\(start\)")
FROM = ("from", "before", "previous", "von", "vorher", "de", "da", "van", "desde")
TO = ("to", "after", "next", "nach", "nachher", "a", "vers", "naar", "hacia")
EVERY = {"all", "every", "each", "alle", "toda", "todas", "toute", "toutes", "tutte"}
ABOUT_A_MATRIX = {"from", "to", "matrix", "family", "families", "and", "csv"}
_DIGITS = re.compile(r"\d+")
BRACKETS = re.compile(r"[(\[\uff08][^()\[\]\uff08\uff09]*[)\]\uff09]")


class Meaning(NamedTuple):
    """``role`` is what `role_of` gives, and ``topic`` a key of `NOUNS` or the name of something that the model lacks.

    ``is_whole`` says that the text is about that topic and nothing else: "Speed" is, and "Speed boat" is not.
    """

    role: str | None
    topic: str | None = None
    is_whole: bool = False


@lru_cache(maxsize=1 << 12)
def words_of(heading: str) -> tuple[str, ...]:
    """In lower case, without accents or punctuation, and with camelCase and snake_case taken apart."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[^\W\d])(?=\d)", " ", heading[:200])
    letters = "".join(c for c in unicodedata.normalize("NFKD", spaced.casefold()) if not unicodedata.combining(c))
    return tuple(re.findall(r"[^\W_]+", letters))


def _bare(heading: str) -> str:
    return " ".join(words_of(BRACKETS.sub("", heading[:200])))


@lru_cache(maxsize=1)
def _role_pattern() -> re.Pattern[str]:
    return re.compile("|".join(f"(?P<{role}>{words})" for role, words in _ROLES.items()))


@lru_cache(maxsize=1)
def _topic_pattern() -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(f'({words})' for words in _TOPICS.values())})\b")


def role_of(heading: str) -> str | None:
    """One of machines (their counts), job, stage, machine, time, total and label."""
    if heading in ("#", "№", "Σ"):
        return "total" if heading == "Σ" else "label"
    if len(heading) == 1 and heading.isascii():
        return None
    # A corner cell names both directions, rows first: "Job \ Stage".
    match = _role_pattern().fullmatch(_bare(re.split(r"[\\/]", BRACKETS.sub("", heading[:200]))[0]))
    return match.lastgroup if match else None


def meaning_of(text: str) -> Meaning:
    """Numbered names share one look-up."""
    return _meaning(_DIGITS.sub("0", text))


def _is_telling(meaning: Meaning) -> bool:
    return bool(meaning.role) or meaning.is_whole or meaning.topic == "setup"


def telling_names(names: list[str]) -> list[int]:
    """The places of those that may mean something else than a job."""
    shapes = _DIGITS.sub("0", "\0".join(names)).split("\0")
    shapes = shapes if len(shapes) == len(names) else names
    telling = {shape for shape in set(shapes) if _is_telling(_meaning(shape))}
    return [at for at, shape in enumerate(shapes) if shape in telling] if telling else []


@lru_cache(maxsize=1 << 12)
def _meaning(text: str) -> Meaning:
    role, found = role_of(text), []
    for words in () if role == "machines" else (" ".join(words_of(text)), _bare(text)):
        if topics := [(match.lastindex or 1) - 1 for match in _topic_pattern().finditer(words)]:
            found.append(Meaning(role, list(_TOPICS)[min(topics)], not _own_words(_topic_pattern().sub("", words))))
    return max(found, key=lambda meaning: meaning.is_whole, default=Meaning(role))


def is_unsure(heading: str) -> bool:
    return bool(_UNSURE.fullmatch(" ".join(words_of(heading))))


def _own_words(words: str) -> list[str]:
    return [word for word in words.split() if not (_FILLER.fullmatch(word) or (len(word) > 1 and unit_named(word)))]


def name_in(heading: str) -> tuple[str, ...]:
    """The words that name a stage: "Cut (min)", "Setup time Cut" and "cut_run" all give "cut"."""
    words = re.sub(rf"\b(?:{_TOPICS['setup']})\b|(?<=\w\w) [hms]$", "", _bare(heading))
    return tuple(_own_words(words))


def is_about_times(text: str) -> bool:
    """Whether it says "times" in some way, and names nothing: "Processing time on machine", "Minutes", "Run"."""
    words = words_of(text)
    says_time = any(role_of(word) == "time" or re.fullmatch(f"{_TIMES}|run", word) for word in words)
    says_time |= any(len(word) > 1 and word not in ALSO_NAMES and unit_named(word) for word in words)
    return says_time and not name_in(text)


def likeness_to_a_figure(name: str) -> int:
    """0 for "Shirt", 1 for "Shift dress", 2 for "Target", 3 for "Yield" and 4 for "Hours available"."""
    words = _bare(name).split()
    sure = [w for w in words if _FIGURE.fullmatch(w) or (len(w) > 2 and w not in ALSO_NAMES and unit_named(w))]
    figures = [w for w in words if w in sure or _FIGURE_OR_NAME.fullmatch(w) or role_of(w) == "time"]
    if not figures or not set(_own_words(" ".join(words))) <= set(figures):
        return int(bool(figures))
    return 2 + bool(sure) + (bool(sure) and len(figures) > 1)


def is_step(text: str) -> bool:
    """Whether numbers under it or after it say when a stage comes: "Op no", "Step" and "Seq" do."""
    return bool(
        re.fullmatch(rf"(?:{_STEP}|seq|sequence|reihenfolge|secuencia|a[vf]o|ag)(?: ?(?:{_NUMBER}|seq))?", _bare(text))
    )


def refuse_unsupported(key: str, place: str) -> None:
    """For the keys of other formats."""
    if (topic := meaning_of(key).topic) and topic not in NOUNS:
        raise InputError(
            f"{place} {key!r:.60} holds {topic}, which the model lacks. Remove it to schedule without them"
        )


def stem(name: str) -> str:
    """Without the number or letter that ends it: "Mix 2" is a "Mix"."""
    return re.sub(r"[\s_#.-]*(?:\d+|(?<=[\s_-])[A-Z])$", "", name[:200])


def folded(name: str) -> str:
    """Equal for names that differ only in letter case, spaces, a final period or how their accents are stored."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")

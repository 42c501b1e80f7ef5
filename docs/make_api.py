"""Writes docs/api.md from the docstrings: `python docs/make_api.py`. The tests hold the page to this."""

import dataclasses
import inspect
import re
import textwrap
from functools import cached_property
from pathlib import Path

import hfsbench
from hfsbench import compiled

PAGE = Path(__file__).with_name("api.md")
TOPICS = {
    "Shops": ["Instance", "read", "suite", "write"],
    "Solving": ["solve", "Result", "check", "lower_bound", "evaluate", "makespans"],
    "Writing an algorithm": ["Run", "Param", "deterministic"],
    "Experiments": ["sweep", "status", "Summary", "merge", "tune", "Tuning", "reproduce", "Reproduction"],
    "Comparing": ["rank", "Ranking", "report", "export", "leaderboard", "Standing"],
    "Errors": ["InputError", "UnsupportedError", "ScheduleError"],
    "Algorithms in Numba": [f"compiled.{name}" for name in compiled.__all__],
}
_OPENING = """# Python API

These names, and `hfsbench.__version__`, are the whole public API. Every other module, and every name that starts with
an underscore, is private. Make only `Instance` and `Param` yourself: the functions return the other classes.
The [glossary](glossary.md) explains the terms.

<!-- Written by docs/make_api.py from the docstrings. Edit those, and run it again. -->"""
_SECTION = re.compile(r"^(Args|Attributes|Returns|Raises):\n((?: {4}.*\n?)+)", re.MULTILINE)


def public_object(name):
    if name.startswith("compiled."):
        return getattr(compiled, name.removeprefix("compiled.")).py_func
    return getattr(hfsbench, name)


def members(owner, kinds):
    return {name: each for name, each in vars(owner).items() if name[0] != "_" and kinds(each)}


def is_property(member):
    return isinstance(member, property | cached_property)


def sections(documented):
    """The docstring's prose under "", and each of its sections under its title."""
    text = inspect.cleandoc(documented.__doc__ or "")
    return {"": _SECTION.sub("", text).strip()} | {
        title: textwrap.dedent(body).strip() for title, body in _SECTION.findall(text)
    }


def entries(section):
    """From lines of ``name: text``, where the text may go on in indented lines."""
    return dict(entry.split(": ", 1) for entry in re.sub(r"\n +", " ", section).splitlines())


def parameters(documented):
    """Without ``self`` and the annotations, which may name private types."""
    given = inspect.signature(documented).parameters.values()
    return [each.replace(annotation=each.empty) for each in given if each.name != "self"]


def is_made_by_users(owner):
    return owner in (hfsbench.Instance, hfsbench.Param)


def stored_attributes(owner):
    """The public fields of a dataclass, or else what ``__init__`` sets."""
    if dataclasses.is_dataclass(owner):
        names = [field.name for field in dataclasses.fields(owner)]
    else:
        source = inspect.getsource(owner.__init__) if inspect.isfunction(owner.__init__) else ""
        names = re.findall(r"self\.(\w+)(?::.*)? = ", source)
    return {name for name in names if name[0] != "_"}


def page():
    contents = [
        f"| {topic} | {', '.join(f'[`{name}`](#{_anchor(name)})' for name in names)} |"
        for topic, names in TOPICS.items()
    ]
    parts = [_OPENING, "\n".join(["| Topic | Names |", "|---|---|", *contents])]
    for topic, names in TOPICS.items():
        parts.append(f"## {topic}")
        if names[0].startswith("compiled."):
            parts.append(_markdown(inspect.cleandoc(compiled.__doc__)))
        for name in names:
            parts += _described(f"hfsbench.{name}", public_object(name), "###")
    return "\n\n".join(parts) + "\n"


def _anchor(name):
    return f"hfsbench{name.replace('.', '').lower()}"


def _described(name, documented, level):
    found, is_class = sections(documented), inspect.isclass(documented)
    yield f"{level} {name}"
    if not is_class or is_made_by_users(documented):
        call = f"{name.rpartition('.')[2]}{inspect.Signature(parameters(documented))}"
        yield "```text\n" + textwrap.fill(call, 100, subsequent_indent="    ", break_on_hyphens=False) + "\n```"
    yield _markdown(found[""])
    attributes = entries(found.get("Attributes", ""))
    if is_class:
        attributes |= {key: " ".join(each.__doc__.split()) for key, each in members(documented, is_property).items()}
    for heading, rows in {"Argument": entries(found.get("Args", "")), "Attribute": attributes}.items():
        if rows:
            lines = [f"| `{key}` | {_markdown(text).replace('|', '&#124;')} |" for key, text in rows.items()]
            yield "\n".join([f"| {heading} | Meaning |", "|---|---|", *lines])
    if "Returns" in found:
        yield f"**Returns:** {_markdown(found['Returns'])}"
    for error, cause in entries(found.get("Raises", "")).items():
        yield f"**Raises `{error}`:** {_markdown(cause)}"
    for key, method in members(documented, inspect.isfunction).items() if is_class else ():
        yield from _described(f"{documented.__name__}.{key}", method, level + "#")


def _markdown(text):
    """Stars outside code are escaped, or a formula would turn into italics."""
    pieces = text.replace("``", "`").split("`")
    return "`".join(piece if at % 2 else piece.replace("*", r"\*") for at, piece in enumerate(pieces))


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")

"""Follows a message as a user would, by pasting its options."""

import re
import shlex

import pytest

from hfsbench import InputError, read

_OPTIONS = r"(?:--[a-z-]+ (?:(?:'[^']*'|\"[^\"]*\")+|[^\s']+) ?)+"
_PASTED = re.compile(rf"(?:Pass |, or |each time: )({_OPTIONS})")
_REPEATABLE = ("ignore", "role", "unit", "setups")


def answers_in(message):
    """To its first question. The likeliest comes first."""
    return _PASTED.findall(next((line for line in message.split("\n") if ". Pass " in line), ""))


def causes_in(message):
    """Of its questions and faults, without the file's name and the answers on which they depend."""
    lines = message.split(": ", 1)[-1].split("\n  ")
    return {
        re.sub(r"^With --.*?: (?!\d\d)", "", line).split(". Pass ")[0]
        for line in lines
        if line and "each time: " not in line
    }


def with_pasted(options, pasted):
    words, options = shlex.split(pasted), dict(options)
    for flag, value in zip(words[::2], words[1::2], strict=True):
        name = flag[2:].replace("-", "_")
        options[name] = [*options.get(name, ()), value] if name in _REPEATABLE else value
    return options


def after_answering(path, cause, which=0, **options):
    """With that answer to the first question, or with the first answer to each."""
    with pytest.raises(InputError, match=cause) as asked:
        read(path, **options)
    message = str(asked.value)
    pasted = message.partition("each time: ")[2] if not which else ""
    return read(path, **with_pasted(options, pasted or answers_in(message)[which]))

"""Follows a message as a user would, by pasting its options."""

import re
import shlex

import pytest

from hfsbench import InputError, read

_PASTED = re.compile(r"(?:Pass |, or |each time: )((?:--[a-z-]+ (?:'[^']*'|[^\s']+) ?)+)")
_REPEATABLE = ("ignore", "role", "unit", "setups")


def answers_in(message):
    """The likeliest comes first."""
    found = _PASTED.findall(message)
    return found[-1:] if "each time: " in message else found


def with_pasted(options, pasted):
    words, options = shlex.split(pasted), dict(options)
    for flag, value in zip(words[::2], words[1::2], strict=True):
        name = flag[2:].replace("-", "_")
        options[name] = [*options.get(name, ()), value] if name in _REPEATABLE else value
    return options


def after_answering(path, cause, which=0, **options):
    with pytest.raises(InputError, match=cause) as asked:
        read(path, **options)
    return read(path, **with_pasted(options, answers_in(str(asked.value))[which]))

"""Settings files: TOML as people save it, checked against a pydantic model."""

import re
import tomllib
import typing
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from hfsbench._errors import InputError, unknown
from hfsbench.files import format_versions
from hfsbench.files.text import read_text

if TYPE_CHECKING:
    from pydantic import BaseModel

MAX_TOML_BYTES = 1_000_000
# tomllib's time and memory grow with the square of a dotted key's length.
_DEEP_KEY = re.compile(r"""\.(?:[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\.){32}""")
_Model = TypeVar("_Model", bound="BaseModel")


def read_toml(path: str | Path) -> dict[str, Any]:
    text = read_text(path, limit=MAX_TOML_BYTES)
    try:
        if _DEEP_KEY.search(text):
            raise RecursionError
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: its values are nested too deeply") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}{_advice(text, str(error))}") from None
    except ValueError:
        raise InputError(f"{path}: a number has too many digits") from None


def _advice(text: str, message: str) -> str:
    place = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    if re.search("[“”„\u2018\u2019]", line):
        return '. Use straight quotes (")'
    if "\xa0" in line:
        return ". The line holds a no-break space: type a plain one"
    return ". Write paths with / and not \\" if "\\" in line else ""


def validated(model: type[_Model], data: Any, where: object) -> _Model:
    """``data`` as the model, or one `InputError`. The model need not declare ``format_version``."""
    from pydantic import ValidationError

    format_versions.SETTINGS.check(data, where)
    if isinstance(data, dict) and "format_version" not in model.model_fields:
        data = {key: value for key, value in data.items() if key != "format_version"}
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        # A misspelt key also shows as a missing one, and the spelling is the cause.
        error = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
    steps = error["loc"]
    if error["type"] == "extra_forbidden":
        place = ": ".join(filter(None, [str(where), _place(data, steps[:-1])]))
        raise unknown("key", steps[-1], _keys(model, steps[:-1]), place)
    if error["type"] == "missing":
        raise InputError(f"{where}: {'.'.join(filter(None, [_place(data, steps[:-1]), str(steps[-1])]))} is missing")
    place = ": ".join(filter(None, [str(where), _place(data, steps)]))
    if error["type"] == "value_error":
        raise InputError(f"{place}: {error['ctx']['error']}")
    raise InputError(f"{place}: {error['msg'].replace('Input should', 'should', 1)}, not {error['input']!r:.60}")


def _place(data: Any, steps: Sequence[int | str]) -> str:
    """Where in the data an error is, without the steps that Pydantic adds for the members of a union."""
    place = ""
    for step in steps:
        if isinstance(data, list | tuple) and isinstance(step, int):
            place, data = f"{place}[{step}]", data[step]
        elif isinstance(data, dict) and step in data:
            place, data = f"{place}.{step}", data[step]
    return place.lstrip(".")


def _keys(model: type["BaseModel"], steps: Sequence[int | str]) -> list[str]:
    for step in steps:
        if step in model.model_fields:
            model = next(_models(model.model_fields[str(step)].annotation), model)
    return [field.alias or name for name, field in model.model_fields.items()]


def _models(annotation: Any) -> Iterator[type["BaseModel"]]:
    if hasattr(annotation, "model_fields"):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _models(argument)

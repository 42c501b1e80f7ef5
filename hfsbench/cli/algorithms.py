"""`hfsbench algorithms`: the built-in and installed algorithms, and their parameters."""

from typing import Annotated, Any

import typer

from hfsbench.cli.console import print_json, print_table, say


def algorithms(
    name: Annotated[str | None, typer.Argument(help="A name, file.py:function or module:function.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON only.")] = False,
) -> None:
    """List the algorithms, or show one with its parameters and presets."""
    from hfsbench.algorithms.solving.catalogue import describe, describe_all

    if as_json:
        print_json(describe_all() if name is None else describe(name))
    elif name is None:
        _print_list(describe_all())
    else:
        _print_one(describe(name))


def _print_list(described: list[dict[str, Any]]) -> None:
    rows = [(each["name"], _origin(each), each["summary"]) for each in described]
    print_table(("Algorithm", "Origin", "Summary"), rows, left=3)
    say("\nA reconstruction was rebuilt from other papers' accounts, and may differ from its authors' code.")
    say("For parameters and presets: hfsbench algorithms NAME")


def _origin(described: dict[str, Any]) -> str:
    return "reconstruction" if described["reconstruction"] else "built in" if described["builtin"] else "plug-in"


def _print_one(described: dict[str, Any]) -> None:
    say(f"{described['name']} ({_origin(described)}, fingerprint {described['fingerprint']})")
    if described["description"]:
        say(f"\n{described['description']}")
    if described["deterministic"]:
        say("\nIt is deterministic: it needs no budget, and runs once a shop.")
    say()
    presets = described["presets"]
    rows = [
        (
            each["name"],
            each["type"] or "any",
            _allowed(each),
            "(required)" if each["required"] else _shown(each["default"]),
            *(_shown(values[each["name"]]) for values in presets.values()),
            each["help"],
        )
        for each in described["parameters"]
    ]
    if rows:
        header = ("Parameter", "Type", "Range", "Default", *(f"Preset {name}" for name in presets), "Meaning")
        print_table(header, rows, left=len(header))
    else:
        say("It declares no parameters.")


def _allowed(parameter: dict[str, Any]) -> str:
    if parameter["choices"]:
        return ", ".join(map(_shown, parameter["choices"]))
    return " to ".join(map(_shown, parameter["range"] or ()))


def _shown(value: Any) -> str:
    """A value as an experiment file would have it."""
    return str(value).lower() if isinstance(value, bool) else str(value)

"""The options of `policy add`, and printing policies."""

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cohortcast.warehouse.policies.settings import SETTINGS, Setting
from cohortcast.warehouse.terminal.printing import print_table, say

if TYPE_CHECKING:
    from cohortcast.warehouse.policies.effects import Effect, Policies

_METAVARS = {"fraction": "RATE", "age": "AGE", "whole": "N", "word": "NAME"}


def with_settings(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command, in the place of its `**settings`, an option for each setting."""
    *named, _ = inspect.signature(command).parameters.values()
    parameters = [*named, *map(_option, SETTINGS.values())]
    vars(command)["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _option(setting: Setting) -> inspect.Parameter:
    annotation: Any = Annotated[bool | None, typer.Option(help=f"{setting.label}.")]
    if setting.kind != "flag":
        metavar = "SCHEDULE" if setting.is_schedule else _METAVARS[setting.kind]
        text = f"{setting.label}, as in '{setting.example}'."
        annotation = Annotated[str | None, typer.Option(metavar=metavar, help=text)]
    return inspect.Parameter(
        setting.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def print_effect(effect: "Effect") -> None:
    say(f"{effect.heading} {effect.caption}")
    if effect.rows:
        say()
        print_table(effect.columns, effect.rows)
    _print_notes(effect.notes)


def print_policies(policies: "Policies") -> None:
    def percent(value: float | None) -> str:
        return "" if value is None else f"{value:.1%}"

    rows = [
        [
            name,
            geo or "all",
            rule,
            percent(premium),
            percent(level),
            "bundled" if bundled else words,
        ]
        for name, geo, rule, bundled, _, premium, level, words in policies.table.rows
    ]
    print_table(["Policy", "Area", "Rule", "Premium", "Benefit level", "Settings"], rows)
    if year := max(row[4] or 0 for row in policies.table.rows):
        say(f"\nPremium and benefit level are the medians for {year} in the run {policies.run}.")
    _print_notes(policies.notes)


def _print_notes(notes: list[str]) -> None:
    if notes:
        say("\nNotes\n" + "\n".join(f"- {note}" for note in notes))

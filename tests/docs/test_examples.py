"""The commands of the tutorial and the how-to pages can be typed, and in one warehouse."""

import re
from collections import Counter

from typer.main import get_command

from cohortcast.cli import app
from docs.manual import PAGES, README, TUTORIAL, commands

GUIDES = [README, TUTORIAL, *(page for page in PAGES if page.parent.name == "how-to")]
PROGRAM = get_command(app)


def parsed(words):
    """A command's name and its parameters. An option that it does not have is an error."""
    command, name = PROGRAM, []
    while hasattr(command, "commands") and not words[0].startswith("-"):
        command, name, words = command.commands[words[0]], [*name, words[0]], words[1:]
    return " ".join(name), command.make_context("cohortcast", words).params


def test_every_example_parses_and_none_takes_the_name_of_anothers_run_or_policy():
    examples = [parsed(words) for page in GUIDES for words in commands(page)]
    fresh = [(name, given) for name, given in examples if not given.get("replace")]
    runs = [given["run"] for name, given in fresh if name == "simulate" and given["run"]]
    policies = [given["name"] for name, given in fresh if name == "policy add"]
    for page in GUIDES:
        inserts = r"insert into pension_policies \(.*\)\s+values \('(\w+)'"
        policies += re.findall(inserts, page.read_text("utf-8"))

    for names in (runs, policies):
        assert len(names) > 10
        assert [name for name, count in Counter(names).items() if count > 1] == []

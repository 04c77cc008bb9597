"""The command line. Each command parses, calls one function and prints.

Commands import what is heavy when they run, so that `--help` and `query` start at once.
"""

import atexit
import gc
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from cohortcast import __version__
from cohortcast.cli import (
    backtest,
    data,
    demo,
    download,
    export,
    forecast,
    interrupts,
    query,
    report,
    status,
    storage,
)
from cohortcast.cli.common import complain, say
from cohortcast.errors import UserError

COMMANDS: list[Callable[..., None]] = [
    demo.demo,
    download.download,
    data.refresh,
    status.status,
    forecast.models,
    forecast.simulate,
    forecast.repeat,
    backtest.backtest,
    query.query,
    report.report,
    export.export,
    storage.runs,
    storage.drop,
    storage.compact,
    data.lineage,
]

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in COMMANDS:
    app.command()(command)


@app.callback(invoke_without_command=True)
def overview(
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Stochastic population and pension forecasts in one DuckDB file.

    \b
    Examples:
      cohortcast demo
      cohortcast download eurostat DEU --to downloads
      cohortcast refresh downloads
      cohortcast simulate DEU --run first
      cohortcast query "from premium_rates where run = 'first'"
    """
    if version:
        say(f"cohortcast {__version__}")
        raise typer.Exit


def main(args: list[str] | None = None) -> None:
    """Run the command in `args`, or else that of the process."""
    if args is None:
        interrupts.enforce()
        _collect_rarely()
    try:
        app(args, prog_name="cohortcast")
    except UserError as error:
        complain(str(error))
        sys.exit(1)
    except Exception as error:
        from cohortcast.warehouse.faults import explain

        if interrupts.is_interrupt(error):
            sys.exit(interrupts.EXIT_CODE)
        if not (message := explain(error)):
            raise
        complain(message)
        sys.exit(1)


def _collect_rarely() -> None:
    """Libraries make many objects that live to the end. Searching them costs a quarter second."""
    gc.set_threshold(100_000, 50, 100)
    atexit.register(gc.freeze)

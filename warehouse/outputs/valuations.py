"""A stored valuation at a glance."""

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.outputs.cautions import failed_checks
from cohortcast.warehouse.outputs.summary import RunSummary

RISKS = {
    "trend": "Trend in mortality",
    "interest": "Interest rates",
    "level": "The fund's own level of mortality",
    "chance": "Chance of who dies when",
    "all": "All of these",
    "standard_shock": "Standard shock: death rates 20% lower",
}

_OWN = "where run = $run and portfolio = $name"
_PORTFOLIO = f"select year, members, pensions, discounting, rate, notes from portfolios {_OWN}"
_VALUES = f"select best_estimate, lower_95, upper_95 from liability_quantiles {_OWN}"
_RISKS = (
    f"select risk, std_dev, variance_share, margin, relative_margin from liability_risks {_OWN}"
)


def summarise_valuation(connection: DuckDBPyConnection, run: str, name: str) -> RunSummary:
    """It has a row for each risk that the valuation bears."""
    keys = {"run": run, "name": name}
    if not (found := connection.execute(_PORTFOLIO, keys).fetchall()):
        raise UserError(f"The run {run!r} has no valuation {name!r}.")
    [(year, members, pensions, discounting, rate, notes)] = found
    [(best, lower, upper)] = connection.execute(_VALUES, keys).fetchall()
    risks = {risk: figures for risk, *figures in connection.execute(_RISKS, keys).fetchall()}
    rows = [["Best estimate", amount(best), "", ""]]
    for risk, words in RISKS.items():
        deviation, share, margin, relative = risks[risk]
        if deviation is None or deviation > 1e-9 * best:
            label = words if deviation is None else f"99.5% quantile: {words[0].lower()}{words[1:]}"
            shares = "" if share is None else f"{share:.0%}"
            rows.append([label, amount(best + margin), f"{relative or 0:+.1%}", shares])
    heading = (
        f"Valuation {name} under the run {run}, on 1 January {year}: {members:,.0f} members with "
        f"pensions of {amount(pensions)} a year, {discounting_words(discounting, rate)}"
    )
    interval = f"The 95% interval of the present value is {amount(lower)} to {amount(upper)}."
    return RunSummary(
        run,
        heading,
        failed_checks(connection, run),
        ["", "Present value", "Margin", "Share of variance"],
        rows,
        "",
        [*[interval] * (lower != upper), *notes.splitlines()],
    )


def amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def discounting_words(discounting: str, rate: float | None) -> str:
    if rate is not None:
        return f"discounted at {100 * rate:g}%"
    return "discounted on " + (
        "a yield curve" if discounting == "curve" else "the run's own yields"
    )

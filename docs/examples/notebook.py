# %% [markdown]
# # A forecast in a notebook
#
# Each `# %%` starts a cell. VS Code runs this file as a notebook, `jupytext --to ipynb` turns it
# into one, and `python notebook.py` runs it as a script. It uses the synthetic country DEMO, so
# first run `cohortcast demo` in the same folder.

# %%
import polars as pl

import cohortcast

house = cohortcast.Warehouse("cohortcast.duckdb")

# %% [markdown]
# Two runs with the same seed share their random draws, so they differ only by what is assumed.

# %%
options = {"trajectories": 500, "horizon": 30, "seed": 1, "replace": True}
base = house.simulate("DEMO", run="notebook", **options)
closed = house.simulate("DEMO", run="notebook_closed", assume={"net_migrants": 0}, **options)
base  # noqa: B018 (a notebook shows the run's summary)

# %%
charts = base.chart("population") | closed.chart("population")
charts.save("population.html")

# %% [markdown]
# Compare the runs within each trajectory, and take quantiles last.

# %%
both = base.trajectories("population").join(
    closed.trajectories("population"), on=["trajectory", "year"], suffix="_closed"
)
gain = pl.col("population") - pl.col("population_closed")
by_year = both.group_by("year").agg(
    lower_80=gain.quantile(0.1), median=gain.median(), upper_80=gain.quantile(0.9)
)
print("People added by migration:", by_year.sort("year").tail(3))

# %% [markdown]
# Every view can be queried with SQL, and a report takes one call.

# %%
premiums = house.query(
    "select year, median, lower_95, upper_95 from premium_rates where run = ? and policy = ?",
    [base.name, "constant_benefit"],
)
print("Premium rates:", premiums.sort("year").tail(3))
house.report([base, closed], "migration.html")

# Two models, for tests of how dbt is run and not of what it builds.
name: stand_in
profile: cohortcast

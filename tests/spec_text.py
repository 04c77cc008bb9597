"""Specs with changes written as on the command line."""

from cohortcast.sim.spec import files
from cohortcast.warehouse.notation import parse_settings


def load_spec(model, geo="", settings=()):
    return files.load_spec(model, geo, parse_settings(settings))

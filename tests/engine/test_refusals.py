"""A fit that would mislead is refused, but a run that was stored before can still be repeated."""

import polars as pl
import pytest

from cohortcast.sim.engine.model import fit_model
from cohortcast.warehouse.errors import UserError
from engine import made_up
from spec_text import load_spec


def test_a_repeat_gets_a_note_where_a_new_run_is_refused():
    def sparse(frame):
        return frame.with_columns(pl.col("asfr") * ((pl.col("age") + pl.col("year")) % 3 == 0))

    spec = load_spec("haerdle-2009")
    with pytest.raises(UserError, match="too few births"):
        fit_model(spec, made_up.past(fertility_rates=sparse))
    past = made_up.past(fertility_rates=sparse)
    past.is_repeated = True
    fit_model(spec, past)
    assert any("too few births" in note.text for note in past.notes)

"""Citizenship as `TOTAL`, `NAT`, `FOR`, a country's code, or the rest of a continent."""

import re
from collections.abc import Sequence

import polars as pl

from cohortcast.warehouse.areas import area_code, known_area
from cohortcast.warehouse.reading import codes, labels
from cohortcast.warehouse.reading.base import listed, translate
from cohortcast.warehouse.reading.table import Table

TOTAL, NATIONAL, FOREIGN = BROAD = ("TOTAL", "NAT", "FOR")
BROAD_LABELS = {
    TOTAL: labels.TOTAL,
    NATIONAL: r"nat|natd|deutsche?|germans?|reporting country|meldeland",
    FOREIGN: rf"for|nata|ausl{labels.UMLAUT}nd(?:er(?:/-?innen)?|isch)|foreign(?:ers| country)?",
}
_REST = rf"(?:{labels.UMLAUT}brige[sr]?|sonstige[sr]?|other|rest of)\b.*"
OTHER_LABELS = {
    "STLS": r"stls|staatenlos\w*|stateless\b.*",
    "UNK": rf"unk|(?:unknown|unbekannt|ungekl{labels.UMLAUT}rt|ohne angabe|not specified).*",
    "RNC": r"rnc|recogni[sz]ed non-citizens",
    "EUR_OTH": rf"eur_oth|{_REST}europ.*|(?:ex_\w+|(?:ehem\S* |former )?(?:jugoslawien|yugoslavia|"
    r"serbien und montenegro|serbia and montenegro|sowjetunion|soviet union|tschechoslowakei|"
    r"czechoslovakia)).*",
    "AFR_OTH": rf"afr_oth|{_REST}afri[ck].*",
    "ASI_OTH": rf"asi_oth|{_REST}asi[ae].*",
    "AME_OTH": rf"ame_oth|{_REST}ameri[ck].*",
    "OCE_OTH": rf"oce_oth|{_REST}o[cz]eani.*",
}
# Offices round small numbers and leave out a few rare citizenships.
TOLERANCE = 0.02


def code(label: str) -> str | None:
    """None for anything else, such as Eurostat's overlapping groups of countries."""
    if broad := labels.match(BROAD_LABELS, label):
        return broad
    without_remarks = re.sub(r"\s*\(.*", "", label)
    for name in (label, without_remarks, without_remarks.partition(",")[0]):
        if (country := known_area(name)) in codes.seed("citizenship_groups"):
            return country
    return labels.match(OTHER_LABELS, label)


def without_partial_lists(table: Table, frame: pl.DataFrame, key: Sequence[str]) -> pl.DataFrame:
    """Keeps single citizenships only where they add up to the total that the file gives.

    A selection of countries would otherwise pass for whole groups. `key` tells the tables of a
    file apart, ages aside.
    """
    if frame["citizenship"].is_in(BROAD).all():
        return frame
    frame = _with_own_citizens(frame, key)
    citizenship, value = pl.col("citizenship"), pl.col("value")
    group = [*(pl.col(name) for name in key), (pl.col("age") == labels.ALL).alias("is_all_ages")]
    is_single = ~citizenship.is_in(BROAD)

    def total(rows: pl.Expr) -> pl.Expr:
        return pl.when(rows.any().over(group)).then(value.filter(rows).sum().over(group))

    whole = total(citizenship == TOTAL) - total(citizenship == NATIONAL).fill_null(0)
    frame = frame.with_columns(whole=pl.coalesce(whole, total(citizenship == FOREIGN)))
    if years := frame.filter(is_single & pl.col("whole").is_null())["year"].to_list():
        table.note(f"no total confirms that all citizenships are listed ({listed(years)})")
    gap = (total(is_single) - pl.col("whole")).abs()
    size = value.abs().filter(is_single).sum().over(group)
    frame = frame.with_columns(is_partial=is_single & (gap > TOLERANCE * size))
    reason = "single citizenships that do not add up to the total"
    return table.leave_out(frame, pl.col("is_partial"), "year", reason).drop("whole", "is_partial")


def _with_own_citizens(frame: pl.DataFrame, key: Sequence[str]) -> pl.DataFrame:
    """The area's own citizens become `NAT`, unless the file gives that row too."""
    citizenship = pl.col("citizenship")
    country = translate(frame, "area", lambda area: area_code(area).partition("-")[0])
    is_own = citizenship == country
    has_nationals = (citizenship == NATIONAL).any().over(*key, "age")
    return frame.filter(~(is_own & has_nationals)).with_columns(
        citizenship=pl.when(is_own).then(pl.lit(NATIONAL)).otherwise(citizenship)
    )

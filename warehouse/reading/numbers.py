"""Numbers as people and publishers write them. One file keeps to one decimal mark."""

from typing import Literal

import polars as pl

from cohortcast.warehouse.reading.table import Table

Mark = Literal[".", ","]
OTHER_MARK: dict[Mark, Mark] = {".": ",", ",": "."}
GROUPING = " '\u2019\u00a0\u2009\u202f"
LARGEST = 1e12
MISSING = ("", "na", "n/a", "n.a.", "#n/a", "#nv", "nan", "null", "none", ".", "..", "...", ":")
EVERY_ROW = pl.lit(True)


def plain_number(text: pl.Expr) -> pl.Expr:
    """A number with a decimal point and no grouping; null for anything else."""
    number = text.cast(pl.Float64, strict=False)
    return pl.when(number.abs() < LARGEST).then(number)


def without_thousands_marks(text: pl.Expr) -> pl.Expr:
    """For counts that are always whole, where 103,818 and 103.818 both have a thousands mark."""
    is_grouped = text.str.contains(r"^[+-]?[1-9][0-9]{0,2}([.,][0-9]{3})+$")
    return pl.when(is_grouped).then(text.str.replace_all("[.,]", "")).otherwise(text)


def with_numbers(
    table: Table,
    frame: pl.DataFrame,
    *,
    is_count: pl.Expr = EVERY_ROW,
    usual_mark: Mark | None = None,
) -> pl.DataFrame:
    """Adds `value`, the number in `text`. A null text gives a null value.

    Where the digits leave open whether 1.234 is about one or about a thousand, rates are taken
    to have decimals, and counts follow the publisher's `usual_mark` for decimals.
    """
    text = pl.col("text").str.replace("^[\u2212\u2013]", "-")
    both = frame.with_columns(point=_number(text, "."), comma=_number(text, ","))
    point, comma = pl.col("point"), pl.col("comma")
    table.refuse(
        both,
        text.is_not_null() & point.is_null() & comma.is_null(),
        "{text} is not a number",
        "Correct the cell, or download the file again if it is damaged.",
    )
    mark = _proven_mark(table, both) or _likely_mark(table, both, is_count, usual_mark)
    return both.with_columns(value=point if mark == "." else comma).drop("point", "comma")


def _number(text: pl.Expr, mark: Mark) -> pl.Expr:
    grouping = f"[{OTHER_MARK[mark]}{GROUPING}]"
    whole = f"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:{grouping}[0-9]{{3}})+)"
    pattern = f"^[+-]?{whole}(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]+)?$"
    plain = text.str.replace_all(grouping, "").str.replace(",", ".", literal=True)
    return pl.when(text.str.contains(pattern)).then(plain_number(plain))


def _proven_mark(table: Table, both: pl.DataFrame) -> Mark | None:
    needs_point = both.filter(pl.col("point").is_not_null() & pl.col("comma").is_null())
    needs_comma = both.filter(pl.col("comma").is_not_null() & pl.col("point").is_null())
    if needs_point.height and needs_comma.height:
        rare, common = sorted((needs_point, needs_comma), key=len)
        table.refuse(
            rare.with_columns(other=pl.lit(common["text"][0]), other_line=common["line"][0]),
            EVERY_ROW,
            "{text} and {other} on line {other_line} use different decimal marks",
            "Use one decimal mark throughout.",
        )
    return "." if needs_point.height else "," if needs_comma.height else None


def _likely_mark(table: Table, both: pl.DataFrame, is_count: pl.Expr, usual: Mark | None) -> Mark:
    unclear = both.filter(pl.col("point") != pl.col("comma"))
    if unclear.is_empty():
        return "."
    rates = unclear.filter(~is_count)
    seen: Mark = "." if "." in (rates if rates.height else unclear)["text"][0] else ","
    if rates.height:
        return seen
    # A program that pads decimals with zeros would not write whole numbers bare.
    bare = both.filter(is_count, pl.col("text").str.contains(r"^-?[1-9][0-9]*$"))["point"].abs()
    if bare.len() and (bare < 1000).all() and unclear["text"].str.ends_with("0").any():
        table.note(f"{unclear['text'][0]} and the like are read as having a thousands mark")
        return OTHER_MARK[seen]
    if usual:
        return usual
    raise table.damaged(
        unclear["line"][0],
        f"it is ambiguous whether {unclear['text'][0]} has a decimal mark or a thousands mark",
        "Save the numbers without thousands marks, and with other than three decimals.",
    )

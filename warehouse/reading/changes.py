"""Says where newly loaded tables give other values than earlier ones."""

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.wording import counted

# Only the years that several files hold are compared, which spares most loads the window.
_CHANGES = """
    with shared as (
        select area, series, year from raw.{table} group by all
        having min(file_id) < max(file_id) and max(file_id) >= $first
    ),
    steps as (
        select *, {persons} as new, lag({persons}) over cell as old,
            lag(file_id) over cell as old_file
        from raw.{table} semi join shared using (area, series, year)
        window cell as (partition by {key} order by file_id)
    )
    select
        later.file_name, earlier.file_name,
        later.checksum = earlier.checksum and later.sheet != earlier.sheet,
        count(*), sum(abs(new - old)) / nullif(sum(abs(old)), 0),
        arg_max([old, new], abs(new - old)), arg_max(concat_ws(' ', {shown}), abs(new - old))
    from steps
    join raw.files as later on steps.file_id = later.file_id
    join raw.files as earlier on steps.old_file = earlier.file_id
    where steps.file_id >= $first and abs(new - old) > 1e-9 * abs(old)
    group by later.file_id, earlier.file_id, 1, 2, 3
    order by later.file_id, earlier.file_id
"""


def changed_cells(connection: DuckDBPyConnection, table: str, first_file: int) -> list[str]:
    """A warning for each pair of files that differ. Sheets of one workbook must agree."""
    columns = connection.table(f"raw.{table}").columns
    key = [name for name in columns if name not in ("file_id", "value", "flag", "scale")]
    shown = ["area", "series", "year", *(name for name in ("sex", "age") if name in key)]
    query = _CHANGES.format(
        table=table,
        key=", ".join(key),
        shown=", ".join(f"nullif(steps.{name}::varchar, 'all')" for name in shown),
        persons="value * coalesce(scale, 1)" if "scale" in columns else "value",
    )
    warnings = []
    for row in connection.execute(query, {"first": first_file}).fetchall():
        later, earlier, is_one_workbook, count, share, (old, new), cell = row
        cells, largest = counted(count, "cell"), f"{cell}: {old:,.10g} against {new:,.10g}"
        if is_one_workbook:
            raise UserError(
                f"{earlier} and {later} give different values for {cells}, such as {largest}. "
                "If the sheets hold different sexes, areas or years, say so in their names or "
                "titles, or sheet by sheet in a file beside the workbook. Else remove one of them."
            )
        size = f" by {share:.1%} on average" if share else ""
        warnings.append(f"{later} differs from {earlier} in {cells}{size}; most in {largest}")
    return warnings

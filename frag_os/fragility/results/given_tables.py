"""This module holds checks of the tables that users hand to a fit, which are easily swapped."""

from collections.abc import Collection

import pandas as pd

from frag_os.core.errors import InputError


def require_tables(
    analyses: pd.DataFrame, ratios: pd.DataFrame, columns: Collection[str], states: Collection[str] = ()
) -> None:
    """The analyses have these columns, and the ratios have a row for each analysis and these limit states."""
    for name, table, needed in (("analyses", analyses, columns), ("ratios", ratios, states)):
        if missing := [column for column in needed if column not in table]:
            raise InputError(f"{name} has no column {missing[0]!r}. Give a table with the columns {', '.join(needed)}.")
    if len(ratios) != len(analyses):
        raise InputError(f"analyses has {len(analyses)} rows, and ratios {len(ratios)}. Give each a row an analysis.")
    require_numbers("ratios", ratios, "demand over capacity, with a column for each limit state")


def require_numbers(name: str, table: pd.DataFrame, wanted: str) -> None:
    """Refuse a table that is not the one asked for, which holds numbers alone."""
    for column in table:
        try:
            table[column].to_numpy(float)
        except (TypeError, ValueError):
            raise InputError(f"{name} has a column {column!r} that is not of numbers. Give {wanted}.") from None

"""Listings that are written column by column."""

from collections.abc import Iterable, Mapping

from spanlife.report._page import Listing


def listing(title: str, caption: str, columns: Mapping[str, Iterable[object]]) -> Listing:
    """Build a listing from the cells under each header."""
    return Listing(title, caption, list(columns), [list(row) for row in zip(*columns.values(), strict=True)])

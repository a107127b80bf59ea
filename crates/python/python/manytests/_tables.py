"""Answers that are a table."""

import sys
from typing import Any

from ._report import PathLike, save
from ._results import Guarantee, told


class Table(dict[str, Any]):
    """Columns by name, for a caller with neither pandas nor Polars."""

    attrs: dict[str, Any]


def as_table(found: dict[str, Any], package: str | None, paths: dict[str, PathLike | None]) -> Any:
    """The columns as a data frame of `package`, with all else in its `attrs`. Saves any files."""
    for name, path in paths.items():
        text = found.pop(name)
        if path is not None:
            save(path, text)
    columns = {name: cells for name, cells in found.pop("table").items() if cells is not None}
    table = sys.modules[package].DataFrame(columns) if package else Table(columns)
    found.update(told(found.pop("notes"), depth=2), guarantee=Guarantee(**found["guarantee"]))
    del found["families"]
    table.attrs = found
    return table

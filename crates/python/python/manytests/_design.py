"""From users' containers to a matrix and a frame, which the analysis matches and reads."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _native
from ._inputs import Floats, floats, is_a
from ._labels import (
    Coded,
    _is_missing,
    coded_with_gaps,
    filled_mask,
    in_order_of,
    is_mask,
    names_of,
)
from ._options import kinds, with_lists


@dataclass
class Column:
    """Levels are in the sorted order of their values."""

    name: str
    labels: Coded | None
    numbers: Floats | None
    is_categorical: bool


@dataclass
class Data:
    """What the native code reads."""

    values: Floats
    holds: str
    names: list[str] = field(default_factory=list)
    features: list[str] = field(default_factory=list)
    sheet: list[Column] = field(default_factory=list)
    is_in_order: bool = True
    terms: list[tuple[str, Column]] = field(default_factory=list)


def column(name: Any, values: Any) -> Column:
    try:
        numbers = floats(values).reshape(-1)
    except (TypeError, ValueError):
        numbers = None
    try:
        labels = coded_with_gaps(values)
    except (TypeError, ValueError):
        # A sheet may carry lists or other objects, which no design uses.
        labels = coded_with_gaps(names_of(values))
    return Column(str(name), labels, numbers, str(getattr(values, "dtype", "")) == "category")


def long_column(name: Any, values: Any) -> Column:
    """As `column`, but plain numbers and booleans get no labels, which take long to make."""
    array = np.asarray(values)
    if array.ndim != 1:
        raise ValueError(f"column {name!r} must have one value in each row")
    if str(getattr(values, "dtype", "")) == "category" or np.ma.isMaskedArray(values):
        return column(name, values)
    if is_mask(values):
        is_known = ~np.array([*map(_is_missing, array.tolist())], dtype=bool)
        return Column(str(name), None, np.where(is_known, filled_mask(values), np.nan), False)
    # A double cannot tell long identifiers apart.
    if array.dtype.kind == "f" or (array.dtype.kind in "iu" and np.all(abs(array) < 2**53)):
        return Column(str(name), None, floats(array, is_measured=True), False)
    return column(name, values)


def columns_of(table: Any) -> list[tuple[Any, Any]]:
    if is_a(table, "pandas", "DataFrame"):
        return list(table.items())
    if not (isinstance(table, Mapping) or hasattr(table, "columns")):
        raise TypeError(
            f"expected a data frame or a mapping of columns, not {type(table).__name__}"
        )
    return [(name, table[name]) for name in getattr(table, "columns", table)]


def matrix(data: Any, holds: str) -> Data:
    sparse = sys.modules.get("scipy.sparse")
    dense = data.toarray() if sparse and sparse.issparse(data) else data
    values = floats(dense, is_measured=holds == "measurements")
    if values.ndim != 2:
        raise ValueError(f"the {holds} must be a matrix, but have shape {values.shape}")
    return Data(values, holds)


def features_of(data: Any, axis: int) -> Any:
    """A Series with the features' labels, which run along `axis`, if `data` has labels."""
    if not is_a(data, "pandas", "DataFrame"):
        return None
    return data.iloc[:, 0] if axis == 0 else data.iloc[0]


def has_design(data: Any, options: dict[str, Any]) -> bool:
    given = (options.get(name) for name in ("groups", "samples", *kinds("permute", "Design")))
    return is_a(data, "anndata", "AnnData") or any(
        it is not None and it is not False for it in given
    )


def _given_terms(name: str, kind: str, value: Any, has_sheet: bool) -> list[tuple[Any, Any]]:
    """The values for each sample that an option holds. There are none if it names columns."""
    if value is None or kind not in ("column", "columns") or np.isscalar(value):
        return []
    if kind == "column":
        return [(getattr(value, "name", None) or name, value)]
    if isinstance(value, Mapping) or hasattr(value, "columns"):
        return columns_of(value)
    if isinstance(value, list | tuple) and (has_sheet or not value):
        return []
    if np.ndim(value) == 1:
        return [(getattr(value, "name", None) or 1, value)]
    return list(enumerate(np.asarray(value).T, start=1))


def designed(data: Any, options: dict[str, Any]) -> tuple[Data, Any]:
    """The data and a template of its features. The sheet and any arrays leave `options`."""
    sheet, groups = options.pop("samples", None), options.pop("groups", None)
    if groups is not None:
        if options.get("group") is not None:
            raise ValueError("give one of groups and group")
        options["group"] = groups
    is_own_sheet = sheet is None and is_a(data, "anndata", "AnnData")
    if is_a(data, "anndata", "AnnData"):
        data, sheet = data.to_df().T, data.obs if is_own_sheet else sheet
    labels = data.columns if is_a(data, "pandas", "DataFrame") else None
    terms = []
    for name, kind in kinds("permute", "Design").items():
        for heading, values in _given_terms(name, kind, options.get(name), sheet is not None):
            terms.append((name, heading, values))
            options[name] = None
    picked = with_lists("permute", options).get("columns")
    places: Any = slice(None)
    if picked and hasattr(data, "columns"):
        places = _native.picked_columns(picked, names_of(data.columns))
        data = data[:, places] if labels is None else data.iloc[:, places]

    found = matrix(data, "measurements")
    found.names = names_of(getattr(data, "columns", range(found.values.shape[1])))
    own_labels = None if labels is None else labels[places]
    if labels is not None and data.index.dtype.kind not in "iu":
        found.features = names_of(data.index)
    for name, heading, values in terms:
        if np.ndim(values) != 1:
            raise ValueError(f"{name} must give each column of the data one value")
        found.terms.append((name, column(heading, in_order_of(own_labels, values, name))))
    if sheet is not None:
        is_numbered = not hasattr(data, "columns") or is_a(labels, "pandas", "RangeIndex")
        found.is_in_order = is_numbered or is_own_sheet
        if is_numbered:
            sheet = in_order_of(labels, sheet, "samples")
        has_key = is_a(sheet, "pandas", "DataFrame") and not found.is_in_order
        index = [("", sheet.index)] if has_key else []
        found.sheet = [column(*each) for each in index + columns_of(sheet)]
    return found, features_of(data, 0)

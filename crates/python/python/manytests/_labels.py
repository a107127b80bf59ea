"""Inputs that go beside the p-values. Where both sides have labels, they are matched by label."""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._inputs import Floats, floats, is_a

Coded = tuple[NDArray[np.uint32], list[str]]

# The options that hold a value for each test, and whether each may hold labels.
_SIDES = {
    name: kind != "numbers" for name, kind, *_ in _native.offers("adjust") if "numbers" in kind
}
_ARRAYS = ("correlation", *_SIDES)


def is_pandas(value: object) -> bool:
    return is_a(value, "pandas", "Series") or is_a(value, "pandas", "DataFrame")


def names_of(labels: Any) -> list[str]:
    return [str(label) for label in labels]


def in_order_of(labels: Any, values: Any, owner: str, axis: int = 0) -> Any:
    """`values` in the order of the pandas index `labels`, if it has labels of its own."""
    if labels is None or not is_pandas(values) or values.axes[axis].equals(labels):
        return values
    # Row numbers on one side and names on the other are not two sets of labels.
    own = values.axes[axis]
    if (own.dtype.kind in "iu") != (labels.dtype.kind in "iu") and set(names_of(own)).isdisjoint(
        names_of(labels)
    ):
        return values
    return values.take(_native.align(names_of(labels), names_of(values.axes[axis]), owner), axis)


def beside(p: Any, values: Any, owner: str) -> Any:
    """`values`, which has one for each of `p`, in the order of `p`."""
    if is_pandas(p) and is_pandas(values) and p.ndim == values.ndim:
        for axis, labels in enumerate(p.axes):
            values = in_order_of(labels, values, owner, axis)
    if np.shape(values) != np.shape(p):
        raise ValueError(f"{owner} has shape {np.shape(values)}, but p has shape {np.shape(p)}")
    return values


def _is_missing(label: Any) -> bool:
    missing = getattr(sys.modules.get("pandas"), "NA", None)
    return label is None or label is missing or bool(label != label)


def is_mask(values: Any) -> bool:
    """Whether these are booleans in any container, perhaps with some missing."""
    kind = str(getattr(values, "dtype", "object")).lower()
    if kind != "object":
        return kind.startswith("bool")
    if isinstance(values, Iterator):
        return False
    cells = [cell for cell in np.asarray(values, dtype=object).flat if not _is_missing(cell)]
    return bool(cells) and all(isinstance(cell, bool | np.bool_) for cell in cells)


def filled_mask(mask: Any) -> NDArray[np.bool_]:
    """With False for what is missing."""
    array = np.asarray(np.ma.filled(mask, False) if np.ma.isMaskedArray(mask) else mask)
    if array.dtype == bool:
        return array
    return np.array([not _is_missing(cell) and cell for cell in array.flat], dtype=bool)


def factor(values: Any, owner: str) -> tuple[NDArray[np.uint32], list[Any]]:
    """A code for each label, and the distinct labels in sorted order. None may be missing."""
    if np.ma.is_masked(values):
        raise ValueError(f"{owner} has a masked label")
    array = np.asarray(values)
    # NumPy turns a NaN among words into the word "nan".
    if array.dtype.kind in "US" and not isinstance(values, np.ndarray):
        array = np.asarray(values, dtype=object)
    if array.dtype == object:
        cells = array.ravel().tolist()
        levels = list(dict.fromkeys(cells))
    else:
        distinct, codes = np.unique(array.ravel(), return_inverse=True)
        levels = list(distinct) if array.dtype.kind in "mM" else distinct.tolist()
    if any(map(_is_missing, levels)):
        place = next(index for index, label in enumerate(array.flat) if _is_missing(label))
        raise ValueError(f"{owner} has a missing label at index {place}")
    if array.dtype == object:
        is_mixed = len({isinstance(level, str) for level in levels}) > 1
        levels.sort(key=str if is_mixed else None)
        code_of = {level: code for code, level in enumerate(levels)}
        codes = np.fromiter(map(code_of.__getitem__, cells), np.intp, len(cells))
    return codes.astype(np.uint32), levels


def coded(values: Any, owner: str) -> Coded:
    codes, levels = factor(values, owner)
    return codes, names_of(levels)


def coded_with_gaps(values: Any) -> Coded:
    """The same, with the empty label for what is missing."""
    array = np.asarray(values)
    if array.dtype.kind in "US":
        array = np.asarray(values, dtype=object)
    is_present = np.array([not _is_missing(cell) for cell in array], dtype=bool)
    is_present &= ~np.ma.getmaskarray(values) if np.ma.isMaskedArray(values) else True
    codes, names = coded(array[is_present], "the labels")
    every = np.full(len(array), len(names), np.uint32)
    every[is_present] = codes
    return every, [*names, ""]


def numbers_or_labels(values: Any, owner: str) -> Floats | Coded:
    if str(getattr(values, "dtype", "")) == "category":
        return coded(values, owner)
    try:
        return floats(values).reshape(-1)
    except TypeError:
        return coded(values, owner)


def square(correlation: Any) -> Floats:
    """The entries, with the columns in the order of the rows if they have the same labels."""
    if _is_labelled(correlation):
        correlation = in_order_of(correlation.index, correlation, "the correlation matrix", 1)
    entries = floats(correlation)
    if entries.ndim != 2 or entries.shape[0] != entries.shape[1]:
        raise ValueError(f"the correlation matrix must be square, but has shape {entries.shape}")
    return entries


def _is_labelled(matrix: Any) -> bool:
    return is_a(matrix, "pandas", "DataFrame") and set(matrix.index) == set(matrix.columns)


def _matrix(correlation: Any, p: Any) -> _native.Matrix:
    matrix = _native.Matrix(square(correlation))
    if not (is_a(correlation, "pandas", "DataFrame") and is_a(p, "pandas", "Series")):
        return matrix
    if not _is_labelled(correlation):
        raise ValueError("the correlation matrix must have the same labels on its rows and columns")
    return matrix.aligned(names_of(correlation.index), names_of(p.index), floats(p))


def with_arrays(keywords: dict[str, Any], p: Any = None) -> dict[str, Any]:
    """Converts, in place, the keywords that hold a matrix or a value for each of `p`."""
    if keywords.keys().isdisjoint(_ARRAYS):
        return keywords
    for name in _ARRAYS:
        value = keywords.get(name)
        if value is None:
            continue
        if name == "correlation":
            keywords[name] = _matrix(value, p)
        elif p is not None:
            value = beside(p, value, name)
            keywords[name] = (
                numbers_or_labels(value, name) if _SIDES[name] else floats(value).reshape(-1)
            )
    return keywords

"""From users' containers to float64 arrays and back, without importing any optional package."""

import numbers
import re
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native

Floats = NDArray[np.float64]

FLOAT64 = np.dtype(np.float64)


def is_a(value: object, package: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(package), name, ()))


def floats(values: Any, *, is_measured: bool = False) -> Floats:
    """A C-contiguous float64 array with NaN for what is missing, copied only if need be.

    A float32 is read as its shortest decimal, so that 0.05 is on the threshold 0.05. Measurements
    meet no threshold, and are spared the time that this takes.
    """
    if type(values) is np.ndarray and values.dtype is FLOAT64:
        flags = values.flags
        if flags.c_contiguous and flags.aligned:
            return values
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, floats(values.filled(0)))
    array = np.asarray(values)
    if array.dtype == object:
        missing = getattr(sys.modules.get("pandas"), "NA", None)
        cells = [np.nan if cell is None or cell is missing else cell for cell in array.flat]
        for cell in cells:
            if isinstance(cell, bool) or not isinstance(cell, numbers.Number):
                raise TypeError(f"expected numbers, but found {cell!r}")
        array = np.array(cells, dtype=np.float64).reshape(array.shape)
    if array.dtype.kind not in "fiu":
        raise TypeError(f"expected real numbers, but found values of type {array.dtype}")
    if array.dtype == np.float32 and not is_measured:
        flat = np.require(array.reshape(-1), requirements=["C", "A"])
        return _native.as_decimals(flat).reshape(array.shape)
    converted: Floats = np.require(array, np.float64, ["C", "A"])
    if array.itemsize > 8 and np.any((converted == 0) & (array != 0)):
        raise ValueError("a value is too small for float64; pass -log10(p) with neg_log10=True")
    return converted


def like(original: Any, values: NDArray[Any] | None, name: str) -> Any:
    """`values` in the kind of container that `original` is."""
    if values is None:
        return None
    if is_a(original, "pandas", "Series"):
        return sys.modules["pandas"].Series(values, index=original.index, name=name, copy=False)
    if is_a(original, "pandas", "DataFrame"):
        return sys.modules["pandas"].DataFrame(values, original.index, original.columns)
    if is_a(original, "polars", "Series"):
        series = sys.modules["polars"].Series(name, values)
        has_nulls = original.null_count() and values.dtype != bool
        return series.scatter(original.is_null().arg_true(), None) if has_nulls else series
    if isinstance(original, np.ma.MaskedArray):
        return np.ma.MaskedArray(
            values,
            np.ma.getmaskarray(original).copy(),
            fill_value=False if values.dtype == bool else np.nan,
        )
    return values


def placed(error: ValueError, shape: tuple[int, ...]) -> ValueError:
    """The native code counts values in one run, and the user's array may have several axes."""

    def position(found: re.Match[str]) -> str:
        place = tuple(map(int, np.unravel_index(int(found[1]), shape)))
        return f"at index {place} (flat index {found[1]})"

    if len(shape) > 1:
        error.args = (re.sub(r"at index (\d+)", position, str(error), count=1),)
    return error


def whole(name: str, value: Any, most: int = 10**15) -> int:
    """A count, which may be written as 3e9."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, but is {value!r}")
    number: Any = value
    if not (0 <= number <= most and number == int(number)):
        raise ValueError(f"{name} must be a whole number from 0 to {most}, but is {value!r}")
    return int(number)


def key(name: str) -> str:
    return name.rstrip("_").replace("_", "-")


def text(name: str, value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
        raise TypeError(f"{name} must be a number or a word, but is {value!r}")
    return str(value)

"""Exact tests on counts, and other discrete tests."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native
from ._inputs import Floats, floats, is_a, like
from ._labels import beside
from ._options import documented
from ._results import Guarantee, Result, remembering, told


@dataclass(frozen=True, eq=False, repr=False)
class DiscreteResult(Result):
    """A `Result` with the p-values, and what the method for continuous tests would reject.

    A p-value below the range of floats appears as the smallest normal one.
    """

    p_value: Any = None
    ordinary_method: str = ""
    ordinary_rejections: int = 0

    def to_dict(self) -> dict[str, Any]:
        """The columns of a table, as `pandas.DataFrame` takes them."""
        return {"p_value": self.p_value} | super().to_dict()


def _is_column(first: Any, is_in_tuple: bool) -> bool:
    """Whether the first item of a sequence is a column. A tuple of tuples holds rows."""
    is_series = is_a(first, "pandas", "Series") or is_a(first, "polars", "Series")
    return is_series or (is_in_tuple and not isinstance(first, tuple))


def _columns(name: str, counts: Any, width: int) -> tuple[list[Floats], Any]:
    """The columns of counts, and the container that the results should look like."""
    if is_a(counts, "pandas", "DataFrame"):
        counts = tuple(column for _, column in counts.items())
    elif is_a(counts, "polars", "DataFrame"):
        counts = tuple(counts.get_columns())
    is_listed = isinstance(counts, tuple | list) and len(counts) > 0
    if is_listed and _is_column(counts[0], isinstance(counts, tuple)):
        if len(counts) != width:
            raise ValueError(f"{name} needs {width} columns, but has {len(counts)}")
        columns = [floats(beside(counts[0], column, name)) for column in counts]
        if any(column.ndim != 1 for column in columns):
            raise ValueError(f"each column of {name} must have one dimension")
        return columns, counts[0]
    rows = floats(counts)
    if rows.shape != (0,) and rows.shape[1:] not in [(width,), (2, 2) if width == 4 else (2,)]:
        raise ValueError(f"{name} needs {width} counts for each test, but has shape {rows.shape}")
    return list(np.ascontiguousarray(rows.reshape(-1, width).T)), None


def _end_to_end(supports: Any) -> tuple[Floats, list[tuple[int, int]]]:
    """All the points, and each test's range among them. A shared object is converted once."""
    each, arrays, end = list(supports), [np.empty(0)], 0
    spans: dict[int, tuple[int, int]] = {}
    for index, support in enumerate(each):
        if id(support) not in spans:
            points = floats([] if support is None else support)
            if points.ndim != 1:
                raise ValueError(f"the support at index {index} must be a list of p-values")
            arrays.append(points)
            spans[id(support)] = end, end + len(points)
            end += len(points)
    return np.concatenate(arrays), [spans[id(support)] for support in each]


@documented("discrete")
def discrete(
    p: Any = None,
    method: str | None = None,
    *,
    supports: Any = None,
    fisher: Any = None,
    binomial: Any = None,
    alternative: str | None = None,
    chance: float | None = None,
    alpha: float = 0.05,
    control: str | None = None,
    assume: str | None = None,
    **parameters: Any,
) -> DiscreteResult:
    """Corrects discrete tests with the p-values that each can give, which finds more.

    Give one of three inputs. `fisher` has a 2x2 table for each test, as rows a, b, c, d or as
    [[a, b], [c, d]]. `binomial` has rows of successes and trials, tested against `chance` (0.5).
    Either may be a DataFrame, or a tuple of columns; `alternative` is two, greater or less. Or give
    your own p-values `p`, with `supports`: for each, the p-values that its test can give.

    The method is named or chosen as in `adjust`, among those of `methods()` that accept supports.

    >>> found = discrete(fisher=[[7, 1, 1, 7], [1, 7, 0, 8], [2, 6, 1, 7]], alpha=0.02)
    >>> found.rejections, found.ordinary_rejections
    (1, 0)
    >>> discrete([0.04, 0.5], "holm", supports=[[0.04, 1], [0.5, 1]]).adjusted
    array([0.04, 0.5 ])
    """
    given = sum(value is not None for value in (p, fisher, binomial))
    if given != 1 or (p is None) != (supports is None):
        raise TypeError("give one of fisher=, binomial=, or p with supports=")
    parameters.update(method=method, control=control, assume=assume, alpha=alpha)
    parameters.update(alternative=alternative, chance=chance)
    arguments: tuple[Any, ...]
    if p is None:
        name, counts, width = ("binomial", binomial, 2) if fisher is None else ("fisher", fisher, 4)
        columns, model = _columns(name, counts, width)
        job, arguments = "discrete", (columns, parameters)
    else:
        values, model = floats(p), p
        if values.ndim != 1:
            raise ValueError(f"p must have one dimension, but has shape {values.shape}")
        if is_a(supports, "pandas", "Series"):
            supports = beside(p, supports, "supports")
        job, arguments = "discrete_with_supports", (values, *_end_to_end(supports), parameters)
    found = getattr(_native, job)(*arguments, None)
    result = DiscreteResult(
        method=found["method"],
        guarantee=Guarantee(**found["guarantee"]),
        tests=found["tests"],
        rejections=found["rejections"],
        rejected=like(model, found["rejected"], "rejected"),
        adjusted=like(model, found["p_adjusted"], "p_adjusted"),
        p_value=like(model, found["p_value"], "p_value"),
        ordinary_method=found["ordinary_method"],
        ordinary_rejections=found["ordinary_rejections"],
        **told(found["notes"], depth=1),
    )
    return remembering(result, job, arguments)

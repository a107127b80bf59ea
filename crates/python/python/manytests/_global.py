"""Tests of the hypothesis that every null is true."""

import operator
import sys
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np

from . import _native
from ._inputs import Floats, floats, is_a, placed
from ._labels import beside, factor, in_order_of, is_pandas, names_of
from ._results import Guarantee, told


@dataclass(frozen=True)
class GlobalResult:
    """Whether there is evidence that some null is false.

    `neg_log10_p_value` keeps the magnitude of a p-value that is too small for a float.
    """

    rejected: bool
    p_value: float | None
    guarantee: Guarantee = field(repr=False)
    neg_log10_p_value: float | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True, eq=False, repr=False)
class CombinedResult:
    """A combined p-value for each set, ready for `adjust`. The guarantee holds for each alone.

    `groups` holds the sorted labels of `by`. `tests` counts each set's p-values, and `p_value` is
    NaN where they are too few. For pandas input, each is a Series indexed by the sets' labels.
    """

    test: str
    guarantee: Guarantee
    groups: list[Any] | None
    tests: Any
    p_value: Any
    neg_log10_p_value: Any
    summary: tuple[str, ...]
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The columns of a table, as `pandas.DataFrame` takes them."""
        named = {} if self.groups is None else {"group": self.groups}
        return named | {name: getattr(self, name) for name in _COLUMNS}

    def __repr__(self) -> str:
        return f"<{self.summary[0]}>"


_COLUMNS = ("tests", "p_value", "neg_log10_p_value")


def _weights(p: Any, shape: tuple[int, ...], weights: Any, axis: int | None) -> Floats:
    if axis is None or len(shape) == 1 or np.ndim(weights) != 1:
        return floats(beside(p, weights, "weights")).reshape(-1)
    line = floats(in_order_of(p.axes[axis] if is_pandas(p) else None, weights, "weights"))
    if len(line) != shape[axis]:
        raise ValueError(f"there are {len(line)} weights, but {shape[axis]} p-values in each set")
    line = line.reshape([-1 if place == axis else 1 for place in range(len(shape))])
    return floats(np.broadcast_to(line, shape)).reshape(-1)


@overload
def global_test(
    p: Any, test: str = ..., *, by: None = ..., axis: None = ..., **options: Any
) -> GlobalResult: ...
@overload
def global_test(p: Any, test: str = ..., **options: Any) -> CombinedResult: ...
def global_test(
    p: Any,
    test: str = "simes",
    *,
    alpha: float = 0.05,
    k: int = 1,
    beta: float | None = None,
    weights: Any = None,
    total: float | None = None,
    neg_log10: bool = False,
    by: Any = None,
    axis: int | None = None,
    **options: Any,
) -> GlobalResult | CombinedResult:
    """Tests whether any null is false, by combining the p-values into one.

    The tests are "simes" (which takes `k`), "cai-sarkar" (`beta`), "fisher", and "bonferroni",
    "stouffer" and "cauchy" (`weights`). `total` and `neg_log10` are as in `adjust`. With `by`, a
    label for each p-value, each group is combined by itself. With `axis`, so is each line along it,
    and `weights` may be one such line: `axis=1` is a meta-analysis with a column for each study.

    >>> global_test([0.02, 0.03, 0.9])
    GlobalResult(rejected=True, p_value=0.045)
    >>> global_test([0.01, 0.2, 0.3], "bonferroni", by=["a", "b", "a"]).p_value
    array([0.02, 0.2 ])
    """
    values, labels, levels = floats(p), None, None
    if by is not None and axis is not None:
        raise ValueError("by and axis both make sets; give one")
    if axis is not None:
        if not -values.ndim <= operator.index(axis) < values.ndim:
            raise ValueError(f"axis {axis} does not fit the shape {values.shape}")
        axis %= values.ndim
    if by is not None:
        codes, levels = factor(beside(p, by, "by"), "by")
        labels = codes, names_of(levels)
    keywords: dict[str, Any] = options | {
        "test": test,
        "alpha": alpha,
        "beta": beta,
        "total": total,
    }
    keywords["k"] = None if k == 1 else k
    keywords["weights"] = None if weights is None else _weights(p, values.shape, weights, axis)
    try:
        found = _native.global_test(values, keywords, bool(neg_log10), axis, labels)
    except ValueError as error:
        raise placed(error, values.shape) from None
    guarantee, notes = Guarantee(**found["guarantee"]), told(found["notes"], depth=1)
    if by is None and axis is None:
        magnitude = found["neg_log10_p_value"]
        return GlobalResult(found["rejected"], found["p_value"], guarantee, magnitude)

    index = levels if is_pandas(p) else None
    if axis is not None and is_a(p, "pandas", "DataFrame"):
        index = p.axes[1 - axis]

    def column(name: str) -> Any:
        if index is not None:
            return sys.modules["pandas"].Series(found[name], index, name=name)
        return found[name].reshape(-1 if axis is None else np.delete(values.shape, axis))

    columns = {name: column(name) for name in _COLUMNS}
    return CombinedResult(found["test"], guarantee, levels, **columns, **notes)

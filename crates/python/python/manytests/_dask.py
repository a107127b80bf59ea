"""Exact decisions on a Dask collection: count on the workers, and collect only the candidates."""

from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._inputs import Floats, floats, like, whole
from ._results import told

MOST_CANDIDATES = 200_000_000

# Non-negative doubles sort as their bits do. Dropping 47 leaves 32 cells for each power of two.
_SHIFT = 47
_CELLS = (int(np.float64(1).view(np.int64)) >> _SHIFT) + 1
_EDGES = (np.arange(_CELLS + 1, dtype=np.int64) << _SHIFT).view(np.float64)


def _widened(block: Any) -> Any:
    return like(block, floats(block), "p")


def _count(block: Any) -> NDArray[np.int64]:
    values = floats(block).reshape(-1)
    values = values[~np.isnan(values)]
    outside = values[(values < 0) | (values > 1)]
    if outside.size:
        raise ValueError(f"a p-value is {outside[0]}, which is outside [0, 1]")
    return np.bincount(np.abs(values).view(np.int64) >> _SHIFT, minlength=_CELLS)


def _below(block: Any, edge: float) -> Floats:
    values = floats(block).reshape(-1)
    return values[values < edge]


def _largest(block: Any) -> float:
    return float(np.fmax.reduce(floats(block), axis=None, initial=0))


def _block_at_most(block: Any, threshold: float) -> Any:
    return like(block, floats(block) <= threshold, "rejected")


def _at_most(p: Any, threshold: float) -> Any:
    """Comparing a masked array would leave whatever lies under its mask."""
    if not hasattr(p, "map_blocks"):
        return p <= threshold
    return p.map_blocks(_block_at_most, threshold, dtype=bool)


def _search_range(
    keywords: dict[str, Any],
    tests: int,
    cells: NDArray[np.intp],
    counts: NDArray[np.int64],
) -> tuple[int, int]:
    """The occupied cells where a step-down must stop, and past which nothing is rejected."""
    last_ranks, lows = np.cumsum(counts), _EDGES[cells]
    fixed = _native.fixed_thresholds(keywords, tests, last_ranks.tolist())
    if fixed is None:
        # With no fixed constants, only the procedure itself can say when it has seen enough.
        last = len(cells) - 1
        return min(int(np.searchsorted(lows, keywords["alpha"], "right")), last), last
    critical = np.array(fixed) * (1 + 1e-6)
    last = int(np.flatnonzero(critical >= lows).max(initial=0))
    return min(int(np.flatnonzero(critical < lows).min(initial=last)), last), last


def reject_lazily(p: Any, keywords: dict[str, Any], neg_log10: bool) -> Any:
    dask = import_module("dask")
    total = None if keywords["total"] is None else whole("total", keywords["total"])
    # The options are checked before any work is sent out.
    _native.fixed_thresholds(keywords, 0, [])
    if not hasattr(p, "map_blocks") and p.ndim == 2:
        raise TypeError("this is a Dask DataFrame: pick its column of p-values, as in frame['p']")
    if p.dtype.kind not in "fiu":
        raise TypeError(f"expected real numbers, but found values of type {p.dtype}")
    if p.dtype == np.float32:
        p = (
            p.map_partitions(_widened)
            if hasattr(p, "map_partitions")
            else p.map_blocks(_widened, dtype=float)
        )
    p = 10.0 ** -p.astype("float64") if neg_log10 else p.astype("float64")
    blocks = p.to_delayed()
    blocks = list(blocks.flat) if isinstance(blocks, np.ndarray) else blocks
    sums = [dask.delayed(_count)(block) for block in blocks]
    while len(sums) > 1:
        sums = [dask.delayed(sum)(sums[start : start + 16]) for start in range(0, len(sums), 16)]
    histogram = sums[0].compute()
    cells, seen = np.flatnonzero(histogram), int(histogram.sum())
    tests = seen if total is None else total
    if tests < seen:
        raise ValueError(f"total must be at least the {seen} p-values given, but is {total}")

    def decide(candidates: Floats) -> tuple[dict[str, Any], float]:
        options = keywords | {"total": tests}
        found: dict[str, Any] = {"true_nulls_estimate": None, "could_change": False, "notes": []}
        found |= _native.adjust(candidates, options, False, None, None, False)
        return found, float(candidates[found["rejected"]].max(initial=-1))

    bare = decide(np.empty(0))[0]
    if bare["true_nulls_estimate"] is not None:
        raise ValueError(
            f"{bare['method']} estimates the true nulls from all the p-values, "
            "so it cannot work from the smallest alone; call .compute() first"
        )
    told([note for note in bare["notes"] if note[1].startswith(bare["method"])], depth=2)
    if not seen:
        return _at_most(p, -1)
    reach, last = _search_range(keywords, tests, cells, histogram[cells])
    collected = np.cumsum(histogram[cells])
    while True:
        if collected[reach] > MOST_CANDIDATES:
            raise ValueError(
                f"{bare['method']} needs {collected[reach]} candidates here, "
                f"but the limit is {MOST_CANDIDATES}"
            )
        edge = float(_EDGES[cells[reach] + 1])
        candidates = np.concatenate(
            dask.compute(*(dask.delayed(_below)(block, edge) for block in blocks))
        )
        if len(candidates) != collected[reach]:
            raise ValueError("the p-values changed between two passes; call .persist() first")
        summary, threshold = decide(candidates)
        if reach == last or not summary["could_change"]:
            break
        reach = min(last, max(reach + 1, int(np.searchsorted(collected, 16 * collected[reach]))))
    if tests > seen and summary["could_change"]:
        # Whether the p-values that were never given matter depends on the largest that was.
        if len(candidates) < seen:
            largest = max(dask.compute(*(dask.delayed(_largest)(block) for block in blocks)))
            summary = decide(np.append(candidates, largest))[0]
        told([note for note in summary["notes"] if "unseen" in note[1]], depth=2)
    return _at_most(p, threshold)

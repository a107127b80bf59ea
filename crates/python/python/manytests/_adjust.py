"""Procedures that need only p-values."""

import json
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._inputs import Floats, floats, given, like, whole
from ._results import GlobalResult, Guarantee, GuaranteeWarning, Result, vet


def guarantee_of(procedure: _native.Procedure, tests: int, alpha: float) -> Guarantee:
    return Guarantee(**json.loads(procedure.guarantee(tests, alpha)))


def _is_dask(values: object) -> bool:
    return hasattr(values, "__dask_graph__") and hasattr(values, "to_delayed")


def _test(
    p: Any,
    procedure: _native.Procedure,
    alpha: float,
    total: Any,
    neg_log10: bool,
    axis: int | None,
    allow_invalid: bool,
    wants_adjusted: bool,
) -> Result:
    values = floats(p)
    total = None if total is None else whole("total", total)
    moved = values.reshape(-1) if axis is None else np.moveaxis(values, axis, -1)
    families = np.ascontiguousarray(moved).reshape(int(np.prod(moved.shape[:-1])), moved.shape[-1])
    parts = [
        procedure.test(family, alpha, total, bool(neg_log10), wants_adjusted) for family in families
    ]
    summaries = [json.loads(part[0]) for part in parts]
    guarantees = [Guarantee(**summary["guarantee"]) for summary in summaries if summary["tests"]]
    guarantee = max(
        guarantees or [guarantee_of(procedure, 1, alpha)], key=lambda each: bool(each.warning)
    )
    vet(procedure.name, guarantee, allow_invalid, depth=2)

    def joined(arrays: list[Any], kind: type, name: str) -> Any:
        if any(array is None for array in arrays):
            return None
        flat: NDArray[Any] = arrays[0] if len(arrays) == 1 else np.array(arrays, dtype=kind)
        shaped = (
            flat.reshape(values.shape)
            if axis is None
            else np.moveaxis(flat.reshape(moved.shape), -1, axis)
        )
        return like(p, shaped, name)

    def by_family(name: str) -> Any:
        found = [summary[name] for summary in summaries]
        if all(value is None for value in found):
            return None
        array = np.array([np.nan if value is None else float(value) for value in found])
        return array.reshape(moved.shape[:-1]) if moved.ndim > 1 else float(array[0])

    could_change = any(summary["could_change"] for summary in summaries)
    if could_change and not wants_adjusted:
        warnings.warn(
            "the unseen p-values are taken as 1; their true values could add rejections",
            GuaranteeWarning,
            stacklevel=3,
        )
    return Result(
        method=procedure.name,
        guarantee=guarantee,
        tests=sum(summary["tests"] for summary in summaries),
        rejections=sum(summary["rejections"] for summary in summaries),
        rejected=joined([part[1] for part in parts], bool, "rejected"),
        adjusted=joined([part[2] for part in parts], float, "p_adjusted"),
        neg_log10_adjusted=joined([part[3] for part in parts], float, "neg_log10_p_adjusted"),
        true_nulls_estimate=by_family("true_nulls_estimate"),
        kappa=by_family("kappa"),
        could_change=could_change,
    )


def adjust(
    p: Any,
    method: str | None = None,
    *,
    alpha: float = 0.05,
    control: str | None = None,
    assume: str | None = None,
    total: float | None = None,
    neg_log10: bool = False,
    axis: int | None = None,
    allow_invalid: bool = False,
    **parameters: Any,
) -> Result:
    """Adjusted p-values and decisions.

    `p` is a list, a NumPy array, or a pandas or Polars Series. NaN is missing, and is not a test.
    Name a `method`, or let `control` (fwer, k-fwer, fdp, fdr, k-fdr) and `assume` (any, positive,
    independent) choose one. `total` says that `p` holds only the smallest of that many p-values.
    `neg_log10` says that it holds -log10(p). With `axis`, each line along it is a family of its
    own; without, all the values are one family.

    >>> adjust([0.01, 0.04, float("nan")], "holm").adjusted
    array([0.02, 0.04,  nan])
    >>> adjust([0.001, 0.5], control="fdp", gamma=0.1, assume="independent").method
    'guo-romano-fdp'
    """
    if _is_dask(p):
        raise TypeError(
            "adjusted values need every p-value in memory: use reject(), or call .compute() first"
        )
    procedure = _native.Procedure(method, control, assume, given(parameters, p))
    return _test(p, procedure, alpha, total, neg_log10, axis, allow_invalid, wants_adjusted=True)


def reject(
    p: Any,
    method: str | None = None,
    *,
    alpha: float = 0.05,
    control: str | None = None,
    assume: str | None = None,
    total: float | None = None,
    neg_log10: bool = False,
    axis: int | None = None,
    allow_invalid: bool = False,
    **parameters: Any,
) -> Any:
    """The decisions of `adjust` alone, as booleans. It is much faster, since it does not sort.

    `p` may also be a Dask array or Series. Then only the candidates for rejection are collected,
    and the result is lazy.

    >>> reject([0.01, 0.04, 0.3], "bh")
    array([ True, False, False])
    """
    procedure = _native.Procedure(method, control, assume, given(parameters, p))
    if not _is_dask(p):
        return _test(
            p, procedure, alpha, total, neg_log10, axis, allow_invalid, wants_adjusted=False
        ).rejected
    if axis is not None:
        raise ValueError("a Dask collection is tested as one family, so it takes no axis")
    from ._dask import reject_lazily

    vet(procedure.name, guarantee_of(procedure, 10**15, alpha), allow_invalid, depth=1)
    return reject_lazily(
        p, procedure, alpha, None if total is None else whole("total", total), neg_log10
    )


def critical_values(
    method: str,
    tests: float,
    *,
    alpha: float = 0.05,
    allow_invalid: bool = False,
    **parameters: Any,
) -> Floats:
    """The critical values by rank, from that of the smallest p-value.

    >>> critical_values("bh", 4, alpha=0.1)
    array([0.025, 0.05 , 0.075, 0.1  ])
    """
    procedure, count = (
        _native.Procedure(method, None, None, given(parameters)),
        whole("tests", tests),
    )
    vet(procedure.name, guarantee_of(procedure, count, alpha), allow_invalid, depth=1)
    return procedure.critical_values(count, alpha, None)


def methods() -> list[dict[str, Any]]:
    """Every method, with its formula, assumption, source and parameters.

    >>> methods()[1]["name"], methods()[1]["parameters"]
    ('holm', ['k'])
    """
    return list(json.loads(_native.methods()))


def compare(
    p: Any,
    control: str | None = None,
    *,
    alpha: float = 0.05,
    total: float | None = None,
    neg_log10: bool = False,
    **parameters: Any,
) -> list[dict[str, Any]]:
    """What each method for one error rate rejects. Choosing by these counts voids the guarantee.

    >>> compare([0.001, 0.02, 0.9], "fdr")[0]
    {'method': 'bh', 'rejections': 2, 'assumes': 'positive', 'standing': 'proved'}
    """
    count = None if total is None else whole("total", total)
    return list(
        json.loads(
            _native.compare(
                floats(p).reshape(-1), alpha, count, bool(neg_log10), control, given(parameters, p)
            )
        )
    )


def global_test(
    p: Any, test: str = "simes", *, alpha: float = 0.05, k: int = 1, beta: float | None = None
) -> GlobalResult:
    """Tests whether any null is false, by "simes" (which takes `k`) or "cai-sarkar" (`beta`).

    >>> global_test([0.02, 0.03, 0.9])
    GlobalResult(rejected=True, p_value=0.045)
    """
    if test == "cai-sarkar" and k == 1:
        beta = beta or 0.0
    elif test != "simes" or beta is not None:
        raise ValueError("test must be simes, which takes k, or cai-sarkar, which takes beta")
    found = json.loads(_native.global_test(floats(p).reshape(-1), alpha, whole("k", k), beta))
    return GlobalResult(found["rejected"], found["p_value"], Guarantee(**found["guarantee"]))

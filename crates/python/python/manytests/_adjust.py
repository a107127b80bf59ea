"""Procedures that need only p-values."""

import operator
from typing import Any

import numpy as np

from . import _native
from ._inputs import FLOAT64, Floats, floats, like, placed
from ._labels import beside, factor, names_of, with_arrays
from ._options import documented
from ._results import Result, filled, told

# A job's name for each part of a `Result`, and the field that holds it.
_COLUMNS = (
    ("p_adjusted", "adjusted"),
    ("neg_log10_p_adjusted", "neg_log10_adjusted"),
    *((name, name) for name in ("rejected", "weight", "local_fdr")),
)
_ARRAY = np.ndarray
_ESTIMATES = ("true_nulls_estimate", "kappa", "pi0")


def _is_dask(values: object) -> bool:
    return hasattr(values, "__dask_graph__") and hasattr(values, "to_delayed")


def _test(
    p: Any,
    keywords: dict[str, Any],
    neg_log10: bool,
    axis: int | None,
    by: Any,
    wants_adjusted: bool,
) -> Result:
    # Calls would be a third of a small job, so a bare array skips those that it does not need.
    is_bare = type(p) is _ARRAY and p.dtype is FLOAT64 and p.flags.carray
    values, labels, levels = p if is_bare else floats(p), None, None
    if axis is not None:
        if not -values.ndim <= operator.index(axis) < values.ndim:
            raise getattr(np, "exceptions", np).AxisError(axis, values.ndim)
        axis %= values.ndim
    if by is not None:
        codes, levels = factor(beside(p, by, "by"), "by")
        labels = codes, names_of(levels)
    if "weights" in keywords or "correlation" in keywords:
        keywords = with_arrays(keywords, p)
    arguments = values, keywords, bool(neg_log10), axis, labels, wants_adjusted
    try:
        fields = _native.adjust(*arguments)
    except ValueError as error:
        raise placed(error, values.shape) from None
    fields["_call"] = "adjust", arguments
    if "notes" in fields:
        fields |= told(fields.pop("notes"), depth=2)
    if values is not p or values.ndim != 1:
        for name, field in _COLUMNS:
            if fields.get(field) is not None:
                fields[field] = like(p, fields[field].reshape(values.shape), name)
    if "families" in fields:
        families = fields.pop("families")
        for name in _ESTIMATES:
            each = families[name]
            if each is not None and axis is not None:
                each = each.reshape(values.shape[:axis] + values.shape[axis + 1 :])
            fields[name] = each
        fields["groups"] = None if levels is None else families | {"group": levels}
    return filled(Result, fields)


@documented("adjust")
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
    by: Any = None,
    weights: Any = None,
    covariate: Any = None,
    seed: int | None = None,
    local_fdr: bool = False,
    allow_invalid: bool = False,
    **parameters: Any,
) -> Result:
    """Adjusted p-values and decisions.

    `p` is a list, a NumPy array, or a pandas or Polars Series. NaN is missing, and is not a test.
    Name a `method`, or let `control` (fwer, k-fwer, fdp, fdr, k-fdr) and `assume` (any, positive,
    independent) choose one. `total` says that `p` holds only the smallest of that many p-values.
    `neg_log10` says that it holds -log10(p). With `axis`, each line along it is a family of its
    own. With `by`, a label for each p-value, so is each group. Otherwise all the values are one.

    `weights` gives each test a weight, fixed without seeing the p-values. Or they are learnt from
    `covariate`, a number or a label for each test that is independent of a null p-value, with folds
    dealt by `seed`. `local_fdr` adds an estimate of each test's local FDR. It and the method
    "qvalue" take `pi0`: "smoother", "bootstrap" or a number.

    >>> adjust([0.01, 0.04, float("nan")], "holm").adjusted
    array([0.02, 0.04,  nan])
    >>> adjust([0.001, 0.5], control="fdp", gamma=0.1, assume="independent").method
    'guo-romano-fdp'
    >>> adjust([0.03, 0.02], "bonferroni", weights=[3, 1]).adjusted
    array([0.04, 0.08])
    """
    if type(p) is not _ARRAY and _is_dask(p):
        raise TypeError(
            "adjusted values need every p-value in memory: use reject(), or call .compute() first"
        )
    # Passing the defaults takes longer than a small job.
    parameters["method"] = method
    if type(alpha) is not float or alpha != 0.05:
        parameters["alpha"] = alpha
    if control is not None or assume is not None:
        parameters["control"], parameters["assume"] = control, assume
    if total is not None or seed is not None or allow_invalid or local_fdr:
        parameters.update(total=total, seed=seed, allow_invalid=allow_invalid, local_fdr=local_fdr)
    if weights is not None or covariate is not None:
        parameters.update(weights=weights, covariate=covariate)
    return _test(p, parameters, neg_log10, axis, by, True)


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
    by: Any = None,
    weights: Any = None,
    covariate: Any = None,
    seed: int | None = None,
    allow_invalid: bool = False,
    **parameters: Any,
) -> Any:
    """The decisions of `adjust` alone, as booleans. It is much faster, since it does not sort.

    `p` may also be a Dask array or Series. Then only the candidates for rejection are collected,
    and the result is lazy.

    >>> reject([0.01, 0.04, 0.3], "bh")
    array([ True, False, False])
    """
    parameters.update(method=method, control=control, assume=assume, alpha=alpha)
    parameters.update(total=total, allow_invalid=allow_invalid)
    parameters.update(weights=weights, covariate=covariate, seed=seed)
    if not _is_dask(p):
        return _test(p, parameters, neg_log10, axis, by, wants_adjusted=False).rejected
    if axis is not None or by is not None:
        raise ValueError("a Dask collection is tested as one family, so it takes no axis or by")
    if weights is not None or covariate is not None:
        raise ValueError("weights need every p-value in memory: call .compute() first")
    from ._dask import reject_lazily

    return reject_lazily(p, with_arrays(parameters), neg_log10)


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
    parameters.update(method=method, tests=tests, alpha=alpha, allow_invalid=allow_invalid)
    found = _native.critical(with_arrays(parameters))
    told(found["notes"], depth=1)
    values: Floats = found["critical_values"]
    return values


def methods() -> list[dict[str, Any]]:
    """Every method, with its formula, assumption, source and parameters.

    >>> methods()[1]["name"], methods()[1]["parameters"]
    ('holm', ['k'])
    """
    return _native.methods()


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
    parameters.update(control=control, alpha=alpha, total=total)
    found = _native.compare(floats(p).reshape(-1), with_arrays(parameters, p), bool(neg_log10))
    return list(found["methods"])

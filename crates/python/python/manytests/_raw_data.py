"""Tests that start from observations."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _native
from ._inputs import floats, given, is_a, like, whole
from ._results import Guarantee, PermutationResult, vet


def pairwise(
    groups: Mapping[Any, Any],
    method: str | None = None,
    *,
    reference: Any = None,
    alpha: float = 0.05,
    allow_invalid: bool = False,
    **parameters: Any,
) -> list[dict[str, Any]]:
    """Pooled-variance t tests between all `groups`, or against `reference`: a row for each pair.

    The correlations follow from the group sizes. The default method is hunter, or two-moment with
    `k`. The comparisons are dependent, so read each row's guarantee.

    >>> rows = pairwise({"a": [4.1, 3.9, 4.3], "b": [4.2, 4.0, 4.4], "c": [6.0, 6.3, 5.8]})
    >>> [(row["group"], row["baseline"], row["rejected"]) for row in rows]
    [('b', 'a', False), ('c', 'a', True), ('c', 'b', True)]
    """
    if not isinstance(groups, Mapping):
        raise TypeError("groups must map each group's name to its observations")
    names = list(groups)
    if reference is None and parameters.get("sides") is not None and parameters["sides"] != "two":
        raise ValueError("one side needs a reference, which sets the direction")
    if reference is not None and reference not in groups:
        raise ValueError(f"no group is named {reference!r}")
    text, rejected, adjusted, _ = _native.pairwise(
        [floats(groups[name]).reshape(-1).tolist() for name in names],
        None if reference is None else names.index(reference),
        method or ("two-moment" if "k" in parameters else "hunter"),
        alpha,
        given(parameters),
    )
    summary = json.loads(text)
    guarantee = Guarantee(**summary["guarantee"])
    vet(summary["method"], guarantee, allow_invalid, depth=1)
    return [
        row
        | {
            "group": names[row["group"]],
            "baseline": names[row["baseline"]],
            "p_adjusted": None if adjusted is None else float(adjusted[index]),
            "rejected": bool(rejected[index]),
            "guarantee": str(guarantee),
        }
        for index, row in enumerate(summary["details"])
    ]


def _result(found: Any, template: Any) -> PermutationResult:
    (text, rejected, adjusted, _), statistics, p_values = found
    summary = json.loads(text)
    return PermutationResult(
        method=summary["method"],
        guarantee=Guarantee(**summary["guarantee"]),
        tests=summary["tests"],
        rejections=summary["rejections"],
        rejected=like(template, rejected, "rejected"),
        adjusted=like(template, adjusted, "p_adjusted"),
        statistics=like(template, statistics, "statistic"),
        p_values=like(template, p_values, "p_value"),
        **summary["details"],
    )


def permute(
    data: Any,
    groups: Any,
    *,
    k: int = 1,
    alpha: float = 0.05,
    sides: str = "two",
    permutations: float = 10_000,
    seed: int = 1,
) -> PermutationResult:
    """Korn's permutation step-down on Welch's t. At k = 1 it is Westfall and Young's maxT.

    `data` has a row for each feature and a column for each sample, and `groups` gives each sample
    one of two labels. The statistic is the later label, in sorted order, minus the earlier.

    >>> data = [[1, 2, 1, 2, 9, 8, 9, 8], [5, 1, 4, 2, 3, 5, 1, 2]]
    >>> permute(data, list("aaaabbbb")).rejected
    array([ True, False])
    """
    values, labels = floats(data), np.asarray(groups)
    if values.ndim != 2 or labels.shape != values.shape[1:] or len(np.unique(labels)) != 2:
        raise ValueError(
            "data must be a matrix, and groups must give each column one of two labels"
        )
    is_second = (labels == np.unique(labels)[1]).tolist()
    counts = whole("permutations", permutations), whole("seed", seed, 2**64 - 1)
    found = _native.permute(
        values, is_second, whole("k", k), alpha, given({"sides": sides}), *counts
    )
    return _result(found, data.iloc[:, 0] if is_a(data, "pandas", "DataFrame") else None)


def permute_statistics(statistics: Any, *, k: int = 1, alpha: float = 0.05) -> PermutationResult:
    """Korn's step-down on your own statistics, of which larger is more extreme.

    There is a row for each relabelling, the observed one first, and a column for each feature.

    >>> permute_statistics([[9, 1], [2, 3], [1, 0.5], [0.3, 2]]).adjusted
    array([0.25, 0.75])
    """
    values = floats(statistics)
    if values.ndim != 2:
        raise ValueError(f"statistics must be a matrix, but has shape {values.shape}")
    return _result(_native.permuted_statistics(values, whole("k", k), alpha), None)

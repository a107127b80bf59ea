"""Permutation tests."""

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native
from ._design import Data, designed, features_of, matrix
from ._inputs import is_a, like
from ._options import documented
from ._results import Guarantee, Result, remembering, told


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PermutationResult(Result):
    """A `Result` with each feature's statistic and unadjusted permutation p-value.

    `effects` holds the difference in means, the slope or the mean that goes with a t statistic.
    `conservative_from` is the first rank at which there were too many subsets to try, if any.
    `samples` names those that took part. With a `kind`, `prepared` is the matrix that was tested,
    with a column for each of them, and for counts `size_factors` is what each was divided by.
    """

    statistics: Any
    p_values: Any
    permutations: int
    exhaustive: bool
    conservative_from: int | None
    effects: Any = None
    resample: str | None = None
    statistic_name: str | None = None
    samples: list[str] | None = None
    size_factors: Any = None
    prepared: Any = None

    def to_dict(self) -> dict[str, Any]:
        effects = {} if self.effects is None else {"effect": self.effects}
        own = {"statistic": self.statistics, "p_value": self.p_values}
        return own | super().to_dict() | effects


def feature_columns(found: dict[str, Any], template: Any) -> dict[str, Any]:
    names = {"statistics": "statistic", "effects": "effect", "p_values": "p_value"}
    return {field: like(template, found.get(name), name) for field, name in names.items()}


def modelling(found: dict[str, Any], template: Any) -> dict[str, Any]:
    """How measurements were prepared and tested, with the labels of any DataFrame."""
    samples, factors, prepared = map(found.get, ("samples", "size_factors", "prepared"))
    pandas = sys.modules["pandas"] if is_a(template, "pandas", "Series") else None
    if factors is not None:
        factors = (
            pandas.Series(factors, samples, name="size_factor") if pandas else np.array(factors)
        )
    if prepared is not None:
        prepared = prepared.reshape(-1, len(found["samples"]))
        prepared = pandas.DataFrame(prepared, template.index, samples) if pandas else prepared
    names = {name: found.get(name) for name in ("resample", "statistic_name")}
    return names | {"samples": samples, "size_factors": factors, "prepared": prepared}


def _run(data: Data, options: dict[str, Any], template: Any) -> PermutationResult:
    found = _native.permute(data, options, None)
    plain = ("method", "tests", "rejections", "permutations", "exhaustive", "conservative_from")
    result = PermutationResult(
        guarantee=Guarantee(**found["guarantee"]),
        rejected=like(template, found["rejected"], "rejected"),
        adjusted=like(template, found["p_adjusted"], "p_adjusted"),
        **feature_columns(found, template),
        **modelling(found, template),
        **{name: found[name] for name in plain},
        **told(found["notes"], depth=2),
    )
    return remembering(result, "permute", (data, options))


@documented("permute")
def permute(
    data: Any,
    groups: Any = None,
    *,
    samples: Any = None,
    group: Any = None,
    trait: Any = None,
    block: Any = None,
    covariates: Any = None,
    one_sample: bool = False,
    k: int = 1,
    gamma: float | None = None,
    alpha: float = 0.05,
    sides: str = "two",
    permutations: float = 10_000,
    seed: int = 1,
    **options: Any,
) -> PermutationResult:
    """Controls the k-FWER by permutation, or with `gamma` (and `shift`) the FDP.

    `data` has a row for each feature and a column for each sample, and may be sparse. It may also
    be an AnnData, whose `obs` is then the sample sheet. The design is `groups`, two or more; a
    numeric `trait`; or `one_sample`. An option that names a column of the sheet `samples` may hold
    a value for every sample instead. Labels are matched to the columns of a DataFrame. With two
    groups the statistic is the later label, in sorted order, minus the earlier or `reference`.

    >>> data = [[1, 2, 1, 2, 9, 8, 9, 8], [5, 1, 4, 2, 3, 5, 1, 2]]
    >>> permute(data, list("aaaabbbb")).rejected
    array([ True, False])
    """
    options.update(groups=groups, samples=samples, group=group, trait=trait, block=block)
    options.update(covariates=covariates, one_sample=one_sample)
    design, template = designed(data, options)
    options.update(k=None if k == 1 else k, gamma=gamma, alpha=alpha, sides=sides)
    options.update(permutations=permutations, seed=seed)
    return _run(design, options, template)


def permute_statistics(statistics: Any, *, k: int = 1, alpha: float = 0.05) -> PermutationResult:
    """Korn's step-down on your own statistics, of which larger is more extreme.

    There is a row for each relabelling, the observed one first, and a column for each feature.

    >>> permute_statistics([[9, 1], [2, 3], [1, 0.5], [0.3, 2]], alpha=0.25).adjusted
    array([0.25, 0.75])
    """
    return _run(matrix(statistics, "statistics"), {"k": k, "alpha": alpha}, None)


def permute_p_values(p: Any, *, alpha: float = 0.05, **options: Any) -> PermutationResult:
    """`permute` on your own p-values, with `k`, or `gamma` and `shift`.

    There is a row for each relabelling, the observed one first, and a column for each feature.

    >>> p = [[0.001, 0.002, 0.9], [0.3, 0.8, 0.5], [0.7, 0.2, 0.4], [0.6, 0.9, 0.1]]
    >>> permute_p_values(p, gamma=0.1, shift=0, alpha=0.25).rejected
    array([ True,  True, False])
    """
    return _run(matrix(p, "p-values"), options | {"alpha": alpha}, features_of(p, 1))

"""Multiple hypothesis testing beyond Bonferroni and BH.

>>> import manytests as mt
>>> mt.adjust([0.0001, 0.004, 0.03, 0.2, 0.6, 0.9], "holm-sidak", k=2).rejections
3

A method's parameters are keyword arguments, named as `methods()` lists them, with underscores for
hyphens and `lambda_` for `lambda`.
"""

from ._adjust import adjust, compare, critical_values, methods, reject
from ._audit import audit
from ._bound import Bound, SetBound, bound
from ._discrete import DiscreteResult, discrete
from ._global import CombinedResult, GlobalResult, global_test
from ._native import VERSION as __version__
from ._pairwise import pairwise
from ._permute import PermutationResult, permute, permute_p_values, permute_statistics
from ._regress import regress
from ._results import Audit, DataWarning, Guarantee, GuaranteeWarning, Power, Result
from ._simulate import simulate
from ._simultaneous import simultaneous
from ._statsmodels import multipletests

__all__ = [
    "Audit",
    "Bound",
    "CombinedResult",
    "DataWarning",
    "DiscreteResult",
    "GlobalResult",
    "Guarantee",
    "GuaranteeWarning",
    "PermutationResult",
    "Power",
    "Result",
    "SetBound",
    "__version__",
    "adjust",
    "audit",
    "bound",
    "compare",
    "critical_values",
    "discrete",
    "global_test",
    "methods",
    "multipletests",
    "pairwise",
    "permute",
    "permute_p_values",
    "permute_statistics",
    "regress",
    "reject",
    "simulate",
    "simultaneous",
]

"""From fitted models, and from bare estimates, to what `simultaneous` reads."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._inputs import Floats, floats, is_a
from ._labels import names_of

# The names of the rows and columns, and the entries row by row.
Matrix = tuple[list[str], list[str], Floats]


@dataclass
class Fitted:
    """What the native code reads. `is_linear` says whether a t law would be exact."""

    names: list[str]
    values: Floats
    covariance: Matrix
    df: float | None = None
    is_linear: bool = True
    contrasts: Matrix | None = None


def _covariance(matrix: Any, names: list[str]) -> Matrix:
    entries = floats(matrix)
    if is_a(matrix, "pandas", "DataFrame") and not is_a(matrix.columns, "pandas", "RangeIndex"):
        return names_of(matrix.index), names_of(matrix.columns), entries.reshape(-1)
    if entries.shape != (len(names), len(names)):
        raise ValueError(f"the covariance has shape {entries.shape}, for {len(names)} estimates")
    return names, names, entries.reshape(-1)


def of_estimates(estimates: Any, covariance: Any) -> Fitted:
    if isinstance(estimates, Mapping):
        names, values = names_of(estimates), floats(list(estimates.values()))
    else:
        values = floats(estimates)
        is_named = is_a(estimates, "pandas", "Series")
        labels = estimates.index if is_named else getattr(covariance, "columns", range(values.size))
        names = names_of(labels)
    if values.ndim != 1:
        raise ValueError(f"the estimates must be a vector, but have shape {values.shape}")
    return Fitted(names, values, _covariance(covariance, names))


def _aliased(design: Floats) -> Any:
    """Which coefficients the data cannot determine. statsmodels gives them values all the same."""
    triangle = np.linalg.qr(design / np.maximum(np.linalg.norm(design, axis=0), 1e-300), mode="r")
    _, lengths, directions = np.linalg.svd(triangle)
    return np.linalg.norm(directions[np.sum(lengths > 1e-10 * lengths[0]) :], axis=0) > 1e-6


def _of_statsmodels(result: Any) -> Fitted:
    # A mixed model's other parameters are variances.
    estimates, covariance = getattr(result, "fe_params", result.params), result.cov_params()
    if not is_a(estimates, "pandas", "Series") and np.ndim(estimates) == 1:
        count = len(estimates)
        estimates = dict(zip(result.model.exog_names[:count], estimates, strict=True))
        covariance = np.asarray(covariance)[:count, :count]
    found, design = of_estimates(estimates, covariance), getattr(result.model, "exog", [])
    if np.ndim(design) == 2 and np.shape(design)[1] == len(found.values):
        found.values = np.where(_aliased(floats(design)), np.nan, found.values)
    if getattr(result, "use_t", False):
        found.df = float(getattr(result, "df_resid_inference", result.df_resid))
    is_least_squares = type(result.model).__name__ in ("OLS", "WLS", "GLS")
    found.is_linear = is_least_squares and result.cov_type == "nonrobust"
    if found.is_linear:
        found.df = float(result.df_resid)
    return found


def _of_pyfixest(fit: Any) -> Fitted:
    found = of_estimates(fit.coef(), fit._vcov)
    dropped = names_of(fit._collin_vars or [])
    found.names = found.names + dropped
    found.values = np.append(found.values, [np.nan] * len(dropped))
    is_least_squares = fit._method == "feols"
    found.df = float(fit._df_t) if is_least_squares else None
    found.is_linear = is_least_squares and fit._vcov_type == "iid" and not fit._is_iv
    return found


def of_model(model: Any, covariance: Any) -> Fitted:
    if hasattr(model, "cov_params") and hasattr(model, "model"):
        found = _of_statsmodels(model)
    elif type(model).__module__.startswith("pyfixest") and hasattr(model, "_vcov"):
        found = _of_pyfixest(model)
    elif covariance is None:
        raise TypeError("give one statsmodels or pyfixest result, or estimates and covariance=")
    else:
        return of_estimates(model, covariance)
    if covariance is not None:
        found.covariance, found.is_linear = _covariance(covariance, found.names), False
    return found


def contrast_matrix(contrasts: Any, names: list[str]) -> Matrix:
    if is_a(contrasts, "pandas", "DataFrame"):
        return names_of(contrasts.index), names_of(contrasts.columns), floats(contrasts).reshape(-1)
    rows = (
        contrasts if isinstance(contrasts, Mapping) else dict(enumerate(np.atleast_2d(contrasts)))
    )
    weights = []
    for name, row in rows.items():
        if not hasattr(row, "items") and len(row) != len(names):
            raise ValueError(f"contrast {name!r} has {len(row)} weights for {len(names)} estimates")
        pairs = row.items() if hasattr(row, "items") else zip(names, row, strict=True)
        weights.append({str(term): weight for term, weight in pairs})
    used = list(dict.fromkeys(term for row in weights for term in row))
    return names_of(rows), used, floats([row.get(term, 0) for row in weights for term in used])

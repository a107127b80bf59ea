"""Joint tests and intervals for a fitted model."""

import sys
from typing import Any

from . import _native
from ._models import contrast_matrix, of_model
from ._options import documented, with_lists
from ._report import PathLike
from ._tables import as_table


@documented("simultaneous")
def simultaneous(
    model: Any,
    covariance: Any = None,
    *,
    contrasts: Any = None,
    plot: PathLike | None = None,
    **options: Any,
) -> Any:
    """Tests a model's estimates jointly, with simultaneous intervals.

    `model` is a statsmodels or pyfixest result, whose degrees of freedom are used. Or it holds the
    estimates, as a Series, mapping or array, beside their `covariance`. Labels are matched by name.

    Each estimate is tested against 0, unless `pairs`, `reference` or `contrasts` says what to
    compare. `contrasts` is a matrix or a DataFrame with a row for each, or a mapping such as
    `{"b - a": {"b": 1, "a": -1}}`.

    The result is a DataFrame if pandas has been imported, and otherwise a dict of columns. Its
    `attrs` hold the `guarantee`, the `summary` and the `warnings`.
    `plot` is a path for an SVG chart.

    >>> covariance = [[1.0, 0.2, 0.0], [0.2, 1.0, 0.1], [0.0, 0.1, 2.0]]
    >>> found = simultaneous({"a": 1.0, "b": 2.0, "c": 9.0}, covariance, reference="a", df=20)
    >>> list(found["name"]), found["rejected"].tolist()
    (['b - a', 'c - a'], [False, True])
    """
    fitted = of_model(model, covariance)
    if contrasts is not None:
        fitted.contrasts = contrast_matrix(contrasts, fitted.names)
    found = _native.simultaneous(fitted, with_lists("simultaneous", options))
    return as_table(found, "pandas" if "pandas" in sys.modules else None, {"plot": plot})

"""Exact error rates and power."""

from dataclasses import fields
from typing import Any

from . import _native
from ._inputs import floats
from ._labels import with_arrays
from ._options import documented
from ._results import Audit, Power


@documented("audit")
def audit(
    method: Any,
    tests: float | None = None,
    *,
    alpha: float = 0.05,
    assume: str = "independent",
    control: str | None = None,
    direction: str | None = None,
    false_share: float | None = None,
    effect: float | None = None,
    power: float | None = None,
    **parameters: Any,
) -> Audit:
    """A procedure's exact error rate for every number of true nulls.

    `method` is a name, or critical values of your own with `direction` "up" or "down". `control`
    names another rate than the method's own, and `assume` is "independent" or "any". With
    `false_share`, and an `effect` or the `power` wanted, the result also has the exact `.power`.

    >>> round(audit("hochberg", 10, assume="any").worst_case / 0.05, 2)
    2.11
    >>> round(audit("bh", 100, false_share=0.1, power=0.8).power.average, 6)
    0.8
    """
    is_named = isinstance(method, str)
    parameters.update(method=method if is_named else None, tests=tests, direction=direction)
    parameters.update(alpha=alpha, assume=assume, control=control)
    parameters.update(false_share=false_share, effect=effect, power=power)
    # An audit is how one sees that a method fails, so it needs no permission here.
    parameters.setdefault("allow_invalid", True)
    own = None if is_named else floats(method).reshape(-1).tolist()
    found = _native.audit(own, with_arrays(parameters))
    names = ("effect", "power", "mean_rejections", "rejections_law")
    found["power"] = Power(*(found[name] for name in names)) if "power" in found else None
    return Audit(**{field.name: found[field.name] for field in fields(Audit)})

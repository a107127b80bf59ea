"""Exact error rates and power."""

import json
from typing import Any

import numpy as np

from . import _native
from ._adjust import methods
from ._inputs import floats, given, key, whole
from ._results import Audit, Power

_RATE_PARAMETER = {"k-fwer": "k", "k-fdr": "k", "fdp": "gamma"}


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
    parameters = {name: value for name, value in parameters.items() if value is not None}
    sides = given({"sides": parameters.get("sides")})
    if false_share is not None and "rho" not in parameters:
        parameters.pop("sides", None)
    rate: tuple[str | None, _native.Given] | None
    if isinstance(method, str):
        if tests is None or direction is not None:
            raise ValueError("a named method needs tests, and takes no direction")
        rate = None if control is None else (control, given(parameters))
        name, of_rate = key(method.lower()), _RATE_PARAMETER.get(key(control or ""), "")
        for entry in methods():
            if name in (entry["name"], *entry["aliases"]) and of_rate not in entry["parameters"]:
                parameters.pop(of_rate, None)
        procedure = _native.Procedure(method, None, None, given(parameters))
    else:
        if direction not in ("up", "down") or not set(parameters) <= {"k", "gamma"}:
            raise ValueError(
                "your own critical values need direction 'up' or 'down', and take only k or gamma"
            )
        constants = floats(method).reshape(-1).tolist()
        procedure, rate = (
            _native.Procedure.own(constants, direction == "up"),
            (control, given(parameters)),
        )
        tests = len(constants) if tests is None else tests

    count, goals = whole("tests", tests), [goal for goal in (effect, power) if goal is not None]
    if len(goals) != (false_share is not None) or (goals and assume != "independent"):
        raise ValueError("exact power needs independence, false_share, and one of effect and power")
    found, exact_power = json.loads(procedure.audit(count, alpha, assume, rate)), None
    if false_share is not None:
        law = json.loads(
            procedure.power(sides, count, alpha, false_share, goals[0], power is not None)
        )
        exact_power = Power(**law | {"rejections_law": np.array(law["rejections_law"])})
    return Audit(**found | {"by_true_nulls": np.array(found["by_true_nulls"])}, power=exact_power)

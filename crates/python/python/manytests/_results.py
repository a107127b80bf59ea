"""What the functions return. All of it pickles, with the inputs that a report needs."""

import sys
import warnings
from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._inputs import floats
from ._report import PathLike, first_rows, for_notebook, page_for, save

Record = TypeVar("Record")


class GuaranteeWarning(UserWarning):
    """The result may not carry the guarantee that its level suggests."""


class DataWarning(UserWarning):
    """Something about the data or the design deserves a look."""


@dataclass(frozen=True)
class Guarantee:
    """The error rate bounded, the level, the dependence assumed and the standing of that claim.

    `scope` is "all", or "each-family" if it holds for each of several `families` alone.
    """

    rate: str
    k: int
    gamma: float | None
    alpha: float
    dependence: str
    standing: str
    statement: str = field(repr=False)
    warning: str | None = field(repr=False)
    scope: str = "all"
    families: int = 1

    def __str__(self) -> str:
        return self.statement


_RAISED = {"guarantee": GuaranteeWarning, "data": DataWarning}


def told(notes: list[tuple[str, str]], depth: int) -> dict[str, Any]:
    """Raises a job's warnings at the caller `depth` frames up. Returns the fields of its notes."""
    summary: tuple[str, ...] = ()
    others: tuple[str, ...] = ()
    for tone, text in notes:
        if tone == "sentence":
            summary += (text,)
            continue
        others += (text,)
        if tone in _RAISED:
            warnings.warn(text, _RAISED[tone], stacklevel=depth + 2)
    return {"summary": summary, "warnings": others}


def filled(kind: type[Record], fields: dict[str, Any]) -> Record:
    """A frozen dataclass with these fields. Its own constructor takes longer than a small job."""
    record = object.__new__(kind)
    object.__setattr__(record, "__dict__", fields)
    return record


def remembering(result: Record, job: str, arguments: tuple[Any, ...]) -> Record:
    """Lets a `Result` write its report."""
    object.__setattr__(result, "_call", (job, arguments))
    return result


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Decisions and adjusted p-values, each in the shape and container of the input.

    `adjusted` is NaN where the p-value is missing, and None for a method whose constants exist for
    one alpha only. `neg_log10_adjusted` is set for -log10 input. `could_change` tells whether the
    p-values left out under `total` could add rejections. With `axis` or `by`, `tests` and
    `rejections` are sums over the families, and `true_nulls_estimate` and `kappa` have a value for
    each. With `by`, `groups` holds the columns of a table with a row for each family. `summary` and
    `warnings` are the sentences that the command prints. `weight` holds the weights learnt from a
    covariate. `pi0` is the share of true nulls behind q-values or `local_fdr`, for each family.
    `print` shows the summary and the warnings.
    """

    method: str
    guarantee: Guarantee
    tests: int
    rejections: int
    rejected: Any
    adjusted: Any
    neg_log10_adjusted: Any = None
    true_nulls_estimate: Any = None
    kappa: Any = None
    could_change: bool = False
    groups: dict[str, Any] | None = None
    summary: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    weight: Any = None
    local_fdr: Any = None
    pi0: Any = None

    # The native function and the arguments that made it, which `report` runs again.
    _call: ClassVar[tuple[str, tuple[Any, ...]] | None] = None

    @property
    def alpha(self) -> float:
        return self.guarantee.alpha

    def to_dict(self) -> dict[str, Any]:
        """The columns of a table, as `pandas.DataFrame` takes them."""
        columns = {
            "p_adjusted": self.adjusted,
            "neg_log10_p_adjusted": self.neg_log10_adjusted,
            "rejected": self.rejected,
            "weight": self.weight,
            "local_fdr": self.local_fdr,
        }
        return {name: column for name, column in columns.items() if column is not None}

    def report(self, path: PathLike, *, effect: Any = None, names: Any = None) -> None:
        """Writes a self-contained web page: the answer, diagnostics, and cut-offs to explore.

        `effect` has a signed effect for each test, for a volcano plot. `names` has a name for each,
        by default the labels of a Series. The job is run again, so its inputs must be unchanged.
        """
        if self._call is None:
            raise ValueError("this result no longer has its inputs: run the job again to report it")
        job, arguments = self._call
        found = getattr(_native, job)(*arguments, page_for(self.rejected, effect, names))
        name = "rejected" if self.adjusted is None else "p_adjusted"
        held = np.asarray(self.rejected) if self.adjusted is None else floats(self.adjusted)
        if not np.array_equal(found[name], held.reshape(-1), equal_nan=True):
            raise ValueError("the inputs or the result have changed since the job was run")
        save(path, found["html"])

    def _repr_html_(self) -> str:
        rows = first_rows(self.to_dict())
        return for_notebook(self.summary, self.warnings, rows, "The smallest adjusted p-values")

    def __repr__(self) -> str:
        account = f"{self.method} rejects {self.rejections} of {self.tests}; {self.guarantee}"
        return f"<{' '.join([*self.summary[:1], account])}>"

    def __str__(self) -> str:
        lines = [*self.summary, *(f"Warning: {text}." for text in self.warnings)]
        return "\n".join(lines) or repr(self)


@dataclass(frozen=True, eq=False)
class Power:
    """Exact average power, and the chances of 0, 1, ... rejections."""

    effect: float
    average: float
    mean_rejections: float
    rejections_law: NDArray[np.float64] = field(repr=False)


@dataclass(frozen=True, eq=False, repr=False)
class Audit:
    """An exact error rate for 1, 2, ... true nulls. `scope` says how much its worst case proves."""

    method: str
    tests: int
    alpha: float
    rate: str
    k: int
    gamma: float | None
    assume: str
    scope: str
    kappa: float | None
    worst_case: float
    worst_true_nulls: int
    unused_alpha: float
    within_alpha: bool
    statement: str
    by_true_nulls: NDArray[np.float64]
    power: Power | None

    def to_dict(self) -> dict[str, Any]:
        """The columns of a table, as `pandas.DataFrame` takes them."""
        return {"true_nulls": np.arange(1, self.tests + 1), "error_rate": self.by_true_nulls}

    def __repr__(self) -> str:
        return f"<{self.method} with {self.tests} tests: {self.statement}>"


def __getattr__(name: str) -> Any:
    """Finds the classes that older pickles place in this module."""
    if name not in ("GlobalResult", "PermutationResult"):
        raise AttributeError(name)
    return getattr(sys.modules["manytests"], name)

"""Bounds on the false discoveries in any set."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._design import designed, features_of, has_design, matrix
from ._inputs import floats, is_a, whole
from ._labels import Coded, beside, coded, factor, filled_mask, is_mask, names_of
from ._options import documented
from ._permute import feature_columns, modelling
from ._report import PathLike, for_notebook, page_for, save
from ._results import Guarantee, told


@dataclass(frozen=True)
class SetBound:
    """What a bound says of one set. It prints as a sentence. `rows` are the set's positions."""

    name: str
    size: int
    false_at_most: int
    true_at_least: int
    fdp_at_most: float
    statement: str = field(repr=False)
    rows: NDArray[np.uintp] = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self.statement


class Bound:
    """Answers any number of questions under one guarantee. `bound` makes it.

    After permutation it has each feature's `statistics`, `effects` and `p_values`, to choose by.
    `samples`, `size_factors` and `prepared` are as in a `PermutationResult`.
    """

    def __init__(self, recipe: tuple[Any, ...], template: Any) -> None:
        self._recipe, self._template = recipe, template
        native = self._bounds
        found = native.of_rows([])
        self.guarantee = Guarantee(**found["guarantee"])
        self.tests: int = found["tests"]
        features = native.features()
        columns, how = feature_columns(features, template), modelling(found | features, template)
        self.resample, self.statistic_name = how["resample"], how["statistic_name"]
        self.samples, self.size_factors = how["samples"], how["size_factors"]
        self.prepared = how["prepared"]
        self.statistics, self.effects = columns["statistics"], columns["effects"]
        self.p_values = columns["p_values"]
        notes = told(native.notes(), depth=2)
        self.summary, self.warnings = notes["summary"], notes["warnings"]

    @cached_property
    def _bounds(self) -> _native.Bounds:
        maker, *arguments = self._recipe
        made: _native.Bounds = getattr(_native.Bounds, maker)(*arguments)
        return made

    def __getstate__(self) -> dict[str, Any]:
        """A pickle or a copy holds the inputs, and makes the same bound again when asked."""
        return {name: value for name, value in vars(self).items() if name != "_bounds"}

    @cached_property
    def _labels(self) -> Any:
        return self._template.index if is_a(self._template, "pandas", "Series") else None

    def _rows(self, selection: Any) -> NDArray[np.uintp]:
        if isinstance(selection, set | frozenset):
            selection = list(selection)
        if is_mask(selection):
            mask = filled_mask(beside(self._template, selection, "the selection"))
            return np.flatnonzero(mask).astype(np.uintp)
        array = np.asarray(selection)
        if array.ndim != 1:
            raise ValueError("a selection is a mask, or a list of positions or labels")
        if self._labels is not None:
            rows = self._labels.get_indexer_for(selection)
            if (rows < 0).any():
                absent = next(label for label in selection if label not in self._labels)
                raise ValueError(f"{absent!r} is not among the labels; sets() skips such names")
            return np.asarray(rows, np.uintp)
        if array.size and (array.dtype.kind not in "iu" or array.min() < 0):
            raise ValueError("the tests have no labels, so a set is a mask or positions from 0")
        return array.astype(np.uintp)

    def _one(self, name: str, rows: NDArray[Any]) -> SetBound:
        rows = rows.astype(np.uintp, copy=False)
        found = self._bounds.of_rows([(name, rows)])
        statement = next(text for tone, text in found["notes"] if tone == "sentence")
        return SetBound(**found["sets"][0], statement=statement, rows=rows)

    def of(self, selection: Any) -> SetBound:
        """The bound for a boolean mask, or a list of labels (for a Series) or else of positions."""
        return self._one("selection", self._rows(selection))

    __call__ = of

    def top(self, length: float) -> SetBound:
        """The bound for this many of the smallest p-values."""
        rows = self._bounds.top(whole("length", length))
        return self._one(f"top {len(rows)}", rows)

    def longest_list(self, gamma: float) -> SetBound:
        """The longest list of smallest p-values of which at most a share `gamma` is false."""
        return self._one("longest list", self._bounds.longest_list(float(str(gamma))))

    def curve(self) -> NDArray[np.intp]:
        """The fewest true discoveries among the 1, 2, 3... smallest p-values."""
        return self._bounds.curve()

    def by(self, labels: Any) -> list[dict[str, Any]]:
        """A row for each set of tests that share a label."""
        codes, levels = factor(beside(self._template, labels, "by"), "by")
        rows = self._bounds.by((codes, names_of(levels)))["sets"]
        return [row | {"name": level} for row, level in zip(rows, levels, strict=True)]

    def sets(
        self, sets: Mapping[Any, Any] | None = None, names: Any = None
    ) -> list[dict[str, Any]]:
        """A row for each of `sets`, which maps a name to members; by default, a few top lists.

        Members are found among `names`, one for each test, or else the labels of a Series, and
        `not_found` counts the others. With neither, they are positions. A set may always be a
        mask, in which a missing value is False.
        """
        if sets is None:
            return list(self._bounds.usual()["sets"])
        has_names = names is not None or self._labels is not None
        listed = {name: it for name, it in sets.items() if has_names and not is_mask(it)}
        placed = {name: it for name, it in sets.items() if name not in listed}
        found = self._bounds.of_rows([(str(name), self._rows(placed[name])) for name in placed])
        rows = dict(zip(placed, found["sets"], strict=True))
        if listed:
            rows.update(zip(listed, self._named_sets(listed, names), strict=True))
        return [rows[name] | {"name": name} for name in sets]

    def _named_sets(self, sets: Mapping[Any, Any], names: Any) -> list[dict[str, Any]]:
        if any(isinstance(members, str) for members in sets.values()):
            raise TypeError("each set must be a collection of names, not one string")
        listed = [(str(name), list(members)) for name, members in sets.items()]
        is_numbered = names is None and is_a(self._labels, "pandas", "RangeIndex")
        if is_numbered and any(isinstance(it, str) for _, members in listed for it in members):
            raise ValueError("the sets hold names, but the tests have only row numbers: give names")
        texts = [(name, names_of(members)) for name, members in listed]
        return list(self._bounds.of_names(self._names(names), texts)["sets"])

    def _names(self, names: Any) -> Coded:
        names = self._labels if names is None else beside(self._template, names, "names")
        return coded(names_of(np.ravel(np.asarray(names, dtype=object))), "names")

    def report(self, path: PathLike, *, effect: Any = None, names: Any = None) -> None:
        """Writes a self-contained web page to explore the bound in, as `Result.report` does."""
        data = self._recipe[1] if self._recipe[0] == "of_data" else None
        save(path, self._bounds.html(page_for(self._template, effect, names), data))

    def _repr_html_(self) -> str:
        sets = self.sets()
        columns = {name: [row[name] for row in sets] for name in sets[0]}
        return for_notebook(self.summary, self.warnings, columns, "The smallest p-values")

    def __repr__(self) -> str:
        return f"<bound for any set of {self.tests} tests; {self.guarantee}>"


@documented("bound", "gamma")
def bound(
    p: Any,
    assume: str | None = None,
    *,
    alpha: float = 0.05,
    total: float | None = None,
    neg_log10: bool = False,
    permuted_p_values: bool = False,
    **design: Any,
) -> Bound:
    """Bounds the false discoveries in all sets at once, so a set may be chosen after looking.

    `p` holds p-values, under the dependence that `assume` names: any, positive or independent.
    Given a design, as `permute` takes it, `p` is a data matrix, and the bound is calibrated by
    permutation. With `permuted_p_values` it has a row for each relabelling, the observed one first.

    >>> found = bound([0.0001, 0.004, 0.015, 0.02, 0.6, 0.9], assume="positive")
    >>> print(found.of([0, 1, 2, 3]))
    With 95% confidence, at least 3 of these 4 are true discoveries.
    >>> found.longest_list(0.25).size
    4
    """
    if "gamma" in design:
        raise TypeError("a bound holds for every gamma at once: ask its longest_list(gamma)")
    terms = has_design(p, design)
    design = {name: it for name, it in design.items() if it is not None and it is not False}
    design.update(assume=assume, alpha=alpha, total=total)
    if not (terms or permuted_p_values):
        values = floats(p)
        recipe = "of_p_values", values.flatten(), design, bool(neg_log10)
        is_labelled = is_a(p, "pandas", "Series") or is_a(p, "pandas", "DataFrame")
        return Bound(recipe, p if is_labelled else np.broadcast_to(0, values.shape))
    if neg_log10 or (terms and permuted_p_values):
        raise ValueError("a design, permuted_p_values and neg_log10 do not go together")
    axis = int(bool(permuted_p_values))
    if permuted_p_values:
        data, template = matrix(p, "p-values"), features_of(p, axis)
    else:
        data, template = designed(p, design)
    blank = np.broadcast_to(0, data.values.shape[axis])
    return Bound(("of_data", copy.deepcopy(data), design), blank if template is None else template)

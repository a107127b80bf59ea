"""Comparisons of group means."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _native
from ._design import long_column
from ._inputs import Floats, floats, is_a
from ._labels import Coded, _is_missing, in_order_of, is_pandas
from ._options import documented, with_lists
from ._results import told


def _is_frame(value: object) -> bool:
    return is_a(value, "pandas", "DataFrame") or is_a(value, "polars", "DataFrame")


def _by_text(labels: Iterable[Any]) -> dict[str, Any]:
    """Each label under a text of its own, which is not empty."""
    labels = list(labels)
    for spell in str, repr:
        names = {spell(label): label for label in labels}
        if len(names) == len(labels) and "" not in names:
            return names
    raise ValueError("two groups or columns have the same name")


def _coded(cells: list[Any]) -> tuple[Coded, dict[str, Any]]:
    """Codes in order of appearance. A missing label has the empty name."""
    names = _by_text(cell for cell in dict.fromkeys(cells) if not _is_missing(cell) and cell != "")
    code_of = {label: code for code, label in enumerate(names.values())}
    codes = np.fromiter((code_of.get(cell, len(names)) for cell in cells), np.uint32, len(cells))
    return (codes, [*names, ""]), names


def _observations(name: str, values: Any) -> Floats:
    if _is_frame(values) and values.shape[1] != 1:
        raise TypeError(
            f"{name!r} is a table of {values.shape[1]} columns, not one of observations; "
            "select its column, or pass the whole table with group= and value="
        )
    try:
        return floats(values).reshape(-1)
    except TypeError as error:
        raise TypeError(f"in {name!r}: {error}") from None


class _Table:
    """Columns by name. If they share rows, any pandas Series are matched by their index."""

    def __init__(self, data: Any, has_rows: bool) -> None:
        self.data, self.has_rows, self.index = data, has_rows, None
        self.names = list(data.columns if _is_frame(data) else data)

    def column(self, name: Any) -> Any:
        if name not in self.names:
            raise ValueError(f"there is no column {name!r}; the columns are {self.names[:40]}")
        values = self.data[name]
        if self.has_rows and self.index is None and is_pandas(values):
            self.index = values.index
        return in_order_of(self.index, values, f"column {name!r}")

    def labels(self, name: Any) -> list[Any]:
        values = self.column(name)
        if _is_frame(values):
            raise ValueError(f"several columns are named {name!r}")
        return list(values.tolist() if hasattr(values, "tolist") else values)

    def combinations(self, names: list[Any]) -> list[Any]:
        rows = zip(*map(self.labels, names), strict=True)
        return [None if any(map(_is_missing, row)) else row for row in rows]


@documented("pairwise")
def pairwise(
    groups: Any,
    method: str | None = None,
    *,
    reference: Any = None,
    alpha: float = 0.05,
    allow_invalid: bool = False,
    group: Any = None,
    value: Any = None,
    by: Any = None,
    wide: bool = False,
    welch: bool = False,
    **parameters: Any,
) -> list[dict[str, Any]]:
    """T tests between all `groups`, or against `reference`: a row for each pair.

    `groups` maps each group's name to its observations. Or it is a pandas or Polars DataFrame, with
    labels in the column `group` and observations in `value`; or, with `wide=True`, with a column
    for each group, of which `value` may list some. A list for `value` beside `group`, or a column
    or list of columns for `by`, makes several experiments, each a family of its own.

    The default method is hunter, two-moment with `k`, or holm with `welch`, which lets the
    variances differ. The rows of tukey, games-howell, dunnett-single-step, max-t, bonferroni and
    sidak have simultaneous `lower` and `upper` limits. The comparisons are dependent, so read each
    row's guarantee. `block` and `covariates` name columns to allow for. With `letters=True`, each
    row has `group_letters` and `baseline_letters`.

    >>> rows = pairwise({"a": [4.1, 3.9, 4.3], "b": [4.2, 4.0, 4.4], "c": [6.0, 6.3, 5.8]})
    >>> [(row["group"], row["baseline"], row["rejected"]) for row in rows]
    [('b', 'a', False), ('c', 'a', True), ('c', 'b', True)]
    """
    if not (isinstance(groups, Mapping) or _is_frame(groups)):
        raise TypeError("groups must map each group's name to its observations, or be a DataFrame")
    is_wide = wide or (group is None and not _is_frame(groups))
    if (is_wide and group is not None) or not (
        is_wide or (group is not None and value is not None)
    ):
        raise TypeError(
            "a table needs group= and value=, or else wide=True if each column is a group"
        )
    table = _Table(groups, has_rows=by is not None or not is_wide)
    splitters = by if isinstance(by, list) else [by]
    is_whole_table = wide and value is None
    if value is None:
        value = [name for name in table.names if by is None or name not in splitters]
    values = _by_text(value if isinstance(value, list) else [value])
    if not is_wide and any(name == group or name in splitters for name in values.values()):
        raise ValueError("a column cannot hold both labels and observations")
    columns = [(text, _observations(text, table.column(name))) for text, name in values.items()]
    labels, names = (None, values) if is_wide else _coded(table.labels(group))
    split: Coded | None = None
    places: dict[str, Any] = {}
    if by is not None:
        split, places = _coded(table.combinations(by) if isinstance(by, list) else table.labels(by))
    if reference is not None:
        texts = (text for text, name in names.items() if name == reference)
        reference = next(texts, repr(reference))
    parameters.update(method=method, reference=reference, alpha=alpha)
    parameters.update(welch=welch, allow_invalid=allow_invalid)
    block, covariates = parameters.get("block"), parameters.get("covariates")
    named = [*covariates] if isinstance(covariates, list | tuple) else [covariates]
    named = [name for name in (block, *named) if name is not None]
    nuisance = [long_column(name, table.column(name)) for name in named if not is_wide]
    with_lists("pairwise", parameters)
    found = _native.pairwise(columns, labels, split, is_whole_table, nuisance, parameters)
    told(found["notes"], depth=1)
    originals = {"group": names, "baseline": names, "by": places, "value": values}
    return [
        row
        | {key: known[row[key]] for key, known in originals.items() if key in row}
        | {"df": float(row["df"]), "guarantee": found["guarantee"]["statement"]}
        for row in found["comparisons"]
    ]

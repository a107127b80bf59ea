"""Many regressions, corrected together."""

from collections.abc import Sequence
from typing import Any

from . import _native
from ._design import columns_of, long_column
from ._inputs import is_a
from ._labels import in_order_of, is_pandas, names_of
from ._options import documented, with_lists
from ._report import PathLike
from ._tables import as_table


@documented("regress")
def regress(
    data: Any,
    outcomes: str | Sequence[str],
    treatment: str | Sequence[str],
    *,
    plot: PathLike | None = None,
    report: PathLike | None = None,
    **options: Any,
) -> Any:
    """Regresses each outcome on the treatments, and tests them all as one family (Romano-Wolf).

    `data` is a pandas or Polars DataFrame, or a mapping of columns, and the other arguments name
    its columns. The result is of the same kind, with a row for each outcome, term and subgroup.
    `p_value` is the usual one, `p_resampled` is the wild bootstrap's, and `p_adjusted` allows for
    all the tests. Its `attrs` hold the `guarantee`, the `summary` and the `warnings`. `plot` and
    `report` are paths for an SVG chart and a web page.

    >>> treated = [row % 2 for row in range(60)]
    >>> data = {"treated": treated, "height": [row % 5 for row in range(60)]}
    >>> data["score"] = [row % 7 + 5 * treated[row] for row in range(60)]
    >>> regress(data, ["score", "height"], "treated")["rejected"].tolist()
    [True, False]
    """
    with_lists("regress", options := options | {"outcomes": outcomes, "treatment": treatment})
    if isinstance(options.get("reference"), bool):
        options["reference"] = int(options["reference"])
    columns = columns_of(data)
    needed = _native.regress_columns(names_of(name for name, _ in columns), options)
    columns = [columns[place] for place in needed]
    index = next((values.index for _, values in columns if is_pandas(values)), None)
    frame = [long_column(name, in_order_of(index, it, f"column {name!r}")) for name, it in columns]
    found = _native.regress(frame, options, plot is not None, report is not None)
    if options.get("subgroups") is None:
        del found["table"]["subgroup"]
    package = next((it for it in ("pandas", "polars") if is_a(data, it, "DataFrame")), None)
    return as_table(found, package, {"plot": plot, "report": report})

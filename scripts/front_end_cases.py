"""Writes the study that the command, Python and R must agree on, with naive answers."""

import csv
import itertools
import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Floats = NDArray[np.float64]
FOLDER = Path(__file__).parents[1] / "crates/cli/tests/front_ends"

# The data has paths, other cases and a composed accent, and the sheet has none of those.
NAMES = ["s1", "s2", "s3", "s4", "s5", "s6", "s7", "s8", "s9", "s10", "rene\u0301", "pool"]
HEADINGS = ["/data/s1.bam", "S2", *NAMES[2:10], "ren\u00e9", "pool"]
SHEET: dict[str, list[Any]] = {
    "arm": [*["control"] * 4, *["Treated"] * 4, "other", "other", "other", "QC"],
    "dose": [2, 2, 2, 2, 10, 10, 10, 10, 5, 5, 5, 0],
    "age": [31, 45, 52, 38, 60, 29, 41, 57, 33, 48, 36, 0],
    "pair": [*"abcdabcdeeef"],
    "mouse": [*"mmnoppqrstuv"],
}


def max_t(rows: list[Floats]) -> list[float]:
    """Westfall and Young's step-down, by its definition. The first row is the observed one."""
    every = np.abs(np.array(rows))
    adjusted, most = np.zeros(every.shape[1]), 0.0
    order = np.argsort(-every[0])
    for rank, feature in enumerate(order):
        reached = every[:, order[rank:]].max(axis=1) >= every[0, feature] * (1 - 1e-9)
        adjusted[feature] = most = max(most, reached.mean())
    return list(adjusted)


def two_groups(first: Floats, second: Floats) -> dict[str, Any]:
    both, rows = np.hstack([second, first]), []
    for chosen in itertools.combinations(range(both.shape[1]), second.shape[1]):
        rest = np.delete(both, chosen, axis=1)
        rows.append(stats.ttest_ind(both[:, chosen], rest, axis=1, equal_var=False).statistic)
    effect = second.mean(axis=1) - first.mean(axis=1)
    return {"statistic": list(rows[0]), "effect": list(effect), "p_adjusted": max_t(rows)}


def one_sample(values: Floats) -> dict[str, Any]:
    signs = itertools.product([1, -1], repeat=values.shape[1])
    rows = [stats.ttest_1samp(values * each, 0, axis=1).statistic for each in signs]
    effect = values.mean(axis=1)
    return {"statistic": list(rows[0]), "effect": list(effect), "p_adjusted": max_t(rows)}


def slope(values: Floats, trait: Floats) -> dict[str, Any]:
    def fit(order: Any) -> Floats:
        r = np.corrcoef(trait[list(order)], values)[0, 1:]
        return np.asarray(r * np.sqrt((len(trait) - 2) / (1 - r**2)))

    rows = [fit(order) for order in itertools.permutations(range(len(trait)))]
    effect = np.polyfit(trait, values.T, 1)[0]
    return {"statistic": list(rows[0]), "effect": list(effect), "p_adjusted": max_t(rows)}


def main() -> None:
    x = np.random.default_rng(1).normal(size=(6, 12)).round(2)
    x[:2, 4:8] += 4
    control, treated = x[:, :4], x[:, 4:8]
    by_mouse = [np.c_[part[:, :2].mean(axis=1), part[:, 2:]] for part in (control, treated)]
    levels = {"group": "arm", "levels": ["control", "Treated"]}
    cases = [
        (levels, two_groups(control, treated)),
        ({"group": "dose", "levels": [10, 2]}, two_groups(treated, control)),
        (
            {"group": "dose", "where": "arm != QC and dose != 5", "reference": 2},
            two_groups(control, treated),
        ),
        (levels | {"block": "pair"}, one_sample(treated - control)),
        (levels | {"cluster": "mouse"}, two_groups(*by_mouse)),
        (levels | {"where": "sample != s3"}, two_groups(control[:, [0, 1, 3]], treated)),
        ({"one_sample": True, "where": "arm = Treated"}, one_sample(treated)),
        (
            {"trait": "age", "where": "age >= 41"},
            slope(x[:, [1, 2, 4, 6, 7, 9]], np.array([45.0, 52, 60, 41, 57, 48])),
        ),
    ]
    listed = [{"options": options, **answer} for options, answer in cases]
    (FOLDER / "cases.json").write_text(json.dumps(listed) + "\n")
    tables = {
        "matrix.csv": [["gene", *HEADINGS], *([f"g{at}", *row] for at, row in enumerate(x))],
        "sheet.csv": [["name", *SHEET], *[*zip(NAMES, *SHEET.values(), strict=True)][::-1]],
    }
    for name, rows in tables.items():
        with (FOLDER / name).open("w", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main()

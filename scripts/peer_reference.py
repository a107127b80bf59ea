"""Writes the procedures' peers.json. Needs statsmodels, and R with mutoss and multtest."""

import json
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats
from statsmodels.stats.multitest import multipletests

STATSMODELS = {
    "bonferroni": "bonferroni",
    "sidak": "sidak",
    "holm": "holm",
    "holm-sidak": "holm-sidak",
    "hochberg": "simes-hochberg",
    "hommel": "hommel",
    "bh": "fdr_bh",
    "by": "fdr_by",
    "bky": "fdr_tsbky",
    "two-stage-bh": "fdr_tsbh",
    "gbs": "fdr_gbs",
}
R_ADJUSTED = {
    "bonferroni": 'p.adjust(p, "bonferroni")',
    "holm": 'p.adjust(p, "holm")',
    "hochberg": 'p.adjust(p, "hochberg")',
    "hommel": 'p.adjust(p, "hommel")',
    "bh": 'p.adjust(p, "BH")',
    "by": 'p.adjust(p, "BY")',
    "benjamini-liu": "mutoss::BL(p, 0.05, silent=TRUE)$adjPValues",
    "holm-sidak": "mutoss::SidakSD(p, 0.05, silent=TRUE)$adjPValues",
}
R_REJECTED = {
    "rom": "mutoss::rom(p, 0.05, silent=TRUE)$rejected",
    "gbs": "mutoss::multiple.down(p, 0.05)$rejected",
}


def vector(values: NDArray[Any]) -> str:
    return "c(" + ",".join(repr(float(x)) for x in values.ravel()).replace("nan", "NA") + ")"


def run_r(setup: str, expressions: list[str]) -> list[list[float]]:
    lines = [f'cat("\\n@", sprintf("%.17g", as.numeric({e})), "\\n")' for e in expressions]
    script = "\n".join([setup.replace(",", ",\n"), *lines])
    done = subprocess.run(
        ["Rscript", "-"], input=script, text=True, capture_output=True, check=True
    )
    rows = [line.split()[1:] for line in done.stdout.splitlines() if line.startswith("@")]
    return [[float(x) for x in row] for row in rows]


def adjustments(p: NDArray[np.float64]) -> dict[str, Any]:
    adjusted = [
        [name, "statsmodels", np.minimum(multipletests(p, 0.05, theirs)[1], 1).tolist()]
        for name, theirs in STATSMODELS.items()
    ]
    rows = run_r(f"p <- {vector(p)}", [*R_ADJUSTED.values(), *R_REJECTED.values()])
    adjusted += [[name, "R", row] for name, row in zip(R_ADJUSTED, rows, strict=False)]
    rejected = dict(zip(R_REJECTED, map(sum, rows[len(R_ADJUSTED) :]), strict=True))
    return {"p": p.tolist(), "adjusted": adjusted, "rejections": rejected}


def max_t(values: NDArray[np.float64], labels: list[int], side: str) -> dict[str, Any]:
    setup = (
        f"x <- matrix({vector(values)}, nrow={len(values)}, byrow=TRUE)\n"
        f'r <- multtest::mt.maxT(x, {vector(np.array(labels))}, side="{side}", B=0)\n'
        "r <- r[order(r$index),]"
    )
    t, raw, adjusted = run_r(setup, ["r$teststat", "r$rawp", "r$adjp"])
    cells = values.ravel().tolist()
    return {"values": cells, "labels": labels, "side": side, "t": t, "p": raw, "adjusted": adjusted}


def one_way(groups: list[NDArray[np.float64]]) -> dict[str, Any]:
    labels = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    setup = f"y <- {vector(np.concatenate(groups))}\ng <- {vector(labels)}"
    [p] = run_r(setup, ['na.omit(c(pairwise.t.test(y, g, p.adjust.method="none")$p.value))'])
    f_p = float(stats.f_oneway(*groups).pvalue)
    return {"groups": [group.tolist() for group in groups], "p": p, "f_p": f_p}


def main() -> None:
    rng = np.random.default_rng(2007)
    mixed = stats.norm.sf(rng.normal(size=60) + 3.0 * (np.arange(60) % 3 == 0))
    cases = [mixed, np.round(mixed[:40], 2).clip(0.001, 0.99), mixed[:30:3] / 20, rng.random(7)]
    values = np.round(rng.normal(size=(12, 10)), 3)
    values[:4, 5:] += np.array([[4.0], [2.5], [-3.0], [1.5]])
    result = {
        "adjustments": [adjustments(p) for p in cases],
        "max_t": [
            max_t(values, [0] * 5 + [1] * 5, "abs"),
            max_t(values, [0] * 4 + [1] * 6, "abs"),
            max_t(values, [0] * 6 + [1] * 4, "upper"),
        ],
        "one_way": one_way(
            [rng.normal(mean, 1, n) for mean, n in [(0, 5), (1, 7), (3, 4), (0, 6)]]
        ),
    }
    root = Path(__file__).resolve().parent.parent
    (root / "crates/procedures/tests/data/peers.json").write_text(json.dumps(result) + "\n")


if __name__ == "__main__":
    main()

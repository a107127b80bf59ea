"""Prints the table in docs/guides/weights.md: cross-weighting beside Bioconductor's IHW.

It needs the manytests package, SciPy, and R with IHW, and takes about four minutes.
"""

import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import manytests as mt
import numpy as np
from numpy.typing import NDArray
from scipy import stats

TESTS, ALPHA, SHARED_ROUNDS, OWN_ROUNDS = 20_000, 0.1, 12, 300
Floats = NDArray[np.float64]
# From a uniform covariate to the chance that a null is false, and the effect if it is.
Design = Callable[[Floats], tuple[Any, Any]]

DESIGNS: dict[str, Design] = {
    "effect grows with the covariate": lambda x: (0.15, 0.5 + 3 * x),
    "signals crowd at one end": lambda x: (0.005 + 0.6 * np.exp(-15 * x), 2.75),
    "signals in the middle": lambda x: (0.3 * np.exp(-(((x - 0.5) / 0.15) ** 2)), 2.5),
    "ten labels": lambda x: (0.02 + 0.3 * (np.floor(10 * x) % 4 == 1), 2.5),
    "the covariate is noise": lambda x: (0.1, 2.5),
    "no signal at all": lambda x: (0.0, 0.0),
}

IHW = """
given <- commandArgs(trailingOnly = TRUE)
values <- matrix(readBin(given[1], "double", file.size(given[1]) / 8), as.integer(given[2]))
labels <- given[4] == "True"
for (round in seq_len(ncol(values) / 2)) {
  x <- values[, 2 * round]
  found <- IHW::ihw(values[, 2 * round - 1], if (labels) factor(x) else x, as.numeric(given[3]),
                    covariate_type = if (labels) "nominal" else "ordinal")
  cat(as.integer(IHW::rejected_hypotheses(found)), "\\n", sep = "")
}
"""


def draw(name: str, seed: int) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    rng = np.random.default_rng([seed, list(DESIGNS).index(name)])
    x = rng.random(TESTS)
    share, effect = DESIGNS[name](x)
    is_false = rng.random(TESTS) < share
    p = 2 * stats.norm.sf(np.abs(rng.standard_normal(TESTS) + is_false * effect))
    return p, np.floor(10 * x) if "labels" in name else x, is_false


def by_ihw(name: str, folder: Path) -> list[NDArray[np.bool_]]:
    """IHW's decisions. A folder that already holds them spares the run."""
    kept, data = folder / f"{name}.txt", folder / "data.f64"
    if not kept.exists():
        np.array([draw(name, seed)[:2] for seed in range(SHARED_ROUNDS)]).tofile(data)
        command = ["Rscript", "-", str(data), str(TESTS), str(ALPHA), str("labels" in name)]
        kept.write_text(subprocess.check_output(command, input=IHW, text=True))
    return [np.array(list(line)) == "1" for line in kept.read_text().split()]


def with_error(values: Any, digits: int, sign: str = "") -> str:
    return f"{np.mean(values):{sign}.{digits}f} ± {stats.sem(values):.{digits}f}"


def row(name: str, folder: Path) -> str:
    theirs, found, proportions = by_ihw(name, folder), [], []
    for seed in range(OWN_ROUNDS):
        p, x, is_false = draw(name, seed)
        covariate = x.astype("U1") if "labels" in name else x
        ours = mt.reject(p, "bh", alpha=ALPHA, covariate=covariate)
        proportions.append((ours & ~is_false).sum() / max(ours.sum(), 1))
        if seed < SHARED_ROUNDS:
            found.append([mt.reject(p, "bh", alpha=ALPHA).sum(), theirs[seed].sum(), ours.sum()])
    counts = np.array(found)
    means = [f"{mean:.0f}" for mean in counts.mean(axis=0)]
    cells = [name, *means, with_error(counts[:, 2] - counts[:, 1], 1, "+")]
    return "| " + " | ".join([*cells, with_error(proportions, 3)]) + " |"


if __name__ == "__main__":
    warnings.simplefilter("ignore", mt.GuaranteeWarning)
    print("| design | `bh` | IHW | `--covariate` | gain over IHW | its FDR |")
    print("|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        for design in DESIGNS:
            print(row(design, Path(sys.argv[1] if sys.argv[1:] else scratch)), flush=True)

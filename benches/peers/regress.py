"""Times regress, and pyfixest's rwolf, from a data frame to adjusted p-values.

The arguments are the rows, the clusters (0 for none), the draws, and "alone" to leave pyfixest out.
It prints the seconds of each, and then the bytes by which regress raised the peak of memory.
"""

import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import manytests as mt
import numpy as np
import pandas as pd

CONTROLS, OUTCOMES = [f"x{at}" for at in range(5)], [f"y{at}" for at in range(20)]


def trial(rows: int, clusters: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    village = rng.integers(0, clusters, rows) if clusters else np.arange(rows)
    data = pd.DataFrame({"village": village, "treated": village % 2})
    shared = rng.normal(size=rows) + 0.3 * rng.normal(size=village.max() + 1)[village]
    for name in CONTROLS:
        data[name] = rng.normal(size=rows)
    for at, name in enumerate(OUTCOMES):
        data[name] = shared + rng.normal(size=rows) + 0.2 * data.x0 + 0.01 * at * data.treated
    return data


def timed(run: Callable[[], Any], rounds: int) -> tuple[float, Any]:
    times = []
    for _ in range(rounds):
        start, answer = time.perf_counter(), run()
        times.append(time.perf_counter() - start)
    return float(np.median(times)), answer


def peak_bytes() -> int:
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


def rwolf(data: pd.DataFrame, is_clustered: bool, draws: int) -> Any:
    import pyfixest as pf

    formula = f"{' + '.join(OUTCOMES)} ~ treated + {' + '.join(CONTROLS)}"
    fits = pf.feols(formula, data, vcov={"CRV1": "village"} if is_clustered else "HC1")
    return pf.rwolf(fits.to_list(), "treated", reps=draws, seed=1)


def main(rows: int, clusters: int, draws: int, is_alone: bool) -> None:
    data = trial(rows, clusters)
    options = {"covariates": CONTROLS, "cluster": "village" if clusters else None, "draws": draws}
    Path("/proc/self/clear_refs").write_text("5")
    before = peak_bytes()
    own, ours = timed(lambda: mt.regress(data, "y*", "treated", **options), 1 if is_alone else 9)
    grown = peak_bytes() - before
    other = 0.0
    if not is_alone:
        warnings.simplefilter("ignore")
        # The first of the rounds compiles pyfixest's kernels, and the median leaves it out.
        other, theirs = timed(lambda: rwolf(data, clusters > 0, draws), 3)
        np.testing.assert_allclose(ours.estimate, theirs.loc["Estimate"], 1e-9)
        np.testing.assert_allclose(ours.standard_error, theirs.loc["Std. Error"], 1e-9)
        np.testing.assert_allclose(ours.p_adjusted, theirs.loc["RW Pr(>|t|)"], 0, 3 / draws**0.5)
    print(own, other, grown)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), "alone" in sys.argv)

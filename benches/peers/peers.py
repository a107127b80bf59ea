"""Runs one job in the working directory. Prints its seconds, and writes answer.f64."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import polars as pl
from scipy import special, stats
from statsmodels.stats.multitest import multipletests


def simulate_holm(replications: int = 1_000_000, batch: int = 2_000) -> list[float]:
    """The power and FWER, from sorted statistics and cut-offs, with no CDF."""
    rng = np.random.default_rng(1)
    cutoffs, means = stats.norm.isf(0.025 / np.arange(100, 0, -1)), 3.0 * (np.arange(100) < 10)
    correct = errors = 0
    for _ in range(replications // batch):
        z = rng.standard_normal((batch, 101))
        scores = np.abs((z[:, 1:] + z[:, :1]) * 0.5**0.5 + means)
        passes = np.sort(scores, axis=1)[:, ::-1] >= cutoffs
        count = np.where(passes.all(axis=1), 99, passes.argmin(axis=1))
        rejected = scores >= cutoffs[count, None]
        correct += int(rejected[:, :10].sum())
        errors += int(rejected[:, 10:].any(axis=1).sum())
    return [correct / replications / 10, errors / replications]


def with_results(table: pl.DataFrame) -> pl.DataFrame:
    adjusted = pl.Series(stats.false_discovery_control(table["p"].to_numpy()))
    return table.with_columns(p_adjusted=adjusted, rejected=adjusted <= 0.05)


FILE_JOBS: dict[str, Callable[[], Any]] = {
    "csv": lambda: with_results(pl.read_csv("p.csv")).write_csv("peer.csv"),
    "parquet": lambda: with_results(pl.read_parquet("p.parquet")).write_parquet("peer.parquet"),
    "save-parquet": lambda: pl.read_csv("p.csv").write_parquet("p.parquet"),
    "read-our-parquet": lambda: pl.read_parquet("ours.parquet")["p_adjusted"],
}


def permutation_job(job: str) -> Callable[[], Any]:
    """Each gives its number of rejections. Samples are rows here."""
    samples, first = {"sanssouci": (42, 21), "nilearn": (30, 18), "product": (100, 50)}[job]
    data = np.ascontiguousarray(np.fromfile("expression.f64").reshape(-1, samples).T)
    labels = (np.arange(samples) >= first).astype(float)
    if job == "product":
        rng = np.random.default_rng(1)
        shuffled = np.array([rng.permutation(labels) for _ in range(900)])
        # The first product also starts the threads.
        _ = shuffled @ data
        return lambda: (shuffled @ data)[0, :1]
    if job == "nilearn":
        from nilearn.mass_univariate import permuted_ols

        def max_t() -> list[int]:
            found = permuted_ols(labels[:, None], data, n_perm=2000, random_state=1)
            return [int((found["logp_max_t"] >= -np.log10(0.05)).sum())]

        return max_t
    import sanssouci as sa

    def longest_list() -> list[int]:
        np.random.seed(1)
        null = sa.get_permuted_p_values(data, labels, B=1000, row_test_fun=sa.row_welch_tests)
        level = np.quantile(sa.get_pivotal_stats_shifted(null, k_min=1), 0.05)
        p = np.sort(sa.row_welch_tests(data, labels)["p_value"])
        most_false = sa.curve_max_fp(p, sa.shifted_linear_template(level, len(p), len(p), 1))
        return [int(np.flatnonzero(most_false <= 0.1 * np.arange(1, len(p) + 1)).max()) + 1]

    return longest_list


def python_job(job: str, tool: str) -> Callable[[], Any]:
    """bh by one tool, on a shape that `job` names. It has run once, as in any session."""
    import manytests

    p = np.fromfile("p.f64")
    rows = {"axis": 100_000, "long-axis": 500_000}
    p = p[: 20 * rows[job]].reshape(-1, 20) if job in rows else p[:20] if "small" in job else p
    axis = {"axis": 1} if job in rows else {}
    run = {
        "manytests": lambda: manytests.adjust(p, "bh", **axis).adjusted,
        "SciPy": lambda: stats.false_discovery_control(p, **axis),
        "statsmodels": lambda: multipletests(p, 0.05, "fdr_bh")[1],
    }[tool]
    if (job, tool) == ("small-keywords", "manytests"):

        def run() -> Any:
            return manytests.adjust(p, control="fdr", assume="positive", alpha=0.1).adjusted

    run()
    return run


def peak_bytes(command: list[str]) -> list[float]:
    subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
    unit = 1 if sys.platform == "darwin" else 1024
    return [resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit]


def prepare(job: str, arguments: list[str]) -> Callable[[], Any]:
    if job == "peak-bytes":
        return partial(peak_bytes, arguments)
    if job == "holm-sidak-constants":
        remaining = 10**6 + 10 - np.maximum(np.arange(1, 10**6 + 1), 10)
        return partial(special.betaincinv, 10, remaining - 9, 0.05)
    if job == "guo-romano-fdp-constants":
        rank = np.arange(1, 10**6 + 1)
        return partial(special.betaincinv, rank // 10 + 1, 10**6 - rank + 1, 0.05)
    if job == "simulate":
        return simulate_holm
    if job in FILE_JOBS:
        return FILE_JOBS[job]
    if job in ("product", "nilearn", "sanssouci"):
        return permutation_job(job)
    if arguments:
        return python_job(job, arguments[0])
    p = np.fromfile("p.f64")
    if job == "scipy-bh":
        return partial(stats.false_discovery_control, p)
    return lambda: multipletests(p, 0.05, job)[1]


if __name__ == "__main__":
    run = prepare(sys.argv[1], sys.argv[2:])
    calls = 10_000 if "small" in sys.argv[1] else 1
    start = time.perf_counter()
    for _ in range(calls):
        answer = run()
    print((time.perf_counter() - start) / calls)
    np.asarray(answer, dtype=np.float64).tofile("answer.f64")

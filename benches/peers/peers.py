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


def csv_to_csv() -> Any:
    table = pl.read_csv("p.csv")
    adjusted = pl.Series(stats.false_discovery_control(table["p"].to_numpy()))
    table.with_columns(p_adjusted=adjusted, rejected=adjusted <= 0.05).write_csv("peer.csv")
    return adjusted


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
    if job in ("simulate", "csv"):
        return simulate_holm if job == "simulate" else csv_to_csv
    p = np.fromfile("p.f64")
    if job == "manytests":
        import manytests

        manytests.adjust(p, "bh")
        return lambda: manytests.adjust(p, "bh").adjusted
    if job == "scipy-bh":
        return partial(stats.false_discovery_control, p)
    return lambda: multipletests(p, 0.05, job)[1]


if __name__ == "__main__":
    run = prepare(sys.argv[1], sys.argv[2:])
    start = time.perf_counter()
    answer = run()
    print(time.perf_counter() - start)
    np.asarray(answer, dtype=np.float64).tofile("answer.f64")

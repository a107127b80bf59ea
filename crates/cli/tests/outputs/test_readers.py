import os
import resource
import signal
import subprocess
from datetime import timedelta
from pathlib import Path

import duckdb
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

HERE = Path(__file__).parent


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line, **how):
    words = [word.replace("@", f"{HERE}/") for word in line.split()]
    command = [os.environ["MANYTESTS"], "adjust", *words, "-m", "bh"]
    return subprocess.run(command, capture_output=True, text=True, check=False, **how)


def adjust(line, **how):
    done = run(line, **how)
    assert done.returncode == 0, done.stderr
    return done.stdout


def opened(line):
    """The result as pandas reads it, once every reader agrees on its adjusted p-values."""
    adjust(f"{line} -o o.parquet")
    adjusted = pq.read_table("o.parquet")["p_adjusted"].to_pylist()
    assert pl.read_parquet("o.parquet")["p_adjusted"].to_list() == adjusted
    rows = duckdb.sql("select p_adjusted from 'o.parquet'").fetchall()
    assert [row[0] for row in rows] == adjusted
    return pd.read_parquet("o.parquet")


def test_floats_have_their_statistics():
    opened("@chr1.csv")
    statistics = pq.ParquetFile("o.parquet").metadata.row_group(0).column(2).statistics
    assert (statistics.min, statistics.max) == (0.001, 0.5)


def test_an_index_names_the_right_genes():
    assert opened("@pd_setindex.parquet --only-rejected").index.tolist() == [101, 103]
    assert opened("@pd_setindex.parquet").index.name == "gene_id"
    assert adjust("@pd_setindex.parquet --only-rejected").splitlines()[2].startswith("0.002,2,103,")
    parts = pd.concat(pd.read_parquet(HERE / f"ix{part}.parquet") for part in (1, 2))
    pd.testing.assert_series_equal(opened("@ix1.parquet @ix2.parquet")["p"], parts["p"])
    for index in (range(5, 8), [3, 1, 9], list("xyz")):
        pd.DataFrame({"p": [0.001, 0.9, 0.002]}, index).to_parquet("in.parquet")
        assert opened("in.parquet --only-rejected").index.tolist() == [index[0], index[2]]


@pytest.mark.parametrize("kind", ["enum", "cat"])
def test_categories_of_several_files(kind):
    labels = [pq.read_table(HERE / f"{kind}{part}.parquet")["g"].to_pylist() for part in (1, 2)]
    found = opened(f"@{kind}1.parquet @{kind}2.parquet")
    assert found["g"].tolist() == pl.read_parquet("o.parquet")["g"].to_list() == sum(labels, [])
    opened(f"@{kind}1.parquet")
    assert (
        pl.read_parquet("o.parquet")["g"].dtype
        == pl.read_parquet(HERE / f"{kind}1.parquet")["g"].dtype
    )


def test_durations_keep_their_unit():
    assert opened("@dur1.parquet")["t"][0] == timedelta(seconds=1)
    for output in ("o.parquet", "o.csv"):
        assert "save them with one type" in run(f"@dur1.parquet @dur2.parquet -o {output}").stderr


def test_pandas_columns():
    assert opened("@pd_multicols.parquet --column 1")[("liver", "p")][0] == 0.001
    assert list(opened("@pd_intcols2.parquet --column 0")) == ["0", "1", "p_adjusted", "rejected"]
    assert opened("@pd_replace32.parquet --replace-columns")["p_adjusted"].dtype == "float64"


def test_files_share_one_schema():
    pq.write_table(pa.table({"chr": [1], "p": [0.1]}), "a.parquet")
    pq.write_table(pa.table({"chr": ["X"], "p": [0.2]}), "b.parquet")
    for files, expected in (("@chr1.csv @chrX.csv", "11XX"), ("a.parquet b.parquet", "1X")):
        adjust(f"{files} --format parquet -o {expected}/")
        assert pl.read_parquet(f"{expected}/*.parquet")["chr"].to_list() == list(expected)


def test_partitions_are_columns():
    listed = " ".join(map(str, sorted(HERE.glob("hive/*/*.parquet"))))
    for files in ("@hive", listed):
        assert opened(f"{files} --by tissue")["tissue"].tolist() == ["liver"] * 2 + ["lung"] * 2
    adjust("@hive -o again/")
    assert pq.read_table("again")["tissue"].to_pylist() == ["liver"] * 2 + ["lung"] * 2
    rows = "select * from (values ('a b', 1, 0.01), ('c', 2, 0.5)) t(tissue, day, p)"
    duckdb.sql(f"copy ({rows}) to 'text' (format csv, partition_by (tissue, day))")
    assert opened("text")[["tissue", "day"]].to_numpy().tolist() == [["a b", 1], ["c", 2]]


def test_text_stays_text():
    given = pd.read_csv(HERE / "cells.csv", dtype=str)
    adjust("@cells.csv -o o.xlsx")
    sheet = {
        cells[0]: list(cells[1:])
        for cells in zip(*openpyxl.load_workbook("o.xlsx").active.values, strict=True)
    }
    found = opened("@cells.csv")
    for name in ("id", "ver", "big", "long", "code"):
        assert found[name].tolist() == sheet[name] == given[name].tolist()
    Path("in.csv").write_text("fixed,short,sci,p\n1.10,0.50,1.0E-02,0.10\n12.25,12,2e+05,1\n")
    assert (opened("in.csv").dtypes[:4] == "float64").all()


def test_vcf_stays_vcf():
    adjust("@gwas.vcf -o o.vcf.gz")
    assert "already has a field" in run("o.vcf.gz").stderr
    adjust("o.vcf.gz --replace-columns -o again.vcf")
    for name in ("o.vcf.gz", "again.vcf"):
        query = ["bcftools", "query", "-f", "%INFO/neg_log10_p_adjusted %INFO/rejected[ %LP]", name]
        read = subprocess.run(query, capture_output=True, text=True, check=True)
        assert (read.stdout, read.stderr) == ("8.7 1 8.7", "")
    assert "only VCF input" in run("@chr1.csv -o o.vcf").stderr


@pytest.mark.parametrize("name", ["chr1.csv", "gwas.vcf", "merged.xlsx"])
def test_tsv_has_tabs(name):
    adjust(f"@{name} -o o.tsv")
    assert "p_adjusted" in pd.read_csv("o.tsv", sep="\t")


def test_merged_labels_are_repeated_and_merged_p_values_are_not():
    found = opened("@merged.xlsx --by grp")
    assert found["grp"].value_counts().tolist() == [3, 3]
    assert found["rejected"].all()
    book = openpyxl.Workbook()
    for row in (["gene", "p"], ["a", 0.01], ["b"], ["c", 0.5]):
        book.active.append(row)
    book.active.merge_cells("B2:B3")
    book.save("in.xlsx")
    assert opened("in.xlsx")["p_adjusted"].count() == 2


@pytest.mark.parametrize("name", ["chr1.csv", "ix1.parquet", "merged.xlsx"])
def test_more_files_than_may_be_open(name):
    files = [f"{count}-{name}" for count in range(100)]
    for file in files:
        Path(file).write_bytes((HERE / name).read_bytes())

    def limit(count):
        return lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (count, count))

    adjust(f"{' '.join(files)} -o out/", preexec_fn=limit(32))
    assert len(list(Path("out").iterdir())) == 100
    starved = run(" ".join(files[:16]), preexec_fn=limit(12)).stderr
    assert "Too many open files" in starved
    assert "damaged" not in starved


def test_a_full_temporary_folder_is_an_ordinary_error():
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))

    Path("in.csv").write_text("p\n" + "0.5\n" * 5000)
    done = run("in.csv -o o.xlsx", preexec_fn=limit)
    assert (done.returncode, done.stderr[:19], done.stderr.count("\n")) == (
        1,
        "error: cannot write",
        1,
    )
    assert sorted(os.listdir()) == ["in.csv"]

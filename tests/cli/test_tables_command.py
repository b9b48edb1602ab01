"""`fairlib cluster` and `fairlib audit`, with their figures recomputed from the files."""

import io
import itertools
import json
import re
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from sklearn.metrics.pairwise import haversine_distances

from fairlib import datasets
from fairlib.cli import main, parser
from fairlib.estimators.kernels import compiler

COLUMNS = "--features x,y --group sex"
CLUSTER = f"cluster in.csv {COLUMNS} -k 3 --fairness"
NOTIONS = ["individual", "ranges", "social", "essential"]


@pytest.fixture(autouse=True)
def people(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    X, groups = datasets.segregated(30, seed=1)
    frame = pd.DataFrame({"id": [f"{i:04d}" for i in range(30)], "x": X[:, 0], "y": 10 * X[:, 1]})
    frame = frame.assign(sex=np.array(["Female", "Male"])[groups], w=np.arange(30) % 3 + 1).round(4)
    frame.to_csv("in.csv", index=False)
    return frame


@pytest.fixture
def run(capsys):
    def run(line):
        assert main([*line.split(), "--json", "--quiet"]) == 0, capsys.readouterr().err
        return json.loads(capsys.readouterr().out)

    return run


def test_fewer_clusters_than_asked_for_are_counted(run, people):
    people.assign(x=np.arange(30) % 2, y=np.arange(30) % 2).to_csv("in.csv", index=False)
    result = run(f"{CLUSTER} social --free-centers")
    assert result["clusters"] == 2 and len(result["warnings"]) == 1
    assert "2 of the 3 clusters" in result["warnings"][0]


def scaled(frame):
    X = frame[["x", "y"]].to_numpy()
    return (X - X.mean(axis=0)) / X.std(axis=0)


@pytest.mark.parametrize("notion", NOTIONS)
@pytest.mark.parametrize("method", ["fast", "paper", "exact"])
def test_the_printed_cost_is_that_of_the_written_clusters(run, people, notion, method):
    result = run(f"{CLUSTER} {notion} --method {method} --alpha 1.5 --out out.csv")
    out = pd.read_csv("out.csv", dtype={"id": str})
    assert out[people.columns].equals(people)
    rows = np.array([center["row"] - 2 for center in result["centers"]])
    assert sorted(rows) == np.flatnonzero(out.is_center).tolist()
    costs = ((scaled(out) - scaled(out)[rows[out.cluster]]) ** 2).sum(axis=1)
    social = pd.Series(costs).groupby(out.sex).mean().max()
    assert result["cost"] == pytest.approx(social if notion == "social" else costs.sum())
    assert result["price"] == pytest.approx(costs.sum() / result["plain"]["cost"])
    assert (result["version"], result["scale"]) == (1, "standard")
    if notion in ("ranges", "essential"):
        assert result["audit"][notion]["met"]

    centers = "--center-of center_of" if notion == "essential" else "--centers is_center"
    again = run(f"audit out.csv {COLUMNS} -k 3 --alpha 1.5 {centers}")
    assert again["audit"]["cost"] == pytest.approx(costs.sum())
    assert again["audit"]["individual"] == pytest.approx(result["audit"]["individual"])


def test_ranges_weights_and_the_bound_against_brute_force(run, people):
    options = "--range female=3 --weights w --objective median --scale none --bound 1"
    result = run(f"{CLUSTER} ranges {options}")
    D = cdist(people[["x", "y"]], people[["x", "y"]])
    women = itertools.combinations(np.flatnonzero(people.sex == "Female"), 3)
    best = min(people.w @ D[list(centers)].min(axis=0) for centers in women)
    assert result["audit"]["ranges"]["counts"] == [3, 0]
    assert 0 < result["lower_bound"] <= best * (1 + 1e-9) <= result["cost"] * (1 + 2e-9)
    assert result["gap"] == pytest.approx(result["cost"] / result["lower_bound"] - 1, abs=1e-8)


def test_latitude_and_longitude_give_kilometers(run, people):
    result = run("cluster in.csv --fairness individual -k 3 --lat y --lon x --objective center")
    km = 6371.0088 * haversine_distances(np.radians(people[["y", "x"]]))
    rows = [center["row"] - 2 for center in result["centers"]]
    assert result["cost"] == pytest.approx(km[rows].min(axis=0).max())


def test_free_centers_are_in_the_tables_units_and_flag_no_row(run, people):
    result = run(f"{CLUSTER} essential --free-centers --share Female=60%:70% --out out.xlsx")
    out = pd.read_excel("out.xlsx", dtype={"id": str})
    assert list(out.columns) == [*people.columns, "cluster"]
    at = np.array([center["at"] for center in result["centers"]])
    offsets = (out[["x", "y"]] - at[out.cluster]) / out[["x", "y"]].std(ddof=0)
    assert result["cost"] == pytest.approx((offsets**2).to_numpy().sum())
    assert result["audit"]["essential"]["lower"][0] == 0.6
    bare = run(f"audit out.xlsx {COLUMNS} --bound 1")
    assert 0 < bare["lower_bound"] <= bare["plain"]["cost"]


def test_dropped_rows_are_counted_and_stay_in_the_output(run, people):
    people.assign(x=people.x.mask(people.index == 4)).to_csv("in.csv", index=False)
    assert run(f"{CLUSTER} social --drop-missing --out out.csv")["rows_dropped"] == 1
    assert np.flatnonzero(pd.read_csv("out.csv").cluster.isna()).tolist() == [4]


def test_dollars_are_clustered_and_written_as_numbers(run, people):
    pay = 60_336 + 1000 * np.arange(30)
    people.assign(x=[f"${value:,}" for value in pay]).to_csv("in.csv", index=False)
    assert "unit '$'" in " ".join(run(f"{CLUSTER} social --out out.xlsx")["notes"])
    assert pd.read_excel("out.xlsx").x.tolist() == pay.tolist()


def test_a_failed_report_says_that_the_table_was_written(capsys, monkeypatch):
    def full(_):
        if Path("out.csv").exists():
            raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    monkeypatch.setattr("fairbook.display.report.page", lambda _: "a page")
    assert main(f"{CLUSTER} social --out out.csv --report r.html --bound 0".split()) == 2
    assert capsys.readouterr().err == (
        "fairlib: Cannot write r.html: No space left on device. "
        "out.csv was written, and is complete.\n"
    )
    assert len(pd.read_csv("out.csv")) == 30


def test_a_seed_fixes_the_result(run):
    assert run(f"{CLUSTER} essential --seed 5") == run(f"{CLUSTER} essential --seed 5")


@pytest.mark.parametrize("notion", NOTIONS)
def test_a_large_exponent_that_is_accepted_gives_a_finite_cost(run, notion):
    result = run(f"{CLUSTER} {notion} --objective 100 --bound 0.2")
    assert 0 <= result["lower_bound"] <= result["cost"] < np.inf


def test_json_carries_its_version(run):
    result = run(f"{CLUSTER} social")
    assert result["version"] == result["audit"]["version"] == result["plain"]["version"] == 1


def test_a_missed_alpha_is_one_line_of_warning(capsys):
    assert main(f"{CLUSTER} individual --alpha 0.6".split()) == 0
    printed = capsys.readouterr()
    assert re.fullmatch("fairlib: warning: .*\n", printed.err)
    assert "NOT MET" in printed.out
    assert "standard deviation 1" in printed.out


def test_a_legacy_code_page_gets_symbols_spelled_out(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", stream)
    assert main(f"audit in.csv {COLUMNS} --labels w --objective center".split()) == 0
    assert re.search(b"p = inf.*beyond alpha = 1", stream.buffer.getvalue(), re.DOTALL)


def test_the_report_stands_alone_and_keeps_text_as_text(run, people):
    names = {"Female": "<script>alert(1)</script>", "Male": '$x^$ "华" <img src=x>'}
    people.assign(sex=people.sex.map(names)).to_csv("in.csv", index=False)
    assert run(f"{CLUSTER} essential --report report.html --bound 1")["warnings"] == []
    tags, texts = [], []
    reader = HTMLParser()
    reader.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    reader.handle_data = texts.append
    reader.feed(Path("report.html").read_text(encoding="utf-8"))
    assert set(names.values()) <= set(texts)
    assert not {"script", "link", "a", "iframe"} & {tag for tag, _ in tags}
    pictures = [attributes for tag, attributes in tags if tag == "img"]
    assert len(pictures) == 3
    assert all(picture["src"].startswith("data:") and picture["alt"] for picture in pictures)
    assert ("meta", {"name": "fairlib-report-version", "content": "1"}) in tags
    assert any(text.startswith("Certified gap") for text in texts)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{CLUSTER} fair", "invalid choice"),
        (f"{CLUSTER} social --out in.csv", "is the input"),
        (f"{CLUSTER} social --out none/out.csv", "does not exist"),
        (f"{CLUSTER} social --out out.xls", "cannot be written as .xls"),
        (f"{CLUSTER} social --out a.csv --report a.csv", "same file"),
        (f"{CLUSTER} social -k 31", "the 30 rows"),
        (f"{CLUSTER} social --features X", "given twice"),
        (f"{CLUSTER} social --features sex", "row 2, column 'sex' is not a number, nor is any"),
        (f"{CLUSTER} essential --objective 5000", "--objective 5000, the powers"),
        (f"{CLUSTER} essential --objective 300 --scale none", "floating point"),
        (f"{CLUSTER} essential --share Female=30:40", "Female=30%:40%"),
        (f"{CLUSTER} essential --share Female=0.5:0.2", "lower end first"),
        (f"{CLUSTER} essential --tolerance 20", "--tolerance must"),
        (f"{CLUSTER} social --seed 4294967296", "--seed: give a whole number below"),
        (f"{CLUSTER} social --metric manhatan", "--metric manhatan is not"),
        (f"audit in.csv {COLUMNS} --labels sex -k 0", "-k must be from 1"),
        (f"audit in.csv {COLUMNS} --labels sex -k 31", "-k must be from 1"),
        (f"audit in.csv {COLUMNS} --labels sex --objective 5000", "floating point"),
        (f"{CLUSTER} social --weights x", "column 'x' is not a weight"),
        (f"{CLUSTER} social --objective 0.5", "p from 1"),
        (f"{CLUSTER} social --metric cosine", "length 1"),
        (f"{CLUSTER} social --lat x", "both --lat and --lon"),
        (f"{CLUSTER} ranges --free-centers", "among the rows"),
        (f"{CLUSTER} ranges --range Femal=1:2", "Did you mean 'Female'"),
        (f"{CLUSTER} ranges --range Female=2: --range Male=2:", "more than k = 3"),
        (f"{CLUSTER} ranges --range Female=0.3:0.5", "whole numbers"),
        (f"{CLUSTER} essential --share Female=0.9:1", "Widen its shares"),
        (f"{CLUSTER} individual --alpha 0", "above 0"),
        ("cluster in.csv --fairness social -k 2 --features x", "needs groups"),
        ("cluster in.csv --fairness individual -k 2", "start with a number: 'id', 'x'"),
        ("cluster absent.csv --fairness individual -k 2 --features x", "Cannot read"),
        (f"audit in.csv {COLUMNS}", "no column 'cluster'"),
        (f"audit in.csv {COLUMNS} --labels sex --centers w", "is not 1 or 0"),
    ],
)
def test_a_mistake_is_one_line_and_writes_nothing(capsys, line, message):
    before = Path("in.csv").read_bytes()
    try:
        status = main(line.split())
    except SystemExit as stop:
        status = stop.code
    printed = capsys.readouterr()
    assert (status, printed.out, printed.err.count("\n")) == (2, "", 1)
    assert message in printed.err
    assert [path.read_bytes() for path in Path().iterdir()] == [before]


@pytest.mark.parametrize("notion", NOTIONS)
def test_too_many_rows_for_a_method_name_the_one_that_can(capsys, notion):
    datasets.load_adult(20_000).table.to_csv("big.csv", index=False)
    line = f"cluster big.csv --features age,fnlwgt --group sex -k 5 --fairness {notion}"
    assert main([*line.split(), "--method", "exact"]) == 2
    assert re.fullmatch("fairlib: .*--method fast.*\n", capsys.readouterr().err)


@pytest.mark.parametrize("quiet", ["", "--quiet"])
def test_only_quiet_hides_the_notice_of_compiling(monkeypatch, capsys, quiet):
    monkeypatch.setattr("fairlib.core.progress.on_terminal", lambda: True)
    monkeypatch.setattr(compiler.NOTICE, "given", False)
    assert main(f"{CLUSTER} social {quiet}".split()) == 0
    scope = {"__name__": compiler.__name__}
    exec("def twice(x): return 2 * x", scope)  # without a file, it is in no cache
    compiler.compiled(scope["twice"])(1)
    assert ("compiling" in capsys.readouterr().err) == (not quiet)


def test_help_imports_nothing_heavy():
    code = "import sys, fairlib.cli as c; c.parser().format_help(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "sklearn", "matplotlib"} & set(loaded)


def test_the_reference_page_names_every_option():
    page = Path(__file__).parents[2] / "chapters/reference/command.md"
    named = set(re.findall(r"`(--?[a-z-]+)", page.read_text(encoding="utf-8")))
    for command in parser()._subparsers._group_actions[0].choices.values():
        assert set(command._option_string_actions) - {"-h"} <= named

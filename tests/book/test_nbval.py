"""nbval notices a change of a few percent, and lets rounding and timings pass."""

import re
import subprocess
import sys

import nbformat
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from nbformat.v4 import new_code_cell, new_notebook

from tools.notebooks import figures
from tools.notebooks.environment import ROOT
from tools.notebooks.outputs import GLUE, Rule, compare
from tools.notebooks.refresh import refresh

TIMING = {"tags": ["timing"]}


def text(value):
    return {"name": "stdout", "text": value}


def table(**columns):
    return {"data": {"text/html": pd.DataFrame(columns, index=["LF"]).to_html()}}


def glued(key, value):
    return {"data": {f"{GLUE}text/plain": repr(value)}, "metadata": {"scrapbook": {"name": key}}}


def drawn(draw, scale, label="shares"):
    axes = Figure().add_subplot(projection="3d" if draw is surface else None, ylabel=label)
    draw(axes, scale * np.linspace(1, 2, 50))
    return {"data": {"image/png": ""}, "metadata": {figures.KEY: figures.digest(axes.figure)}}


def line(axes, y):
    axes.plot(y)


def surface(axes, y):
    axes.plot_surface(*np.indices((50, 50)), np.outer(y, y))


def agree(stored, new, metadata=None):
    return not compare([stored], [new], Rule.of(metadata or {}))


@pytest.mark.parametrize(
    ("stored", "new", "verdict"),
    [
        ("cost 2,240,408", "cost 2,241,950", True),
        ("cost 2,240,408", "cost 2,285,216", False),
        ("cost 1.0e+06", "price 1.0e+06", False),
        ("gain 0.12%", "gain 0.13%", True),
        ("gain 0.12%", "gain 0.14%", False),
        ("gain 5.30", "gain -5.30", False),
        ("[ 0.00  9.99]", "[-0.00 10.00]", True),
        ("error 3.1e-16", "error 8.9e-15", True),
        ("5,000 ± 1,200", "5,000 ± 1,300", True),
        ("5,000 ± 1,200", "5,100 ± 1,200", False),
        ("100,000 shares", "110,000 shares", False),
        ("2*kappa - kappa**2", "3*kappa - kappa**2", False),
        ("2*kappa - kappa**2", "2*kappa + kappa**2", False),
        ("cost 1.5", "cost nan", False),
        ("one\ntwo", "one", False),
    ],
)
def test_numbers_agree_within_one_percent_or_their_last_digit(stored, new, verdict):
    assert agree(text(stored), text(new)) == verdict


def test_tables_and_glued_values_are_compared():
    assert agree(table(cost=[100.0]), table(cost=[100.5]))
    assert not agree(table(cost=[100.0]), table(cost=[103.0]))
    assert not agree(table(cost=[100.0]), table(gain=[100.0]))
    assert agree(glued("gain", 5.301), glued("gain", 5.312))
    assert not agree(glued("gain", 5.301), glued("gain", 5.46))
    assert not agree(glued("gain", 5.301), glued("loss", 5.301))


def test_a_cell_can_state_a_wider_tolerance_and_is_held_to_it():
    assert agree(text("0.004"), text("0.019"), {"tolerance": {"abs": 0.02}})
    assert not agree(text("0.004"), text("0.031"), {"tolerance": {"abs": 0.02}})
    assert agree(drawn(line, 1), drawn(line, 1.08), {"tolerance": {"rel": 0.1}})
    assert not agree(drawn(line, 1), drawn(line, 1.12), {"tolerance": {"rel": 0.1}})


@pytest.mark.parametrize(
    ("stored", "new"),
    [
        (text("trained in 3.2 s"), text("trained in 11.9 s")),
        (table(seconds=[3.2], cost=[7.0]), table(seconds=[11.9], cost=[7.0])),
        (glued("train-seconds", 3.2), glued("train-seconds", 11.9)),
        (drawn(line, 1, "time (s)"), drawn(line, 3, "time (s)")),
    ],
)
def test_a_timing_is_exempt_only_in_a_tagged_cell(stored, new):
    assert agree(stored, new, TIMING)
    assert not agree(stored, new)


@pytest.mark.parametrize(
    ("stored", "new"),
    [
        (text("trained in 3.2 s"), text("failed in 3.2 s")),
        (text("3.2 seconds\ncost 7.0"), text("3.2 seconds\ncost 7.3")),
        (table(seconds=[3.2], cost=[7.0]), table(seconds=[3.2], cost=[7.3])),
        (glued("regret", 3.2), glued("regret", 11.9)),
        (drawn(line, 1), drawn(line, 3)),
    ],
)
def test_the_rest_of_a_timing_cell_is_still_compared(stored, new):
    assert not agree(stored, new, TIMING)


@pytest.mark.parametrize(
    "draw",
    [
        line,
        surface,
        lambda axes, y: axes.bar(range(50), y),
        lambda axes, y: axes.barh(range(50), y),
        lambda axes, y: axes.stairs(y),
        lambda axes, y: axes.scatter(range(50), y),
        lambda axes, y: axes.fill_between(range(50), 0, y),
        lambda axes, y: axes.errorbar(range(50), np.ones(50), y),
        lambda axes, y: axes.pcolormesh(np.outer(y, y)),
        lambda axes, y: axes.imshow(np.outer(y, y)),
        lambda axes, y: axes.contour(np.outer(y, y), levels=[1.5, 3]),
        lambda axes, y: axes.inset_axes((0, 0, 0.5, 0.5)).plot(y),
    ],
)
def test_each_kind_of_plot_is_checked_by_its_data(draw):
    assert agree(drawn(draw, 1), drawn(draw, 1.001))
    assert not agree(drawn(draw, 1), drawn(draw, 1.03))


@pytest.mark.slow
def test_nbval_passes_a_refreshed_chapter_and_fails_each_changed_cell(tmp_path):
    sources = [
        "import matplotlib.pyplot as plt\nfrom myst_nb import glue",
        "print('cost', 2500 / 2)",
        "glue('cost', 2500 / 2, display=False)",
        "plt.plot([0, 2500 / 2]);",
    ]
    fresh = tmp_path / "fresh.ipynb"
    nbformat.write(new_notebook(cells=list(map(new_code_cell, sources))), fresh)
    refresh(fresh)
    (tmp_path / "changed.ipynb").write_text(re.sub(r"\b1250\b", "1290", fresh.read_text()))

    options = ["-c", ROOT / "pyproject.toml", "-p", "tools.notebooks.plugin", "--rootdir=."]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options, "--noconftest", "--nbval", "."],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    failed = re.findall(r"^FAILED (\S+) (\d)", done.stdout, re.MULTILINE)
    assert failed == [("changed.ipynb::Cell", cell) for cell in "123"], done.stdout
    assert "3 failed, 5 passed" in done.stdout

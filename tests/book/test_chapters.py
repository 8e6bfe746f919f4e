"""Every stored chapter keeps the rules that make nbval's verdict mean something."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from sphinx_external_toc.parsing import parse_toc_yaml

from tools.notebooks.environment import ROOT, chapters
from tools.notebooks.refresh import METADATA
from tools.notebooks.rules import exercise_faults, faults


@pytest.mark.parametrize("path", chapters(), ids=lambda path: path.stem)
def test_chapter_keeps_the_rules_and_has_solved_exercises(path):
    notebook = nbformat.read(path, as_version=4)
    assert faults(notebook) + exercise_faults(notebook) == []


def test_the_table_of_contents_lists_every_page():
    pages = [*chapters(), *(ROOT / "book").rglob("*.md")]
    names = {page.relative_to(ROOT).with_suffix("").as_posix() for page in pages}
    assert names == set(parse_toc_yaml(ROOT / "_toc.yml"))


def printed(text, stream="stdout"):
    return {"outputs": [new_output("stream", name=stream, text=text)]}


def shown(data):
    return {"outputs": [new_output("display_data", data=data)]}


def faults_of(**fields):
    cell = new_code_cell(**{"source": "1 + 1", "execution_count": 1, **fields})
    return faults(new_notebook(cells=[cell], metadata=METADATA))


def test_a_plain_cell_is_accepted():
    assert faults_of(**printed("shares/step at n = 1, ..., 10: see https://doi.org/home/")) == []


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"execution_count": None}, "never run"),
        ({"execution_count": 7}, "out of order"),
        ({"source": "# NBVAL_IGNORE_OUTPUT\n1"}, "ignored"),
        ({"metadata": {"tags": ["nbval-skip"]}}, "ignored"),
        ({"source": "x = 1\n" * 41}, "longer than"),
        ({"metadata": {"tolerance": {"rel": 10}}}, "relative tolerance"),
        ({"metadata": {"tolerance": {"relative": 0.1}}}, "not of the form"),
        (printed("careful", "stderr"), "stderr"),
        (printed("saved to /home/someone/family.npz"), "machine path"),
        (printed("saved to C:\\family.npz"), "machine path"),
        (printed("[0.1 0.2 ... 0.9]"), "cut short"),
        (shown({"image/svg+xml": "<svg/>"}), "SVG"),
        (shown({"image/png": ""}), "alt text"),
        (shown({"image/png": ""}), "without stored data"),
        ({"outputs": [new_output("error", ename="E", evalue="", traceback=[])]}, "traceback"),
    ],
)
def test_a_cell_that_breaks_a_rule_is_rejected(fields, fault):
    assert fault in " ".join(faults_of(**fields))


@pytest.mark.parametrize(
    ("exercises", "solutions", "expected"),
    [
        ("ab", "ab", []),
        ("ab", "a", ["exercise 2 has no solution"]),
        ("a", "a", ["fewer than two exercises"]),
    ],
)
def test_a_chapter_needs_two_exercises_each_solved(exercises, solutions, expected):
    texts = [f"```{{exercise}} Title\n:label: {name}\n\nWhy?\n```" for name in exercises]
    texts += [f"```{{solution-start}} {name}\n```" for name in solutions]
    assert exercise_faults(new_notebook(cells=list(map(new_markdown_cell, texts)))) == expected

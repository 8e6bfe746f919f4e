"""What a stored chapter must satisfy, so that a pass under nbval means something."""

import json
import re
from collections.abc import Iterator
from typing import Any

from tools.notebooks import figures
from tools.notebooks.outputs import GLUE, Rule

MAX_LINES = 40
MAX_RELATIVE_TOLERANCE = 0.5
IGNORED = re.compile(r"nbval[-_](ignore|skip)|pytest.validate.ignore|skip-execution", re.IGNORECASE)
MACHINE_PATH = re.compile(
    r"(?<![\w.:/<])/(home|Users|root|tmp|work|opt|usr|var|private|mnt)/|site-packages|\b[A-Z]:\\\\"
)
ELIDED = re.compile(r"\[[^\]]*[\d.],?\s+\.\.\.,?\s+-?\d|^ *\.\.\.,?$|<td>\.\.\.</td>", re.MULTILINE)


def faults(notebook: Any) -> list[str]:
    """Each rule that the notebook's code cells break. Cells are counted as nbval counts them."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    found = [f"cell {n}: {fault}" for n, cell in enumerate(cells) for fault in _cell(cell, n)]
    if notebook.metadata.get("kernelspec", {}).get("name") != "python3":
        found.append("the kernel is not python3")
    return found


def exercise_faults(notebook: Any) -> list[str]:
    """What is missing for the notebook to have at least two exercises, each solved."""
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    exercises = re.findall(r"\{exercise(?:-start)?\}.*\n((?:\s*:\w+:.*\n)*)", prose)
    solved = re.findall(r"\{solution(?:-start)?\} +(\S+)", prose)
    found = [] if len(exercises) >= 2 else ["fewer than two exercises"]
    for number, options in enumerate(exercises, start=1):
        label = re.search(r":label: *(\S+)", options)
        if not label or label[1] not in solved:
            found.append(f"exercise {number} has no solution")
    return found


def _cell(cell: Any, number: int) -> Iterator[str]:
    if cell.execution_count is None:
        yield "never run"
    elif cell.execution_count != number + 1:
        yield "run out of order"
    if IGNORED.search(f"{cell.source} {cell.metadata.get('tags')}"):
        yield "marked to be ignored"
    if len(cell.source.splitlines()) > MAX_LINES:
        yield f"longer than {MAX_LINES} lines"
    try:
        if not 0 <= Rule.of(cell.metadata).tolerance.rel <= MAX_RELATIVE_TOLERANCE:
            yield f"a relative tolerance outside 0 to {MAX_RELATIVE_TOLERANCE}"
    except (AttributeError, TypeError, ValueError):
        yield 'a tolerance not of the form {"rel": 0.05, "abs": 0.01}'
    for output in cell.outputs:
        yield from _output(output, cell.metadata.get("mystnb", {}).get("image", {}).get("alt"))


def _output(output: Any, alt: str | None) -> Iterator[str]:
    data = output.get("data", {})
    texts = [value for mime, value in data.items() if "text/" in mime]
    texts += [output.get("text", ""), *output.get("traceback", ())]
    if output.get("name") == "stderr":
        yield f"writes to stderr: {output.text[:200]!r}"
    if output.output_type == "error":
        yield f"shows a traceback: {output.ename}: {output.evalue}"
    if MACHINE_PATH.search(json.dumps(texts)):
        yield "shows a machine path"
    if ELIDED.search(data.get("text/html") or "\n".join(texts)):
        yield "shows an array or table cut short by '...', which hides it from the comparison"
    if any("svg" in mime or "widget" in mime for mime in data):
        yield "shows an SVG or a widget, which cannot be compared"
    if "image/png" in data and not alt:
        yield "a figure without alt text"
    if {"image/png", f"{GLUE}image/png"} & set(data) and figures.KEY not in output.metadata:
        yield "a figure without stored data: run `make refresh` on this chapter"

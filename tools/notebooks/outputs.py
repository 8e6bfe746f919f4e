"""Compare the outputs that a cell has stored with those of a new run."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bs4 import BeautifulSoup

from tools.notebooks import figures
from tools.notebooks.numbers import Tolerance, differences, same_words

Output = Mapping[str, Any]

GLUE = "application/papermill.record/"
TIME = re.compile(
    r"(?<![a-z])(seconds?|minutes?|hours?|times?|speed\w*|faster|slower|ms)(?![a-z])"
    r"|\(s\)|\d ?(s|min|h)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Rule:
    """How one cell is compared. With ``timing``, numbers labelled as times are exempt."""

    tolerance: Tolerance
    timing: bool

    @classmethod
    def of(cls, metadata: Mapping[str, Any]) -> "Rule":
        """The rule that a cell's metadata states."""
        stated = {name: float(value) for name, value in metadata.get("tolerance", {}).items()}
        return cls(Tolerance(**stated), "timing" in metadata.get("tags", ()))

    def exempts(self, label: str) -> bool:
        """Whether numbers under this label are timings."""
        return self.timing and bool(TIME.search(label))

    def compare(self, stored: str, new: str, label: str, *, table: bool = False) -> list[str]:
        """What differs between two texts that stand under ``label``."""
        if self.exempts(label) and same_words(stored, new):
            return []
        return differences(stored, new, self.tolerance, table=table)


def compare(stored: Sequence[Output], new: Sequence[Output], rule: Rule) -> list[str]:
    """Every difference between two runs of a cell that ``rule`` does not allow."""
    kinds = [[_kind(output) for output in run] for run in (stored, new)]
    if kinds[0] != kinds[1]:
        return [f"stored outputs {kinds[0]}, now {kinds[1]}"]
    found: list[str] = []
    for old, fresh in zip(stored, new, strict=True):
        if figures.KEY in fresh.get("metadata", {}):
            found += _figure(old["metadata"].get(figures.KEY), fresh["metadata"][figures.KEY], rule)
            continue
        before, after = list(_pieces(old)), list(_pieces(fresh))
        if len(before) != len(after):
            texts = ["\n".join(text for text, _, _ in run) for run in (before, after)]
            found.append(f"stored:\n{texts[0]}\nnow:\n{texts[1]}")
            continue
        for (a, label, table), (b, _, _) in zip(before, after, strict=True):
            where = f" ({label.strip()})" if label != a else ""
            found += [fault + where for fault in rule.compare(a, b, label, table=table)]
    return found


def _glue_key(output: Output) -> str:
    return str(output.get("metadata", {}).get("scrapbook", {}).get("name", ""))


def _kind(output: Output) -> str:
    parts = [output.get("name"), output.get("ename"), _glue_key(output)]
    return " ".join(filter(None, [*parts, *sorted(output.get("data", {}))]))


def _pieces(output: Output) -> Iterator[tuple[str, str, bool]]:
    """Each line or table cell that a reader sees: its text, its label, and if it is in a table."""
    data = {mime.removeprefix(GLUE): value for mime, value in output.get("data", {}).items()}
    if "text/html" in data:
        page = BeautifulSoup(data["text/html"], "html.parser")
        for table in page.find_all("table"):
            yield from _table_cells(table.extract())
        text = page.get_text()
    elif data:
        mimes = ("image/png", "text/markdown", "text/latex", "text/plain")
        text = next((data[mime] for mime in mimes if mime in data), str(data))
    else:
        text = output.get("text") or output.get("evalue", "")
    for line in filter(str.strip, text.splitlines()):
        yield line, _glue_key(output) or line, False


def _table_cells(table: Any) -> Iterator[tuple[str, str, bool]]:
    # Columns are counted from the right, since a row may leave out index cells on its left.
    headings: dict[int, str] = {}
    for row in table.find_all("tr"):
        cells = row.find_all(["th", "td"])
        name = " ".join(cell.get_text() for cell in cells if cell.name == "th")
        column = 0
        for cell in reversed(cells):
            text = cell.get_text()
            if cell.name == "td":
                yield text, f"{name}, {headings.get(column, '').strip()}", True
            else:
                yield text, text, False
            for _ in range(int(cell.get("colspan", 1))):
                if row.parent.name == "thead":
                    headings[column] = f"{headings.get(column, '')} {text}"
                column += 1
    if table.caption:
        yield table.caption.get_text(), table.caption.get_text(), False


def _figure(stored: Any, new: Any, rule: Rule) -> Iterator[str]:
    if stored is None:
        yield "the figure has no stored data: run `make refresh` on this chapter"
        return
    if len(stored) != len(new):
        yield f"the figure had {len(stored)} panels, now {len(new)}"
        return
    for number, (old, fresh) in enumerate(zip(stored, new, strict=True), start=1):
        yield from (f"figure, panel {number}: {fault}" for fault in _panel(old, fresh, rule))


def _panel(stored: Any, new: Any, rule: Rule) -> Iterator[str]:
    for key in ("x", "y", "words"):
        yield from rule.compare(stored[key], new[key], f"{stored['x']} {stored['y']} {stored[key]}")
    before, after = _series(stored), _series(new)
    shapes = [[(name, len(values)) for name, values in run] for run in (before, after)]
    if shapes[0] != shapes[1]:
        yield f"stored series {shapes[0]}, now {shapes[1]}"
        return
    for (name, old), (_, fresh) in zip(before, after, strict=True):
        axis = name[-1]
        if not old or rule.exempts(stored.get(axis, stored["words"])):
            continue
        # A series that hugs zero is judged against a tenth of the largest on its axis.
        peers = (abs(value) for other, values in before if other[-1] == axis for value in values)
        allowed = rule.tolerance.allowed(max(*map(abs, old), max(peers) / 10))
        a, b = max(zip(old, fresh, strict=True), key=lambda pair: abs(pair[0] - pair[1]))
        if abs(a - b) > allowed:
            yield f"{name}: stored {a:g}, now {b:g}, which is more than {allowed:.3g} away"


def _series(panel: Any) -> list[tuple[str, list[float]]]:
    parts = (line.partition(":") for line in panel["series"])
    return [(name, [float(value) for value in values.split()]) for name, _, values in parts]

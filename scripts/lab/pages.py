"""Markdown tables, and the marked regions of a page that hold them."""

import math
import os
import platform
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Section:
    """What a part measured: Markdown, and the plots that it refers to."""

    text: str = ""
    plots: list[Path] = field(default_factory=list)

    def add(self, paragraph: str) -> None:
        self.text += ("\n\n" if self.text else "") + paragraph

    def add_table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        cells = [[str(cell).replace("|", "\\|") for cell in row] for row in [header, *rows]]
        widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
        cells.insert(1, ["-" * width for width in widths])
        self.add("\n".join("| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells))

    def add_plot(self, path: Path, description: str) -> None:
        self.plots.append(path)
        self.add(f"![{description}](plots/{path.name})")


def replace_region(page: str, name: str, text: str) -> str:
    begin, end = f"<!-- begin {name} -->\n", f"<!-- end {name} -->"
    before, _, rest = page.partition(begin)
    _, found, after = rest.partition(end)
    if not found:
        raise ValueError(f"the page has no region from {begin.strip()} to {end}")
    return f"{before}{begin}{text}\n{end}{after}"


def factor(ratio: float) -> str:
    """A ratio of two times, which is unknown if either ran into the time limit."""
    return f"{ratio:.{2 if ratio < 9.995 else 1}f}×" if 0 < ratio < math.inf else "?"


def duration(seconds: float) -> str:
    if not math.isfinite(seconds):
        return "timed out"
    value, unit = (seconds * 1000, "ms") if seconds < 0.9995 else (seconds, "s")
    return f"{value:,.{2 if value < 9.995 else 1 if value < 99.95 else 0}f} {unit}"


def size(count: float) -> str:
    return f"{count / 2**20:,.0f} MiB"


def hardware() -> str:
    description = Path("/proc/cpuinfo")
    cpu = description.read_text() if description.exists() else ""
    model = re.search(r"^model name\s*: (.+)$", cpu, re.MULTILINE)
    vectors = next((name for flag, name in [("avx512f", ", AVX-512"), ("avx2", ", AVX2")] if flag in cpu), "")
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{model[1] if model else platform.machine()} ({os.cpu_count()} cores{vectors}"
        f"{', virtual' if 'hypervisor' in cpu else ''}), {memory:.0f} GiB, {platform.system()}"
    )

"""The captioned stretches of real motion in the WORK folder of verve's recipe. Needs the Python package."""

import csv
import sys
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import terpsi
from common import Floats
from gestures import FPS

Row = dict[str, str]


class Stretch(NamedTuple):
    file: Path
    start: float  # seconds
    end: float
    captions: list[str]

    @property
    def joints(self) -> Floats:
        return joints_of(self.file)[round(self.start * FPS) : round(self.end * FPS)]


@cache
def joints_of(file: Path) -> Floats:
    return terpsi.load(file, fps=FPS).joints


def work_folder(usage: str | None) -> Path:
    if len(sys.argv) < 2:
        sys.exit(usage)
    return Path(sys.argv[1]).resolve()


def stretches(table: Path, is_wanted: Callable[[Row], bool]) -> list[Stretch]:
    found: dict[tuple[Path, float, float], list[str]] = defaultdict(list)
    with table.open(newline="", encoding="utf-8") as opened:
        for row in csv.DictReader(opened):
            if row["file"].endswith(".bvh") and row["start"] and is_wanted(row):
                found[table.parent / row["file"], float(row["start"]), float(row["end"])].append(row["caption"])
    return [Stretch(*place, captions) for place, captions in found.items()]

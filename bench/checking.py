"""The independent checker, and what it takes for an action to count."""

import csv
import importlib
import itertools
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from common import DATA, ROOT, TERPSI, Floats, run

sys.path.append(str(DATA.parent / "tools"))
checker = importlib.import_module("dance_check")

Figures = dict[str, float]
HAPPENED: dict[str, Callable[[Figures], bool]] = {
    "jump": lambda figures: figures["highest_flight"] >= 0.15,
    "squat": lambda figures: figures["lowest_root"] <= 0.6,
    "kick": lambda figures: figures["highest_ankle"] >= 0.65,
    "spin": lambda figures: figures["turn_degrees"] >= 270,
    "cartwheel": lambda figures: figures["upside_down_share"] >= 0.05,
}


def held_out_wordings(action: str) -> Iterator[str]:
    with (ROOT / "recipes" / "tm2d" / "wordings.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return itertools.cycle(row["wording"] for row in rows if row["caption"] == action and row["split"] == "test")


def stretch(clip: Any, start: float, seconds: float) -> Any:
    first = round(start * checker.FPS)
    return type(clip)(clip.positions[first : first + round(seconds * checker.FPS)], clip.index)


def annotated_beats(song: Path) -> Floats:
    return np.loadtxt(song.with_suffix(".beats"), usecols=0)


def read_clip(bvh: Path) -> Any:
    return checker.make_clip(*checker.read_bvh(bvh))


def made_by(*arguments: object) -> Any:
    """The motion that a terpsi command writes."""
    with tempfile.TemporaryDirectory() as folder:
        motion = Path(folder) / "motion.bvh"
        run(TERPSI, *arguments, "-o", motion)
        return read_clip(motion)

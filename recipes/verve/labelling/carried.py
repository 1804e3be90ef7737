"""Hardly anybody was captured jumping sideways or back, so jumps on the spot are carried there while in the air."""

import random
from pathlib import Path

import numpy as np
from sources import Row
from takes import FPS, HIP, Y

import terpsi

MOST = 40


def carried(jump: terpsi.Motion, way: str, speed: float) -> terpsi.Motion:
    """`speed` is in m/s."""
    joints = jump.joints
    left = (joints[0, HIP] - joints[0, HIP + 1]) * np.array([1, 0, 1])
    along = left if way == "left" else np.array([left[2], 0, -left[0]])
    lowest = joints[:, :, Y].min(axis=1)
    seconds_aloft = np.cumsum(lowest > lowest.min() + 0.04) / FPS
    shift = np.outer(speed * seconds_aloft, along / np.linalg.norm(along)).astype(np.float32)
    return terpsi.Motion(jump.root + shift, jump.rotations, FPS)


def carried_jumps(work: Path, rows: list[Row]) -> list[Row]:
    """Writes them into WORK/carried. They come from training takes alone."""
    chance = random.Random(0)
    jumps = [row for row in rows if row["caption"] == "jump" and row["split"] == "train" and row.get("action_span")]
    (work / "carried").mkdir(exist_ok=True)
    made = []
    for index, row in enumerate(jumps[:MOST]):
        take = terpsi.load(work / row["file"], fps=FPS)
        cut = slice(round(float(row["start"]) * FPS), round(float(row["end"]) * FPS))
        for way in ("left", "backward"):
            file, caption = f"carried/{way}{index}.bvh", f"jump {way}"
            jump = terpsi.Motion(take.root[cut], take.rotations[cut], FPS)
            terpsi.save(work / file, carried(jump, way, chance.uniform(0.9, 1.5)))
            made.append({"file": file, "action": caption, "caption": caption, "split": "train", "action_span": "once"})
    return made

"""Examples that are made from captured ones, where capture has few. They come from training takes alone."""

import random
from pathlib import Path

import numpy as np
import terpsi
from sources import Row
from takes import FPS, HIP, WRIST, Y, length

MOST = 40


def carried(jump: terpsi.Motion, way: str, speed: float) -> terpsi.Motion:
    """A jump on the spot, moved at `speed` m/s while it is in the air."""
    joints = jump.joints
    left = (joints[0, HIP] - joints[0, HIP + 1]) * np.array([1, 0, 1])
    along = left if way == "left" else np.array([left[2], 0, -left[0]])
    lowest = joints[:, :, Y].min(axis=1)
    seconds_aloft = np.cumsum(lowest > lowest.min() + 0.04) / FPS
    shift = np.outer(speed * seconds_aloft, along / np.linalg.norm(along)).astype(np.float32)
    return terpsi.Motion(jump.root + shift, jump.rotations, FPS)


def widened(clap: terpsi.Motion, metres: float) -> terpsi.Motion:
    """With the hands about so far apart at its ends, and half a second long. Captured claps are too small to see."""
    apart = length(clap.joints[:, WRIST] - clap.joints[:, WRIST + 1])
    meeting = clap.rotations[apart.argmin()]
    aligned = clap.rotations * np.sign((clap.rotations * meeting).sum(axis=-1, keepdims=True))
    gain = (metres - apart.min()) / (apart[[0, -1]].mean() - apart.min())
    rotations = meeting + min(gain, 2.6) * (aligned - meeting)
    return terpsi.Motion(clap.root, rotations / length(rotations)[..., None], 2 * len(clap.root))


def with_derived(work: Path, rows: list[Row]) -> list[Row]:
    """Writes them into WORK/derived."""
    chance = random.Random(0)
    (work / "derived").mkdir(exist_ok=True)
    made: list[Row] = []

    def is_source(row: Row, caption: str) -> bool:
        return (row["caption"], row["split"], row.get("action_span")) == (caption, "train", "once")

    def cuts(caption: str) -> list[terpsi.Motion]:
        found = []
        for row in [row for row in rows if is_source(row, caption)][:MOST]:
            take = terpsi.load(work / row["file"], fps=FPS)
            cut = slice(round(float(row["start"]) * FPS), round(float(row["end"]) * FPS))
            found.append(terpsi.Motion(take.root[cut], take.rotations[cut], FPS))
        return found

    def add(motion: terpsi.Motion, caption: str, part: str = "") -> None:
        marks = {"action": caption, "caption": caption, "split": "train", "action_span": "once", "body_part": part}
        made.append(marks | {"file": f"derived/{len(made)}.bvh"})
        terpsi.save(work / made[-1]["file"], motion)

    for jump in cuts("jump"):
        for way in ("left", "backward"):
            add(carried(jump, way, chance.uniform(0.9, 1.5)), f"jump {way}")
    for clap in cuts("clap"):
        add(widened(clap, chance.uniform(0.42, 0.6)), "clap", "arms")
    return [row for row in rows if not is_source(row, "clap")] + made

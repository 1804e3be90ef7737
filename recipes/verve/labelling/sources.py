"""The takes that are labelled, from the folders that the recipe unpacks."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import terpsi
from takes import FPS, HEAD, NECK, Floats, Take

Row = dict[str, str]


def table(file: Path) -> list[Row]:
    with file.open(newline="", encoding="utf-8") as opened:
        return list(csv.DictReader(opened))


def turned(rotations: Floats, vectors: Floats) -> Floats:
    twice = 2 * np.cross(rotations[:, :3], vectors)
    return vectors + rotations[:, 3:] * twice + np.cross(rotations[:, :3], twice)


def read_take(work: Path, file: str, split: str, title: str, is_timed: bool = True) -> Take:
    motion = terpsi.load(work / file, fps=FPS)
    gaze = turned(motion.rotations[:, NECK], turned(motion.rotations[:, HEAD], np.array([[0.0, 0, 1]])))
    return Take(file, motion.joints, gaze, split, title, is_timed)


def plain_title(title: str) -> str:
    """ "ZombieWalk8 (2 subjects)" as "zombie walk"."""
    title = re.sub(r"\(.*|(?i:cleaned ?grs)|\d+\s*$", "", title).replace("_", " ")
    return " ".join(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).lower().split())


def all_takes(data: Path, work: Path) -> Iterator[Take]:
    for row in table(data / "cmu/takes.csv"):
        if not row["same_as"] and int(row["frames"]) >= 12:
            is_timed = row["rate_disputed"] == "0" and float(row["fps"]) >= FPS
            title = plain_title(row["description"])
            yield read_take(work, f"cmu/takes/{row['clip']}.bvh", row["take_split"], title, is_timed)
    splits = {row["file"]: row["split"] for row in table(data / "actions_accad_captions.csv")}
    for file in sorted((work / "actions").glob("[ah]*/*.bvh")):
        name = file.relative_to(work / "actions").as_posix()
        # One of HDM05's five actors is held out.
        split = splits.get(name, "test" if "_mm_" in name else "train")
        yield read_take(work, f"actions/{name}", split, file.stem.lower())
    ignored = (work / "aist/ignore_list.txt").read_text().split()
    for file in sorted((work / "aist/motions").glob("*_sFM_*.pkl")):
        if file.stem not in ignored:
            yield read_take(work, f"aist/motions/{file.name}", "train", "")

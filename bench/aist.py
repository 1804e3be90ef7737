"""Dances in each style beside all of AIST++: aist.py WORK [arguments of `terpsi dance`].

WORK is the folder of recipes/verve/train.sh, with aist/ and dance.corpus in it. Each of three sets has 40 dances of
20 s to the annotated songs, four in each style. Prints their FID and diversity, how much they copy, and how often
a classifier names their style.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import TERPSI, dance_songs, evaluate, run
from style_classifier import StyleClassifier

SETS = 3
SCORES = ("fid_k", "fid_g", "div_k", "div_g")


def described(corpus: Path) -> tuple[list[str], list[tuple[str, int, bool]]]:
    """The corpus's styles, and each clip's name, style and whether it is held out."""
    with corpus.open("rb") as file:
        header = json.loads(file.read(int.from_bytes(file.read(8), "little")))
    description = json.loads(header["__metadata__"]["description"])
    return description["styles"], [(clip["name"], clip["style"], clip["held_out"]) for clip in description["clips"]]


def dance_set(folder: Path, number: int, styles: list[str]) -> list[tuple[Path, int]]:
    folder.mkdir()
    songs = dance_songs()
    dances = []
    for index in range(40 * number, 40 * number + 40):
        style, song = index % len(styles), songs[(7 * index + index // 50) % len(songs)]
        dance = folder / f"{styles[style]}-{index}.bvh"
        options = ("--style", styles[style], "--seed", index, "--duration", 20)
        run(TERPSI, "dance", song, *options, "-o", dance, *sys.argv[2:])
        dance.with_suffix(song.suffix).symlink_to(song)
        dances.append((dance, style))
    return dances


def as_bvh(work: Path, clips: list[tuple[str, int, bool]]) -> list[tuple[Path, int]]:
    """Every advanced dance and every fifth drill, converted once and kept in WORK."""
    (work / "bvh").mkdir(exist_ok=True)
    chosen = []
    for index, (name, style, _) in enumerate(clips):
        if "_sFM_" not in name and index % 5 != 0:
            continue
        chosen.append((work / "bvh" / f"{name}.bvh", style))
        if not chosen[-1][0].exists():
            # On the floor, or the floor's height in each recording session would give the style away.
            run(TERPSI, "convert", work / "aist" / "motions" / f"{name}.pkl", chosen[-1][0], "--fps", 30, "--stage")
    return chosen


def copied_share(folder: Path, corpus: Path) -> float:
    return float(evaluate(folder, "--training", corpus, "--no-models")["copied_share"])


def main() -> None:
    work = Path(sys.argv[1])
    styles, clips = described(work / "dance.corpus")
    held_out = as_bvh(work, [clip for clip in clips if clip[2]])
    classifier = StyleClassifier(as_bvh(work, [clip for clip in clips if not clip[2]]))
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(scratch) / str(number) for number in range(SETS)]
        dances = [dance for number, folder in enumerate(folders) for dance in dance_set(folder, number, styles)]
        reports = [evaluate(folder, "--reference", work / "aist" / "motions", "--no-models") for folder in folders]
        for score in SCORES:
            values = [report[score] for report in reports]
            print(f"{score} {np.mean(values):.1f} ({min(values):.1f} to {max(values):.1f})", flush=True)
        advanced = [clip for clip in held_out if "_sFM_" in clip[0].name]
        for label, judged in {"generated": dances, "held out": held_out, "held out, advanced": advanced}.items():
            print(f"style named, {label}: {classifier.accuracy(judged):.2f}", flush=True)
        for style, name in enumerate(styles):
            print(f"  {name}: {classifier.accuracy([dance for dance in dances if dance[1] == style]):.2f}")
        real = Path(scratch) / "real"
        real.mkdir()
        for clip, _ in held_out:
            shutil.copy(clip, real)
        for label, folder in {"generated": folders[0], "held out": real}.items():
            print(f"copied_share, {label}: {copied_share(folder, work / 'dance.corpus'):.3f}", flush=True)


if __name__ == "__main__":
    main()

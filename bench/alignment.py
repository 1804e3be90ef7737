"""`terpsi align` on random pairs of a motion and 10 s of music: alignment.py [ARGUMENT]...

The motions last 12 s or more, and come in turn from AIST++, the dances without music and the captioned takes. The
visual beats are found anew in each result. Arguments go to `terpsi align`.
"""

import json
import random
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from common import DATA, TERPSI, data_files, run

PAIRS = 300
SECONDS = 10
SHORTEST_MOTION = 12
PICKLE_BYTES_A_SECOND = 60 * 75 * 4


def is_long(bvh: Path) -> bool:
    text = bvh.read_text(encoding="utf-8")
    frames, step = (text.split(heading)[1].split(maxsplit=1)[0] for heading in ("Frames:", "Frame Time:"))
    return int(frames) * float(step) >= SHORTEST_MOTION


def motion_sources(work: Path) -> dict[str, list[Path]]:
    pickles = data_files("aistpp/motions/*.pkl")
    sources = {"aist++": [file for file in pickles if file.stat().st_size >= SHORTEST_MOTION * PICKLE_BYTES_A_SECOND]}
    for name in ("unpaired", "actions"):
        run("tar", "-xf", DATA / f"{name}.tar.xz", "-C", work)
        sources[name] = [file for file in sorted((work / name).rglob("*.bvh")) if is_long(file)]
    return sources


def aligned(motion: Path, song: Path, start: float, work: Path) -> dict[str, Any]:
    clip = work / "clip.wav"
    run("ffmpeg", "-y", "-ss", start, "-t", SECONDS, "-i", song, clip)
    report: dict[str, Any] = json.loads(
        run(TERPSI, "align", motion, clip, "-o", work / "aligned.npy", "--json", *sys.argv[1:])
    )
    return report


def show(name: str, reports: list[dict[str, Any]]) -> None:
    def values(figure: str) -> Any:
        pairs = [(report["before"][figure], report["after"][figure]) for report in reports]
        return np.array([pair for pair in pairs if None not in pair])

    far, near = 60 * values("beat_distance").mean(axis=0)
    loose, locked = np.median(values("beat_lock"), axis=0)
    speeds = np.array([report["speed"] for report in reports])
    print(
        f"{name:<9}{len(reports):>4} pairs  distance {far:.2f} to {near:.2f} frames at 60 fps ({far / near:.1f}-fold)"
        f"  beat_lock {loose:.3f} to {locked:.3f} ({locked / loose:.1f}-fold)"
        f"  speed {speeds.min():.3f} to {speeds.max():.3f}"
    )


def main() -> None:
    chance = random.Random(0)
    songs = data_files("music/*.opus")
    lengths = {
        song: float(run("ffprobe", "-of", "csv=p=0", "-show_entries", "format=duration", song)) for song in songs
    }
    with tempfile.TemporaryDirectory() as folder:
        sources = motion_sources(Path(folder))
        reports: dict[str, list[dict[str, Any]]] = {name: [] for name in sources}
        for pair in range(PAIRS):
            name = list(sources)[pair % len(sources)]
            song = chance.choice(songs)
            start = round(chance.uniform(0, lengths[song] - SECONDS - 3), 2)
            reports[name].append(aligned(chance.choice(sources[name]), song, start, Path(folder)))
    for name, own in reports.items():
        show(name, own)
    show("all", [report for own in reports.values() for report in own])


if __name__ == "__main__":
    main()

"""Whether `terpsi edit` keeps what it should, and how rough its seams are, by an independent checker.

Seconds 3 to 6 of real dances that no model was shown, and of dances by the default model, are redone.
Arguments go to `terpsi edit`.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from checking import checker, read_clip, stretch
from common import TERPSI, dance_songs, run
from scoreboard_sets import real_dances

START, END, SECONDS = 3, 6, 9
SPANS = (1.0, 0.4)  # around a seam, in seconds
LOWER_BODY = [0, 1, 2, 4, 5, 7, 8, 10, 11]
UPPER_BODY = [0, 3, 6, 9, *range(12, 24)]
WAYS: dict[str, tuple[tuple[str, ...], list[int]]] = {
    "redo": ((), []),
    "redo with words": (("--text", "kick"), []),
    "keep lower": (("--keep", "lower"), LOWER_BODY),
    "keep upper": (("--keep", "upper"), UPPER_BODY),
}
Source = tuple[Path, tuple[object, ...]]  # a motion, and the options that name its music


def sources_in(folder: Path) -> dict[str, list[Source]]:
    real: list[Source] = []
    for clip in sorted(real_dances()[1].iterdir()):
        real.append((folder / clip.name, ()))
        run(TERPSI, "convert", clip, real[-1][0], "--stage", "--fps", checker.FPS)
    generated: list[Source] = []
    for song in dance_songs()[::2]:
        generated.append((folder / f"{song.stem}.bvh", ("--music", song)))
        run(TERPSI, "dance", song, "--duration", SECONDS, "-o", generated[-1][0])
    return {"real, no music": real, "generated, with music": generated}


def roughness(clip: Any, times: list[float], span: float) -> list[float]:
    """Not the checker's own figure, which needs a whole second, but its formula."""
    parts = [stretch(clip, time - span / 2, span) for time in times]
    jerks = [np.linalg.norm(np.diff(checker.limbs(part), 3, axis=0), axis=2).mean() * checker.FPS**3 for part in parts]
    return [jerk / checker.limb_speed(part).mean() for jerk, part in zip(jerks, parts, strict=True)]


def seam_ratios(clips: list[Any]) -> str:
    line = "seams over the rest"
    for span in SPANS:
        seams, rest = [], []
        for clip in clips:
            times = np.arange(span / 2, min(SECONDS, len(clip.positions) / checker.FPS) - span / 2, span / 2)
            seams += roughness(clip, [START, END], span)
            rest += roughness(clip, [time for time in times if min(abs(time - START), abs(time - END)) >= span], span)
        line += f", {span} s: {np.mean(seams) / np.mean(rest):.2f}"
    return line


def measure(sources: list[Source], options: tuple[str, ...], kept: list[int], folder: Path) -> str:
    before, after, written = folder / "before.npy", folder / "after.npy", folder / "after.bvh"
    redone = slice(START * checker.FPS, END * checker.FPS)
    kept_gap, change, clips = 0.0, [], []
    for source, music in sources:
        run(TERPSI, "convert", source, before)
        run(
            TERPSI, "edit", source, f"--redo={START}-{END}", *options, *music, "-o", after, "-o", written, *sys.argv[1:]
        )
        gaps = np.linalg.norm(np.load(after) - np.load(before), axis=2)
        kept_gap = max(kept_gap, np.delete(gaps, redone, axis=0).max(), gaps[:, kept].max(initial=0))
        change.append(gaps[redone].mean())
        clips.append(read_clip(written))
    return f"kept moves {kept_gap:g} m, the range {np.mean(change):.2f} m; {seam_ratios(clips)}"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for kind, sources in sources_in(Path(folder)).items():
            unedited = seam_ratios([read_clip(source) for source, _ in sources])
            print(f"{kind}: {len(sources)} motions; unedited, {unedited}")
            for way, (options, kept) in WAYS.items():
                print(f"  {way:<16}{measure(sources, options, kept, Path(folder))}")


if __name__ == "__main__":
    main()

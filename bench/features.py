"""FACT's 35 features against those that librosa 0.8.1 gives for the same sound."""

import tempfile
from pathlib import Path

import numpy as np
from common import TERPSI, Floats, data_files, run


def share_within_a_frame(ours: Floats, theirs: Floats) -> float:
    """Of the events in either column, the share that the other has too."""
    gaps = np.abs(np.flatnonzero(ours)[:, None] - np.flatnonzero(theirs))
    return float(np.mean(np.concatenate([gaps.min(axis=0), gaps.min(axis=1)]) <= 1))


def main() -> None:
    for sound in data_files("checks/features/*.wav"):
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder) / "features.npy"
            run(TERPSI, "analyze", sound, "--features", "fact35", "-o", output)
            ours = np.load(output)
        theirs = np.load(sound.with_name(f"{sound.stem}_fact35.npy"))
        errors = np.abs(ours - theirs).max(axis=0) / np.ptp(theirs, axis=0)
        chroma = min(np.corrcoef(ours[:, column], theirs[:, column])[0, 1] for column in range(21, 33))
        onsets, beats = (share_within_a_frame(ours[:, column], theirs[:, column]) for column in (33, 34))
        print(
            f"{sound.name}: worst error over range: onset strength {errors[0]:.1e}, MFCC {errors[1:21].max():.1e}; "
            f"worst chroma correlation {chroma:.4f}; flags within a frame: onsets {onsets:.0%}, beats {beats:.0%}"
        )


if __name__ == "__main__":
    main()

"""FACT's 35 features and Bailando's 438 against those that librosa 0.8.1 gives for the same sound."""

import tempfile
from pathlib import Path

import numpy as np
from common import TERPSI, Floats, data_files, run


def share_within_a_frame(ours: Floats, theirs: Floats) -> float:
    """Of the events in either column, the share that the other has too."""
    gaps = np.abs(np.flatnonzero(ours)[:, None] - np.flatnonzero(theirs))
    return float(np.mean(np.concatenate([gaps.min(axis=0), gaps.min(axis=1)]) <= 1))


def compare(sound: Path, name: str, exact: dict[str, slice], chroma: range, flags: dict[str, int]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "features.npy"
        run(TERPSI, "analyze", sound, "--features", name, "-o", output)
        ours = np.load(output)
    theirs = np.load(sound.with_name(f"{sound.stem}_{name}.npy"))
    print(f"{sound.name}, {name}")
    for kind, columns in exact.items():
        varying = np.ptp(theirs[:, columns], axis=0) > 1e-3
        errors = np.abs(ours - theirs)[:, columns][:, varying].max(axis=0) / np.ptp(theirs[:, columns], axis=0)[varying]
        print(f"  {kind}: worst error over range {errors.max():.1e}")
    print(f"  chroma: worst correlation {min(np.corrcoef(ours[:, at], theirs[:, at])[0, 1] for at in chroma):.4f}")
    for kind, column in flags.items():
        print(f"  {kind}: {share_within_a_frame(ours[:, column], theirs[:, column]):.0%} within a frame")


def main() -> None:
    for sound in data_files("checks/features/*.wav"):
        exact = {"onset strength": slice(0, 1), "MFCC": slice(1, 21)}
        compare(sound, "fact35", exact, range(21, 33), {"onsets": 33, "beats": 34})
        exact = {"onset strength": slice(52, 53), "MFCC and slopes": slice(0, 40), "tempogram": slice(54, 438)}
        compare(sound, "bailando438", exact, range(40, 52), {"beats": 53})


if __name__ == "__main__":
    main()

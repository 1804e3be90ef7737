"""Dances to the annotated disco, hip-hop, pop, reggae and rock clips, measured by an independent checker.

Arguments go to `terpsi dance`. Prints the median and the range of each figure over the songs, and of some over
each dance's last 10 s. Then it prints how big and how varied the set of dances is.
"""

import importlib
import sys
import tempfile
from pathlib import Path

import numpy as np
from checking import annotated_beats, checker, stretch
from common import TERPSI, dance_songs, run

body_checker = importlib.import_module("body_check")

FIGURES = (
    "beat_lock",
    "beat_lock_wrong_tempo",
    "limb_speed",
    "roughness",
    "frozen_share",
    "repeated_share",
    "foot_slide",
    "lowest_point",
    "usual_lowest_point",
    "reach",
    "turn_degrees",
)
LATE_FIGURES = ("limb_speed", "frozen_share")


def main() -> None:
    rows, dances = [], []
    for song in dance_songs():
        with tempfile.TemporaryDirectory() as folder:
            run(TERPSI, "dance", song, *sys.argv[1:], "-o", Path(folder) / "dance.bvh")
            dance = body_checker.load(Path(folder) / "dance.bvh")
        dances.append(dance)
        whole = checker.measure(dance, annotated_beats(song))
        late = checker.measure(stretch(dance, whole["seconds"] - 10, 10))
        rows.append({name: whole[name] for name in FIGURES} | {f"late {name}": late[name] for name in LATE_FIGURES})
    print(f"{len(rows)} songs{'median':>23}{'lowest':>9}{'highest':>9}")
    for figure in rows[0]:
        values = [row[figure] for row in rows]
        print(f"{figure:<22}{np.median(values):>9.3f}{min(values):>9.3f}{max(values):>9.3f}")
    for figure, value in body_checker.measure_set(dances, [annotated_beats(song) for song in dance_songs()]).items():
        print(f"{figure:<22}{value:>9.3f}")


if __name__ == "__main__":
    main()

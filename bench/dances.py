"""Dances to the annotated disco, hip-hop, pop, reggae and rock clips, measured by an independent checker.

Arguments go to `terpsi dance`. Prints the median and the range of each figure over the songs, and of some over
each dance's last 10 s.
"""

import sys

import numpy as np
from checking import annotated_beats, checker, made_by, stretch
from common import dance_songs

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
)
LATE_FIGURES = ("limb_speed", "frozen_share")


def main() -> None:
    rows = []
    for song in dance_songs():
        dance = made_by("dance", song, *sys.argv[1:])
        whole = checker.measure(dance, annotated_beats(song))
        late = checker.measure(stretch(dance, whole["seconds"] - 10, 10))
        rows.append({name: whole[name] for name in FIGURES} | {f"late {name}": late[name] for name in LATE_FIGURES})
    print(f"{len(rows)} songs{'median':>23}{'lowest':>9}{'highest':>9}")
    for figure in rows[0]:
        values = [row[figure] for row in rows]
        print(f"{figure:<22}{np.median(values):>9.3f}{min(values):>9.3f}{max(values):>9.3f}")


if __name__ == "__main__":
    main()

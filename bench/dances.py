"""Dances to the annotated disco, hip-hop, pop, reggae and rock clips, measured by an independent checker.

Arguments go to `terpsi dance`. Prints the median and the range of each figure over the songs.
"""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import CHECKER, TERPSI, dance_songs, run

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


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        dance = Path(folder) / "dance.bvh"
        for song in dance_songs():
            run(TERPSI, "dance", song, "-o", dance, *sys.argv[1:])
            rows.append(json.loads(run(sys.executable, CHECKER, dance, "--beats", song.with_suffix(".beats"))))
    print(f"{len(rows)} songs{'median':>23}{'lowest':>9}{'highest':>9}")
    for figure in FIGURES:
        values = [row[figure] for row in rows]
        print(f"{figure:<22}{np.median(values):>9.3f}{min(values):>9.3f}{max(values):>9.3f}")


if __name__ == "__main__":
    main()

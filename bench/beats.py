"""Beat and downbeat F-measure on the annotated clips: within 70 ms, the first 5 s left out."""

import json
from collections import defaultdict

import numpy as np
from common import TERPSI, Floats, data_files, run


def f_measure(found: Floats, marked: Floats) -> float:
    found, marked = found[found >= 5], marked[marked >= 5]
    if len(found) == 0 or len(marked) == 0:
        return 0.0
    # Beats are more than 140 ms apart, so no beat can match two.
    hits = int((np.abs(found[:, None] - marked).min(axis=0) <= 0.07).sum())
    return 2 * hits / (len(found) + len(marked))


def main() -> None:
    beats: dict[str, list[float]] = defaultdict(list)
    downbeats: dict[str, list[float]] = defaultdict(list)
    for song in data_files("checks/beats/*.opus"):
        found = json.loads(run(TERPSI, "analyze", song, "--json"))
        marked = np.loadtxt(song.with_suffix(".beats"), ndmin=2)
        for group in (song.name.split(".")[0], "all"):
            beats[group].append(f_measure(np.array(found["beats"]), marked[:, 0]))
            if marked.shape[1] > 1:
                downbeats[group].append(f_measure(np.array(found["downbeats"]), marked[marked[:, 1] == 1, 0]))
    print("genre      clips  beats  downbeats")
    for group, scores in sorted(beats.items()):
        print(f"{group:<10} {len(scores):>5}  {np.mean(scores):.3f}  {np.mean(downbeats[group]):.3f}")


if __name__ == "__main__":
    main()

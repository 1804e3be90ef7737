"""R-precision among 32 on CMU's held-out takes, with their annotators' sentences: `retrieval.py WORK [MODEL]`.

Each stretch gives its first sentence, and its length, as in HumanML3D's protocol.
"""

import csv
import sys
import tempfile
import warnings
from pathlib import Path

import terpsi
from captured import Stretch, stretches, work_folder
from common import evaluate


def scores(folder: Path, rows: list[dict[str, object]]) -> str:
    with (folder / "captions.csv").open("w", newline="", encoding="utf-8") as table:
        writer = csv.DictWriter(table, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    found = evaluate(folder)
    return ", ".join(f"{key} {found[key]:.3f}" for key in ("r_precision_1", "r_precision_3", "mm_dist"))


def made_rows(folder: Path, held_out: list[Stretch], unarranged: bool) -> list[dict[str, object]]:
    model = sys.argv[2] if sys.argv[2:] else None
    for seed, (_, start, end, captions) in enumerate(held_out):
        motion = terpsi.motion(captions[0], model=model, seed=seed, duration=end - start, unarranged=unarranged)
        terpsi.save(folder / f"{seed}.bvh", motion)
    return [{"file": f"{seed}.bvh", "caption": stretch.captions[0]} for seed, stretch in enumerate(held_out)]


def main() -> None:
    warnings.simplefilter("ignore")
    table = work_folder(__doc__) / "cmu" / "captions.csv"
    held_out = stretches(table, lambda row: row["split"] == "test" and row["source"] == "HumanML3D")
    print(f"{len(held_out)} stretches")
    real: list[dict[str, object]] = [
        {"file": file, "start": start, "end": end, "caption": captions[0]} for file, start, end, captions in held_out
    ]
    with tempfile.TemporaryDirectory() as folder:
        print("real:", scores(Path(folder), real), flush=True)
        for name, unarranged in (("made", False), ("--unarranged", True)):
            own = Path(folder, name)
            own.mkdir()
            print(f"{name}:", scores(own, made_rows(own, held_out, unarranged)), flush=True)


if __name__ == "__main__":
    main()

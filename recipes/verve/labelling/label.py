"""Writes the captions and wordings that verve's text branch learns from: label.py DATA WORK [SENTENCES]

They go to WORK/captions.csv and WORK/wordings.csv. No line of the file SENTENCES is among them.
"""

import csv
import random
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import arms
import footwork
import postures
import titles
from derived import with_derived
from sources import Row, all_takes, table
from takes import FPS, Label, Take
from wordings import all_wordings, mirrored

COLUMNS = ["file", "animation", "start", "end", "action", "caption", "split", "action_span", "body_part"]
MOST_PER_CAPTION = 110
MOST_PER_TAKE = 6
# Dancers add a flourish to everything, so they only make up for a want of others.
ENOUGH_WITHOUT_DANCERS = 24
CUTS = Path(__file__).resolve().parents[2] / "tm2d"
# What tm2d's table of cuts does not say about them. The others are done once, with the whole body.
ONGOING = "walk|walk backwards|run|skip|sneak|sidestep|crawl|jog in place|push|stand still|charleston|body roll|wave.*"
CUT_SPANS = {
    "ongoing": ONGOING + "|arm circles|flap like a chicken",
    "held": "arms out|arabesque|balance on one leg|lie down|sit on the floor|kneel|fall",
}
CUT_PARTS = {"arms": "wave.*|arm circles|arms out|drink"}


def rows_of(take: Take, label: Label, is_mirrored: bool) -> list[Row]:
    said = mirrored if is_mirrored else str
    first = label.captions[0]
    common = {
        "file": take.file,
        "start": f"{label.first / FPS:.3f}",
        "end": f"{label.end / FPS:.3f}",
        "action": "" if re.search(r"\d", first) else first,
        "split": take.split,
        "action_span": label.span,
        "body_part": said(label.part),
    }
    return [common | {"caption": said(caption)} for caption in label.captions]


def geometric_rows(takes: Iterable[Take]) -> Iterator[Row]:
    chance = random.Random(0)
    found: dict[tuple[str, ...], list[list[Row]]] = defaultdict(list)
    for take in takes:
        own: dict[tuple[str, ...], list[list[Row]]] = defaultdict(list)
        mirror = take.mirrored()
        for seen, finders in ((take, [arms, postures, footwork, titles]), (mirror, [arms, postures, footwork])):
            for label in (label for finder in finders for label in finder.find(seen)):
                is_level = label.part not in ("", postures.WITHOUT_ARMS) or seen.has_level_floor
                if label.captions and is_level and seen.is_clean(label.first, label.end):
                    own[tuple(label.captions)].append(rows_of(take, label, seen is mirror))
        for captions, cuts in own.items():
            found[captions] += chance.sample(cuts, min(len(cuts), MOST_PER_TAKE))
        if title := titles.as_caption(take):
            yield {"file": take.file, "caption": title, "split": take.split}
    for cuts in found.values():
        chance.shuffle(cuts)
        cuts.sort(key=lambda rows: rows[0]["file"].startswith("aist"))
        plain = sum(not rows[0]["file"].startswith("aist") for rows in cuts)
        for rows in cuts[: min(MOST_PER_CAPTION, max(plain, ENOUGH_WITHOUT_DANCERS))]:
            yield from rows


def annotated_rows(data: Path, work: Path) -> Iterator[Row]:
    for row in table(work / "cmu/captions.csv"):
        # KIT-ML's licence is not confirmed.
        if row.pop("source") == "HumanML3D":
            yield row | {"file": f"cmu/{row['file']}"}
    for row in table(data / "actions_accad_captions.csv"):
        cut = {"file": f"actions/{row['file']}", "start": row["start_s"], "end": row["end_s"], "split": row["split"]}
        yield from (cut | {"caption": caption} for caption in row["captions"].split(" | "))


def cut_rows(data: Path) -> Iterator[Row]:
    """Our own cuts, and tm2d's. A take that is also among CMU's keeps its split there."""
    yield from table(Path(__file__).with_name("cuts.csv"))
    splits = {f"cmu/{row['clip']}.bvh": row["take_split"] for row in table(data / "cmu/takes.csv")}
    for row in table(CUTS / "captions.csv"):
        # The backflip is a game's, and two metres high. The spins go round any number of times, and spoil counts.
        if row["action"] in ("backflip", "spin"):
            continue
        span = next((span for span, kinds in CUT_SPANS.items() if re.fullmatch(kinds, row["action"])), "once")
        part = next((part for part, kinds in CUT_PARTS.items() if re.fullmatch(kinds, row["action"])), "")
        folder = "aist" if row["file"].startswith(("motions", "keypoints3d")) else "actions"
        split = splits.get(row["file"], row["split"])
        yield row | {"file": f"{folder}/{row['file']}", "split": split, "action_span": span, "body_part": part}


def core_of(text: str) -> str:
    return re.sub(r"^((a|the|person|do|make|he|she|please) )*", "", " ".join(re.findall(r"[a-z0-9]+", text.lower())))


def write(file: Path, columns: list[str], rows: Iterable[Row]) -> None:
    with file.open("w", newline="", encoding="utf-8") as opened:
        writer = csv.DictWriter(opened, columns)
        writer.writeheader()
        writer.writerows(rows)


def label(data: Path, work: Path, takes: Iterable[Take], left_out: list[str]) -> None:
    banned = {core_of(said(core_of(text))) for text in left_out for said in (str, mirrored)}
    captions = with_derived(work, [*annotated_rows(data, work), *cut_rows(data), *geometric_rows(takes)])
    write(work / "captions.csv", COLUMNS, (row for row in captions if core_of(row["caption"]) not in banned))
    wordings = [{"caption": caption, "wording": text, "split": "train"} for caption, text in all_wordings()]
    earlier = table(CUTS / "wordings.csv")
    banned |= {core_of(row["wording"]) for row in earlier if row["split"] == "test"}
    kept = [row for row in wordings + earlier if row["split"] == "test" or core_of(row["wording"]) not in banned]
    write(work / "wordings.csv", ["caption", "wording", "split"], kept)


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    folders = Path(sys.argv[1]), Path(sys.argv[2])
    label(*folders, all_takes(*folders), Path(sys.argv[3]).read_text().splitlines() if sys.argv[3:] else [])

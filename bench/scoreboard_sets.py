"""The folders of motion that the scoreboard scores."""

import csv
import re
import shutil
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np
from common import DATA, ROOT, TERPSI, Floats, dance_songs, data_files, run

KEPT = ROOT / "runs" / "scoreboard"
RECIPE = ROOT / "recipes" / "tm2d"
REFERENCE_CLIPS_PER_STYLE = 12
SAMPLES_PER_CAPTION = 5
Cut = dict[str, str]


def kept(name: str, fill: Callable[[Path], None]) -> Path:
    """A folder that is filled once. One that was left half full is started again."""
    folder, unfinished = KEPT / name, KEPT / f"{name}.unfinished"
    if not folder.exists():
        shutil.rmtree(unfinished, ignore_errors=True)
        unfinished.mkdir(parents=True)
        fill(unfinished)
        unfinished.rename(folder)
    return folder


def unpacked() -> Path:
    def fill(folder: Path) -> None:
        for archive in ("actions.tar.xz", "aistpp/in_place.tar.xz"):
            run("tar", "-xf", data_files(archive)[0], "-C", folder)

    return kept("unpacked", fill)


def training_corpus() -> Path:
    def fill(folder: Path) -> None:
        sources = (DATA / "aistpp", unpacked() / "in_place", unpacked() / "actions")
        run(TERPSI, "prepare", *sources, "--captions", RECIPE / "captions.csv", "-o", folder / "mixed.corpus")

    return kept("corpus", fill) / "mixed.corpus"


def real_dances() -> tuple[Path, Path]:
    """First-hand AIST++ clips: some of each style as the reference, and those that no model was shown."""

    def names_in(pattern: str) -> set[str]:
        return {name for names in data_files(f"aistpp/{pattern}") for name in names.read_text().split()}

    def fill(folder: Path) -> None:
        held_out = names_in("splits/crossmodal_val.txt") | names_in("splits/crossmodal_test.txt")
        files = {file.stem: file for file in data_files("aistpp/keypoints3d/*.npy") + data_files("aistpp/motions/*")}
        names = sorted(set(files) - names_in("ignore_list.txt"))
        taken: Counter[str] = Counter()
        for index in np.random.default_rng(0).permutation(len(names)):
            name = names[index]
            taken[name[:3]] += name not in held_out
            if name in held_out or taken[name[:3]] <= REFERENCE_CLIPS_PER_STYLE:
                target = folder / ("held_out" if name in held_out else "reference") / f"{name}.bvh"
                target.parent.mkdir(exist_ok=True)
                run(TERPSI, "convert", files[name], target)

    folder = kept("real", fill)
    return folder / "reference", folder / "held_out"


def song_beats() -> Path:
    """The unseen songs as Bailando's features, and as the beats that their dataset's annotators marked."""

    def fill(folder: Path) -> None:
        for song in dance_songs():
            run(TERPSI, "analyze", song, "--features", "bailando438", "-o", folder / f"{song.stem}.npy")
            shutil.copyfile(song.with_suffix(".beats"), folder / f"{song.stem}.beats")

    return kept("songs", fill)


def dances(folder: Path, *options: object, seeds: int = 1) -> Path:
    folder.mkdir()
    for song in dance_songs():
        for seed in range(seeds):
            run(TERPSI, "dance", song, "--seed", seed, *options, "-o", folder / f"{song.stem}_{seed}.bvh")
    return folder


def with_wrong_songs(real: Path, folder: Path) -> Path:
    """The same clips, named as danced to the piece of their style that is two steps of tempo away."""
    folder.mkdir()
    for clip in real.iterdir():
        style, tempo = re.findall(r"_m(\w\w)(\d)_", clip.name)[0]
        (folder / f"{clip.stem}_m{style}{(int(tempo) + 2) % 6}.bvh").symlink_to(clip)
    return folder


def damaged(real: Path, work: Path) -> dict[str, Path]:
    random = np.random.default_rng(0)
    damages: dict[str, Callable[[Floats], Floats]] = {
        "As it is": lambda joints: joints,
        "Frozen from half way": lambda joints: joints[np.minimum(np.arange(len(joints)), len(joints) // 2)],
        "Jittered by 2 cm": lambda joints: joints + random.normal(0, 0.02, joints.shape),
        "Slid at 0.5 m/s": lambda joints: joints + np.arange(len(joints))[:, None, None] * np.array([0.5 / 60, 0, 0]),
        "0.13 s early": lambda joints: joints[8:],
    }
    folders = {label: work / str(index) for index, label in enumerate(damages)}
    for clip in sorted(real.iterdir()):
        run(TERPSI, "convert", clip, work / "joints.npy")
        for label, damage in damages.items():
            folders[label].mkdir(exist_ok=True)
            np.save(folders[label] / clip.stem, damage(np.load(work / "joints.npy")))
    return folders


def all_cuts() -> list[Cut]:
    """The stretches that tm2d's recipe captions, each with its last and most exact caption."""
    with (RECIPE / "captions.csv").open(newline="") as rows:
        cuts = {(row["file"], row["animation"], row["start"]): row for row in csv.DictReader(rows)}
    for cut in cuts.values():
        places = (DATA.resolve() / "aistpp" / cut["file"], unpacked() / "actions" / cut["file"])
        cut["file"] = str(next(place for place in places if place.exists()))
    return list(cuts.values())


def held_out_cuts() -> list[Cut]:
    return [cut for cut in all_cuts() if cut["split"] == "test"]


def captioned(folder: Path, cuts: list[Cut]) -> Path:
    folder.mkdir(exist_ok=True)
    with (folder / "captions.csv").open("w", newline="") as table:
        writer = csv.DictWriter(table, list(cuts[0]))
        writer.writeheader()
        writer.writerows(cuts)
    return folder


def actions(folder: Path, cuts: list[Cut], *options: object) -> Path:
    folder.mkdir()
    made: list[Cut] = []
    for caption in sorted({cut["caption"] for cut in cuts}):
        for seed in range(SAMPLES_PER_CAPTION):
            made.append({"file": f"{len(made)}.bvh", "caption": caption})
            run(TERPSI, "motion", caption, "--seed", seed, *options, "-o", folder / made[-1]["file"])
    return captioned(folder, made)

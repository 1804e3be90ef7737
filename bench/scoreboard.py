"""Rewrites the tables of docs/research/scoreboard.md: `scoreboard.py [TABLE]... [--model NAME]`, by default all.

Every model that `terpsi models` lists gets its rows; with --model, the others' stay as they are. What does not depend
on them is kept in runs/ between calls.
"""

import argparse
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scoreboard_sets as sets
from common import DATA, ROOT, TERPSI, dance_songs, evaluate, run

PAGE = ROOT / "docs" / "research" / "scoreboard.md"
Reports = dict[str, dict[str, Any]]


def number(value: float) -> str:
    return (
        f"{value:.0f}"
        if abs(value) >= 100 or abs(value) < 5e-4
        else f"{value:#.3g}"
        if abs(value) >= 1
        else f"{value:.3f}"
    )


def cell(report: dict[str, Any], column: str) -> str:
    """A column that ends in ± gets its interval."""
    key = column.rstrip("±")
    if report.get(key) is None:
        return "–"
    interval = report["intervals"].get(key) if key != column else None
    return number(report[key]) + (f" ({number(interval[0])} to {number(interval[1])})" if interval else "")


def table(reports: Reports, columns: str) -> str:
    rows = [["", "Clips", *(f"`{column.rstrip('±')}`" for column in columns.split())]]
    rows.append(["---"] * len(rows[0]))
    rows += [
        [label, str(len(report["clips"])), *(cell(report, column) for column in columns.split())]
        for label, report in reports.items()
    ]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def models_that_take(wanted: str, only: list[str]) -> list[str]:
    listed = re.findall(r"^(\S+).*\n  takes +(.*)\n  makes +(.*)", run(TERPSI, "models", *only), re.MULTILINE)
    return [name for name, takes, makes in listed if wanted in takes.split(", ") and "motion" in makes.split(", ")]


def dance_tables(work: Path, only: list[str]) -> str:
    reference, held_out = sets.real_dances()
    copying = ("--training", sets.training_corpus())
    rows: dict[str, tuple[object, ...]] = {}
    for model in models_that_take("music", only):
        for label, options in ((f"`{model}`", ()), (f"`{model} --raw`", ("--raw",))):
            dances = sets.dances(work / f"dances{len(rows)}", "--model", model, *options)
            rows[label] = (dances, "--music", sets.song_beats())
    generated = set(rows)
    aist_music = ("--music", DATA / "aistpp" / "audio_features")
    for label, folder in (("Real, held out", held_out), ("Real, the reference", reference)):
        rows[label] = (folder, *aist_music)
        rows[f"{label}, wrong song"] = (sets.with_wrong_songs(folder, work / folder.name), *aist_music)

    published = {label: evaluate(*row, "--reference", reference, "--no-models") for label, row in rows.items()}
    corrected = {}
    for label, row in rows.items():
        extra = copying if label in generated or label == "Real, held out" else ()
        corrected[label] = evaluate(*row, "--reference", reference, "--protocol", "corrected", *extra)
    for label in rows:
        for report in (published[label], corrected[label]):
            if "reference" in label:  # against itself
                del report["fid_k"], report["fid_g"]
    distinct = {label: report for label, report in corrected.items() if "wrong song" not in label}
    return "\n".join(
        (
            "`--protocol bailando`:\n",
            table(published, "fid_k± fid_g± div_k div_g beat_align± beat_align_chance pfc"),
            "`--protocol corrected`:\n",
            table(corrected, "fid_k± fid_g± div_k div_g beat_align± beat_align_chance beat_lock± beat_lock_chance"),
            table(distinct, "fid_k_floor fid_g_floor pfc pff mpd limb_speed jitter foot_slide floor_penetration"),
            table(distinct, "repeated_share copied_share± copy_distance copied_seconds"),
        )
    )


def text_table(work: Path, only: list[str]) -> str:
    cuts = sets.held_out_cuts()
    rows: dict[str, Path] = {}
    for model in models_that_take("text", only):
        for label, options in ((f"`{model}`", ()), (f"`{model} --raw`", ("--raw",))):
            rows[label] = sets.actions(work / f"actions{len(rows)}", cuts, "--model", model, *options)
    rows["Real, held out"] = sets.captioned(work / "real", cuts)
    others = cuts[len(cuts) // 2 :] + cuts[: len(cuts) // 2]
    wrong = [cut | {"caption": other["caption"]} for cut, other in zip(cuts, others, strict=True)]
    rows["Real, held out, wrong caption"] = sets.captioned(work / "wrong", wrong)
    reference = sets.captioned(work / "taught", [cut for cut in sets.all_cuts() if cut["split"] == "train"])
    reports = {label: evaluate(folder, "--reference", reference) for label, folder in rows.items()}
    columns = "r_precision_1± r_precision_3± mm_dist± text_fid± text_diversity multimodality"
    return f"{len({cut['caption'] for cut in cuts})} different captions:\n\n{table(reports, columns)}"


def clock_table(work: Path, _only: list[str]) -> str:
    trained = ROOT / "runs" / "clocks"
    run(ROOT / "recipes" / "clocks" / "train.sh", DATA, trained)
    scoring = ("--music", sets.song_beats(), "--reference", sets.real_dances()[0], "--protocol", "corrected")
    reports = {}
    for clock in ("beats", "seconds"):
        dances = sets.dances(work / clock, "--model", trained / clock / "model.safetensors", seeds=3)
        reports[f"`--clock {clock}`"] = evaluate(dances, *scoring, "--training", trained / "beats.corpus")
    text = table(
        reports, "beat_lock beat_lock_chance beat_align fid_k fid_g limb_speed jitter repeated_share copied_share"
    )
    text += "\n| Beats less seconds | Mean over songs | 95 % interval | Songs where beats is higher |\n"
    text += "| --- | --- | --- | --- |\n"
    for key in ("beat_lock", "beat_align", "limb_speed", "copied_share"):
        beats, seconds = (np.array([clip[key] for clip in report["clips"]]) for report in reports.values())
        gains = (beats - seconds).reshape(len(dance_songs()), -1).mean(axis=1)
        low, high = np.percentile(np.random.default_rng(0).choice(gains, (10000, len(gains))).mean(axis=1), (2.5, 97.5))
        text += f"| `{key}` | {gains.mean():+.3f} | {low:+.3f} to {high:+.3f} | {np.sum(gains > 0)} of {len(gains)} |\n"
    return text


def damage_table(work: Path, _only: list[str]) -> str:
    reference = sets.real_dances()[0]
    scoring = ("--reference", reference, "--protocol", "corrected", "--fps", 60)
    reports = {label: evaluate(folder, *scoring) for label, folder in sets.damaged(reference, work).items()}
    return table(reports, "fid_k fid_g div_k beat_align beat_lock pfc pff mpd jitter foot_slide repeated_share")


TABLES: dict[str, Callable[[Path, list[str]], str]] = {
    "dance": dance_tables,
    "text": text_table,
    "damage": damage_table,
    "clocks": clock_table,
}


def with_other_models(new: str, old: str) -> str:
    """Each table of `new`, with the rows of `old` for the models that it lacks."""
    blocks = []
    for fresh, earlier in zip(new.split("\n\n"), old.split("\n\n"), strict=True):
        lines = fresh.split("\n")
        models = {line.split("|")[1]: line for line in earlier.split("\n") + lines if line.startswith("| `")}
        rest = [line for line in lines if not line.startswith("| `")]
        blocks.append("\n".join([*rest[:2], *models.values(), *rest[2:]]))
    return "\n\n".join(blocks)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*")
    parser.add_argument("--model", nargs=1, default=[])
    arguments = parser.parse_args()
    known = ["dance", "text"] if arguments.model else list(TABLES)
    if not set(arguments.tables) <= set(known):
        raise SystemExit(f"the tables are {', '.join(known)}")
    for name in arguments.tables or known:
        print(f"measuring: {name}", file=sys.stderr)
        with tempfile.TemporaryDirectory() as folder:
            tables = TABLES[name](Path(folder), arguments.model)
        opening, closing = f"<!-- {name} -->\n", f"<!-- end of {name} -->\n"
        before, rest = PAGE.read_text().split(opening)
        old, after = rest.split(closing)
        if arguments.model:
            tables = with_other_models(tables, old)
        PAGE.write_text(f"{before}{opening}{tables}{closing}{after}")


if __name__ == "__main__":
    main()

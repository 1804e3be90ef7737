"""How dances to whole songs follow their form: form.py FOLDER_OF_SONGS [arguments of `terpsi dance`].

Sections are terpsi's own. The music's energy is its plain RMS level as FFmpeg decodes it.
Sections of under 4 s, or 20 dB below the loudest, are left out: resting in silence would flatter the result.
"""

import itertools
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from checking import checker, made_by, stretch
from common import TERPSI, Floats, run

RATE = 12000
WINDOW_SECONDS = 8


def samples_of(song: Path) -> Floats:
    command = ["ffmpeg", "-v", "error", "-i", str(song), "-ac", "1", "-ar", str(RATE), "-f", "f32le", "-"]
    return np.frombuffer(subprocess.run(command, capture_output=True, check=True).stdout, np.float32)


def speed_against_level(speed: Floats, samples: Floats, spans: list[tuple[float, float]]) -> tuple[float, float]:
    """Their correlation over `spans`, and the speed in the loudest third over that in the quietest."""
    spans = [(start, end) for start, end in spans if end - start >= 4]
    levels = np.array([10 * np.log10(np.mean(samples[int(a * RATE) : int(b * RATE)] ** 2) + 1e-12) for a, b in spans])
    speeds = np.array([speed[int(a * checker.FPS) : int(b * checker.FPS)].mean() for a, b in spans])
    heard = levels > levels.max() - 20
    rising = speeds[heard][np.argsort(levels[heard])]
    third = max(1, len(rising) // 3)
    return float(np.corrcoef(levels[heard], speeds[heard])[0, 1]), float(rising[-third:].mean() / rising[:third].mean())


def gaps_at_returns(dance: Any, sections: list[dict[str, Any]]) -> list[float]:
    """For each section that returns after another: metres from its first 4 s of limbs to those of an earlier time."""

    def opening(section: dict[str, Any]) -> Any:
        return checker.limbs(stretch(dance, section["from"], 4))

    gaps = []
    for index, section in enumerate(sections):
        earlier = [other for other in sections[:index] if other["kind"] == section["kind"]]
        if earlier and earlier[-1] is not sections[index - 1] and section["to"] - section["from"] >= 5:
            gaps.append(min(float(np.linalg.norm(opening(section) - opening(own), axis=2).mean()) for own in earlier))
    return gaps


def figures_of(song: Path, arguments: list[str]) -> dict[str, float]:
    heard = json.loads(run(TERPSI, "analyze", song, "--json"))
    dance = made_by("dance", song, *arguments)
    speed, samples = checker.limb_speed(dance), samples_of(song)
    by_section, growth = speed_against_level(speed, samples, [(part["from"], part["to"]) for part in heard["sections"]])
    windows = list(itertools.pairwise(np.arange(0, heard["duration"], WINDOW_SECONDS).tolist()))
    gaps = gaps_at_returns(dance, heard["sections"])
    measured = checker.measure(dance, np.array(heard["beats"]))
    return {
        "r_sections": by_section,
        "r_windows": speed_against_level(speed, samples, windows)[0],
        "growth": growth,
        "returns": len(gaps),
        "brought_back": sum(gap < 0.08 for gap in gaps),
        "last_speed": float(speed[-6:].mean()),
    } | {name: measured[name] for name in ("beat_lock", "limb_speed", "roughness", "repeated_share", "foot_slide")}


def main() -> None:
    rows = {song.stem: figures_of(song, sys.argv[2:]) for song in sorted(Path(sys.argv[1]).iterdir())}
    names = list(next(iter(rows.values())))
    table = np.array([list(row.values()) for row in rows.values()])
    print(" " * 24 + "".join(f"{name:>15}" for name in names))
    for label, values in [*zip(rows, table, strict=True), ("median", np.median(table, 0)), ("sum", table.sum(0))]:
        print(f"{label[:24]:<24}" + "".join(f"{value:>15.3f}" for value in values))


if __name__ == "__main__":
    main()

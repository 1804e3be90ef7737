"""Whether prompted actions happen, land on the beat and join the dance smoothly, by an independent checker.

Each of ten songs gets every action three times, in ranges of 4 s, with the recipe's held-out wordings.
Arguments go to `terpsi dance`.
"""

import itertools
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from checking import HAPPENED, Figures, annotated_beats, checker, held_out_wordings, made_by, stretch
from common import Floats, dance_songs

STARTS = (4, 13, 22)
SECONDS = 4
EDGES = [start + side for start in STARTS for side in (0, SECONDS)]
ELSEWHERE = (1, 2, 9.5, 10.5, 11.5, 18.5, 19.5, 20.5, 27.5, 28.5)


def accent_time(action: str, clip: Any) -> float | None:
    """Seconds to the landing of a jump, the bottom of a squat or the top of a kick."""
    lowest = clip.positions[:, :, 1].min(axis=1)
    frames = {
        "jump": lowest.argmax() + np.argmax(lowest[lowest.argmax() :] < 0.06),
        "squat": clip["root"][:, 1].argmin(),
        "kick": np.maximum(clip["l_ankle"], clip["r_ankle"])[:, 1].argmax(),
    }
    return float(frames[action] / checker.FPS) if action in frames else None


class Tally:
    """The measurements of one way of dancing."""

    def __init__(self, *arguments: str) -> None:
        self.arguments = arguments
        self.happened: dict[str, list[bool]] = defaultdict(list)
        self.missed: list[str] = []
        self.off_beat: list[float] = []
        self.chance_off_beat: list[float] = []
        self.edges: list[Figures] = []
        self.elsewhere: list[Figures] = []

    def add(self, song: Path, beats: Floats, seed: int, prompts: list[tuple[str, str]]) -> None:
        typed = [
            f"--prompt={start}-{start + SECONDS}: {text}" for start, (_, text) in zip(STARTS, prompts, strict=True)
        ]
        clip = made_by("dance", song, "--seed", seed, *typed, *self.arguments)
        for start, (action, text) in zip(STARTS, prompts, strict=True):
            inside = stretch(clip, start, SECONDS)
            self.happened[action].append(HAPPENED[action](checker.measure(inside)))
            if not self.happened[action][-1]:
                self.missed.append(text)
            elif (accent := accent_time(action, inside)) is not None:
                self.off_beat.append(float(np.abs(beats - start - accent).min()))
                self.chance_off_beat.append(float(np.median(np.diff(beats))) / 4)
        self.edges += [checker.measure(stretch(clip, time - 0.5, 1)) for time in EDGES]
        self.elsewhere += [checker.measure(stretch(clip, time - 0.5, 1)) for time in ELSEWHERE]

    def show(self, name: str) -> None:
        shares = ", ".join(f"{action} {np.mean(self.happened[action]):.0%}" for action in HAPPENED)
        trials = np.concatenate(list(self.happened.values()))
        print(f"{name}: {trials.mean():.0%} of {len(trials)} happen; {shares}")
        for figure in ("roughness", "foot_slide"):
            edge, rest = (np.mean([row[figure] for row in rows]) for rows in (self.edges, self.elsewhere))
            print(f"  {figure}: {edge:.4g} at the edges, {rest:.4g} elsewhere, ratio {edge / rest:.2f}")
        if self.off_beat:
            found, chance = 1000 * np.median(self.off_beat), 1000 * np.median(self.chance_off_beat)
            print(f"  accent to the nearest beat: median {found:.0f} ms; by chance {chance:.0f} ms")


def measure_on(songs: list[tuple[Path, Floats]], tallies: dict[str, Tally]) -> None:
    wordings = {action: held_out_wordings(action) for action in HAPPENED}
    actions = itertools.cycle(HAPPENED)
    for seed, ((song, beats), _) in enumerate(itertools.product(songs, HAPPENED)):
        prompts = [(action, next(wordings[action])) for action in itertools.islice(actions, len(STARTS))]
        for tally in tallies.values():
            tally.add(song, beats, seed, prompts)
    for name, tally in tallies.items():
        tally.show(name)


def main() -> None:
    songs = [song for index, song in enumerate(dance_songs()) if index % 5 < 2]
    measure_on(
        [(song, annotated_beats(song)) for song in songs],
        {
            "late fusion": Tally(*sys.argv[1:]),
            "slerp splice": Tally("--fusion=slerp", *sys.argv[1:]),
            "unprompted": Tally("--prompt-strength=0", *sys.argv[1:]),
        },
    )


if __name__ == "__main__":
    main()

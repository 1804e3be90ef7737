"""Whether actions keep their captured time at any tempo: `action_times.py WORK [MODEL]`.

Each is prompted in 30 dances at 80 and at 160 BPM. The figures are medians.
"""

import sys
from collections.abc import Callable

import numpy as np
import terpsi
from captured import stretches, work_folder
from common import ROOT, Floats
from gestures import ANKLE, FORWARD, FPS, PELVIS, Body, bouts

START, SECONDS, TRIALS = 4, 6, 30
GRAVITY = 9.81
# The share of a body's mass that goes with each joint, from the segments' usual shares.
MASSES = {0: 0.2, 6: 0.22, 15: 0.1, 1: 0.055, 2: 0.055, 4: 0.075, 5: 0.075, 7: 0.035, 8: 0.035}
MASSES |= {16: 0.04, 17: 0.04, 18: 0.02, 19: 0.02, 20: 0.015, 21: 0.015}


def step_seconds(body: Body) -> float:
    lead = body.between(ANKLE, ANKLE + 1)[:, FORWARD]
    passings = np.flatnonzero((lead[:-1] * lead[1:] < 0) & body.going(FORWARD)[1:])
    times = (passings + lead[passings] / (lead[passings] - lead[passings + 1])) / FPS
    return float(np.median(np.diff(times))) if len(times) > 2 else np.nan


def flights(body: Body) -> list[tuple[float, float]]:
    return [(start, end) for start, end in bouts(body.airborne) if end - start > 0.15]


def flight_seconds(body: Body) -> float:
    return float(np.mean([end - start for start, end in flights(body)] or np.nan))


def fall(body: Body) -> float:
    """In g: of the parabola that best fits the centre of mass in flight."""
    height = np.average(body.joints[:, list(MASSES), 1], axis=1, weights=list(MASSES.values()))
    arcs = [height[round(start * FPS) : round(end * FPS)] for start, end in flights(body)]
    return float(np.mean([-2 * np.polyfit(np.arange(len(arc)) / FPS, arc, 2)[0] for arc in arcs] or np.nan) / GRAVITY)


def tumble_seconds(body: Body) -> float:
    """With the trunk more than 45 degrees from upright, around the time that it is upside down."""
    tumbles = [
        end - start
        for start, end in bouts(body.trunk[:, 1] < 0.7)
        if body.upside_down[round(start * FPS) : round(end * FPS)].any() and body.height(PELVIS).max() > 0.8
    ]
    return float(np.mean(tumbles or np.nan))


MEASURES: dict[str, list[Callable[[Body], float]]] = {
    "walk": [step_seconds],
    "jump": [flight_seconds, fall],
    "cartwheel": [tumble_seconds],
}


def on_floor(joints: Floats) -> Body:
    """With its lowest joint at the height that terpsi's have."""
    return Body(joints - np.array([0, np.percentile(joints[:, :, 1].min(axis=1), 20) - 0.02, 0]))


def prompted(action: str, bpm: int, seed: int) -> Body:
    dance = terpsi.dance(
        ROOT / "demo" / "song.opus",
        model=sys.argv[2] if sys.argv[2:] else None,
        beats=np.arange(0, 29, 60 / bpm),
        duration=START + SECONDS + 2,
        prompts=[(START, START + SECONDS, action)],
        seed=seed,
    )
    return Body(dance.joints[START * FPS : (START + SECONDS) * FPS])


def main() -> None:
    table = work_folder(__doc__) / "captions.csv"
    real = stretches(table, lambda row: row["caption"] in MEASURES)
    for action, measures in MEASURES.items():
        sets = {"captured": [on_floor(stretch.joints) for stretch in real if action in stretch.captions]}
        sets |= {f"{bpm} BPM": [prompted(action, bpm, seed) for seed in range(TRIALS)] for bpm in (80, 160)}
        for measure in measures:
            medians = (f"{name} {np.nanmedian(list(map(measure, bodies))):.2f}" for name, bodies in sets.items())
            print(f"{action}, {measure.__name__}: {', '.join(medians)}")


if __name__ == "__main__":
    main()

"""Whether dances answer their songs: hearing.py [arguments of `terpsi dance`].

The independent checker edits stops and hits into the annotated songs. It is run with its own hit, and then on
every other song with each of four sounds that are made here. Fills are edited in here too.
"""

import importlib
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from checking import annotated_beats, checker, made_by
from common import TERPSI, Floats, dance_songs

hearing = importlib.import_module("hearing_check")
RATE: int = hearing.RATE
TIMES = np.arange(int(0.45 * RATE)) / RATE
OPTIONS = ["--raw", "--unarranged", *sys.argv[1:]]


def harmonics(hertz: Floats, gain: Callable[[int], Floats | float]) -> Floats:
    phase = 2 * np.pi * np.cumsum(hertz) / RATE
    tone: Floats = np.sum([gain(number) * np.sin(number * phase) for number in range(1, 25)], axis=0)
    return np.asarray(tone / tone.std())


def crash(rng: np.random.Generator) -> Floats:
    return np.asarray(0.45 * np.diff(rng.normal(size=len(TIMES) + 1)) * np.exp(-TIMES / 0.2))


def brass(rng: np.random.Generator) -> Floats:
    root = np.full(len(TIMES), rng.uniform(200, 300))
    chord = sum(harmonics(root * ratio, lambda number: 1 / number) for ratio in (1, 1.26, 1.5))
    return np.asarray(0.4 * chord * np.minimum(1, TIMES / 0.02) * np.exp(-((TIMES / 0.2) ** 4)))


def shout(rng: np.random.Generator) -> Floats:
    pitch = rng.uniform(220, 340) * (1 - 0.4 * TIMES)
    voice = harmonics(pitch, lambda number: sum(np.exp(-(((number * pitch - at) / 250) ** 2)) for at in (700, 1800)))
    return np.asarray(0.7 * voice * np.minimum(1, TIMES / 0.04) * np.exp(-((TIMES / 0.25) ** 4)))


def boom(rng: np.random.Generator) -> Floats:
    pitch = rng.uniform(45, 60) * (1 + 2 * np.exp(-TIMES / 0.03))
    return np.asarray(1.5 * np.sin(2 * np.pi * np.cumsum(pitch) / RATE) * np.exp(-TIMES / 0.2))


def speed_in_fills(songs: list[tuple[Path, Floats]]) -> float:
    """Limb speed where a snare plays sixteenths for two beats, over that at the same times in the plain song."""
    rng = np.random.default_rng(0)
    speeds: list[list[float]] = [[], []]
    with tempfile.TemporaryDirectory() as folder:
        edited = Path(folder) / "song.wav"
        for song, beats in songs:
            plain = hearing.read_sound(song)
            filled, firsts = plain.copy(), range(10, len(beats) - 6, 12)
            for first in firsts:
                for time in np.linspace(beats[first], beats[first + 2], 8, endpoint=False):
                    stroke = rng.normal(size=RATE // 8) * np.exp(-TIMES[: RATE // 8] / 0.03)
                    filled[int(time * RATE) :][: len(stroke)] += 2 * plain.std() * stroke
            for sound, found in zip((filled, plain), speeds, strict=True):
                hearing.write_sound(edited, sound)
                speed = checker.limb_speed(made_by("dance", edited, *OPTIONS))
                found += [hearing.speed_within(speed, beats[first], beats[first + 2]) for first in firsts]
    return float(np.median(speeds[0]) / np.median(speeds[1]))


def main() -> None:
    songs = [(song, annotated_beats(song)) for song in dance_songs()]
    print("the checker's hit", hearing.measure(TERPSI, songs, OPTIONS), flush=True)
    for hit in (crash, brass, shout, boom):
        print(hit.__name__, hearing.measure(TERPSI, songs[::2], OPTIONS, hit=hit), flush=True)
    print(f"speed_in_fills {speed_in_fills(songs[::2]):.2f}")


if __name__ == "__main__":
    main()

"""Whether sentences are done as said, alone and inside a dance: `sentences.py [--tuning] [--rounds N] [arguments]`.

With `--tuning` the sentences and songs are those that settings may be chosen on. Further arguments go to terpsi.
"""

import argparse
import itertools
import tempfile
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np
import sentence_tests
import tuning_sentences
from common import TERPSI, Floats, dance_songs, data_files, run
from gestures import FPS, Body

START, SECONDS = 6, 6
MIRROR = [0, 2, 1, 3, 5, 4, 6, 8, 7, 9, 11, 10, 12, 14, 13, 15, 17, 16, 19, 18, 21, 20, 23, 22]
Maker = Callable[[str, int], Floats]
Sentences = dict[str, dict[str, sentence_tests.Test]]


def joints_by(*arguments: object) -> Floats:
    with tempfile.TemporaryDirectory() as folder:
        run(TERPSI, *arguments, "-o", f"{folder}/motion.npy")
        joints: Floats = np.load(f"{folder}/motion.npy")
        return joints


def inside_dance(song: Path, text: str, seed: int, *arguments: object) -> Floats:
    stretch = ("--duration", START + SECONDS + 2, f"--prompt={START}-{START + SECONDS}: {text}")
    return joints_by("dance", song, "--seed", seed, *stretch, *arguments)[START * FPS : (START + SECONDS) * FPS]


def score(name: str, make: Maker, sentences: Sentences, rounds: int) -> None:
    """Every trial has a seed of its own."""
    passed: dict[str, list[bool]] = defaultdict(list)
    missed: dict[str, int] = defaultdict(int)
    in_mirror = 0
    trials = [(group, text, test) for group, tests in sentences.items() for text, test in tests.items()]
    for seed, (group, text, test) in enumerate(itertools.chain(*[trials] * rounds)):
        joints = make(text, seed)
        passed[group].append(bool(test(Body(joints))))
        if group == "sides":
            in_mirror += bool(test(Body(joints[:, MIRROR] * np.array([-1, 1, 1]))))
        missed[text] += not passed[group][-1]
    print(f"{name}: {sum(map(sum, passed.values())) / rounds:.1f} of {len(trials)}")
    print("  " + ", ".join(f"{group} {np.mean(results):.0%}" for group, results in passed.items()))
    print(f"  done on the wrong side: {in_mirror} of {len(passed['sides'])}")
    if sum(missed.values()) < len(trials) * rounds / 2:
        print("  missed: " + "; ".join(f"{text} ({count})" for text, count in missed.items() if count), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tuning", action="store_true")
    parser.add_argument("--rounds", type=int, default=1)
    options, arguments = parser.parse_known_args()
    sentences = tuning_sentences.SENTENCES if options.tuning else sentence_tests.SENTENCES
    songs = data_files("music/*.opus") if options.tuning else dance_songs()

    def alone(text: str, seed: int) -> Floats:
        return joints_by("motion", text, "--seed", seed, *arguments)

    def dancing(*more: str) -> Maker:
        return lambda text, seed: inside_dance(songs[seed % len(songs)], text, seed, *arguments, *more)

    score("alone", alone, sentences, options.rounds)
    score("in a dance", dancing(), sentences, options.rounds)
    score("in a dance that ignores them", dancing("--prompt-strength=0"), sentences, 1)


if __name__ == "__main__":
    main()

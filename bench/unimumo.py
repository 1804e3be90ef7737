"""unimumo in each direction, on data that it was not trained on: unimumo.py [PART]... [--model FILE]

The parts are codec, music, scoring, dancing, actions and tempos. Tempos and beats are what `terpsi analyze` finds
in the sound. A shuffled control pairs each result with every other one's condition.
"""

import argparse
import csv
import itertools
import json
import re
import tempfile
import wave
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from beats import f_measure
from checking import annotated_beats, checker, made_by
from common import DATA, ROOT, TERPSI, Floats, dance_songs, data_files, run

SUBJECTS = ("funk with drums", "piano", "hip-hop", "rock guitar", "orchestra", "synths", "polka", "blues")
BANDS = {"slow": 92, "moderate": 116, "fast": 140.5, "racing": np.inf}


def analysed(sound: Path) -> dict[str, Any]:
    report: dict[str, Any] = json.loads(run(TERPSI, "analyze", sound, "--json"))
    return report


def held_out_tracks() -> list[Path]:
    """Every tenth, as `prepare` holds them out."""
    return sorted(data_files("music/*.opus"), key=lambda file: file.stem)[9::10]


def matched_and_shuffled(score: Callable[[Any, Any], float], made: Sequence[Any], given: Sequence[Any]) -> str:
    scores = np.array([[score(result, condition) for condition in given] for result in made])
    own = np.eye(len(made), dtype=bool)
    return f"{scores[own].mean():.3f}, shuffled {scores[~own].mean():.3f}, over {len(made)}"


def show_share(name: str, answers: list[tuple[str, bool]]) -> None:
    """Each answer is the true class, and whether the caption has it."""
    usual, count = Counter(truth for truth, _ in answers).most_common(1)[0]
    right = sum(is_right for _, is_right in answers)
    print(f"{name}: {right} of {len(answers)}, {right / len(answers):.0%}; always '{usual}' {count / len(answers):.0%}")


def quiet_share(sound: Path) -> float:
    """Of its seconds, those below -45 dB of full scale."""
    with wave.open(str(sound)) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), np.int16).reshape(-1, file.getframerate()) / 2**15
    return float(np.mean(samples.std(axis=1) < 10 ** (-45 / 20)))


class Bench:
    def __init__(self, model: str, work: Path) -> None:
        self.model = ("--model", model)
        self.work = work
        self.sound = work / "made.wav"
        for archive in ("actions.tar.xz", "aistpp/in_place.tar.xz"):
            run("tar", "-xf", DATA / archive, "-C", work)

    def compose(self, *arguments: object) -> dict[str, Any]:
        run(TERPSI, "music", *self.model, *arguments, "-o", self.sound)
        return analysed(self.sound)

    def caption(self, *arguments: object) -> str:
        return run(TERPSI, "caption", *self.model, *arguments).strip()

    def codec(self) -> None:
        """On the beat clock the tokens lie on the song's own beats, which helps F. So the attacks are compared too."""

        def beats_and_attacks(sound: Path) -> tuple[Floats, Floats]:
            features = self.work / "features.npy"
            report = json.loads(run(TERPSI, "analyze", sound, "--json", "--features", "fact35", "-o", features))
            return np.array(report["beats"]), np.load(features)[:, 0]

        for name, songs in (("held-out tracks", held_out_tracks()), ("annotated clips", dance_songs())):
            rows = []
            for song in songs:
                run(TERPSI, "music", *self.model, "--through-codec", song, "-o", self.sound)
                (beats, attacks), (own_beats, own_attacks) = map(beats_and_attacks, (self.sound, song))
                later = np.roll(own_attacks, round(60 * (own_beats[5] - own_beats[0])))
                likeness = [np.corrcoef(attacks, other[: len(attacks)])[0, 1] for other in (own_attacks, later)]
                rows.append([f_measure(beats, own_beats), *likeness])
            kept, alike, shifted = np.mean(rows, axis=0)
            print(f"{len(songs)} {name}: F {kept:.3f}; attacks correlate {alike:.2f}, five beats apart {shifted:.2f}")

    def music(self) -> None:
        tempos: dict[str, list[float]] = defaultdict(list)
        pulses, quiet = [], []
        for seed, (subject, word) in enumerate(itertools.product(SUBJECTS * 2, ("slow", "fast"))):
            heard = self.compose("--text", f"{word} {subject}", "--seed", seed, "--duration", 15)
            tempos[word].append(heard["bpm"])
            pulses.append(heard["pulse"])
            quiet.append(quiet_share(self.sound))
        print(
            f"{len(pulses)} pieces: pulse {np.median(pulses):.2f}, lowest {min(pulses):.2f}; quiet {np.mean(quiet):.1%}"
        )
        for word, found in tempos.items():
            print(f"{word}: median {np.median(found):.0f} BPM, quartiles {np.percentile(found, (25, 75)).round()}")
        both = np.array(tempos["slow"] + tempos["fast"])
        chance = np.random.default_rng(0)

        def gap(values: Floats) -> float:
            return float(np.diff(np.median(values.reshape(2, -1), axis=1))[0])

        shuffled = np.array([abs(gap(chance.permutation(both))) for _ in range(10000)])
        print(
            f"gap {gap(both):.0f} BPM; shuffled {shuffled.mean():.0f}, as wide in {np.mean(shuffled >= gap(both)):.2%}"
        )

    def scoring(self) -> None:
        lists = [DATA / "aistpp" / "splits" / f"crossmodal_{split}.txt" for split in ("val", "test")]
        names = {name for file in lists for name in file.read_text(encoding="utf-8").split()}
        forms = [*(self.work / "in_place").glob("*"), *data_files("aistpp/keypoints3d/*.npy")]
        clips = {file.stem: file for file in [*forms, *data_files("aistpp/motions/*.pkl")] if file.stem in names}
        heard, danced = [], []
        for seed, (name, file) in enumerate(sorted(clips.items())):
            genre, digit = re.findall(r"_m(..)(\d)_", name)[0]
            bpm = 110 + 5 * int(digit) if genre == "HO" else 80 + 10 * int(digit)
            heard.append(self.compose("--motion", file, "--seed", seed))
            danced.append(np.arange(0, heard[-1]["duration"], 60 / bpm))

        def hits(music: dict[str, Any], beats: Floats) -> float:
            within = beats[beats < music["duration"]]
            return float(np.mean(np.abs(within[:, None] - [*music["beats"], -1]).min(axis=1) <= 0.07))

        print("share of a dance's true beats that its music hits:", matched_and_shuffled(hits, heard, danced))

    def dancing(self) -> None:
        songs = dance_songs()
        dances = [made_by("dance", song, *self.model, "--raw") for song in songs]
        beats = [annotated_beats(song) for song in songs]
        print("beat_lock:", matched_and_shuffled(lambda *pair: checker.measure(*pair)["beat_lock"], dances, beats))

    def actions(self) -> None:
        with (ROOT / "recipes" / "tm2d" / "captions.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        kinds = defaultdict(set)
        for row in rows:
            kinds[re.sub("left|right", "", row["caption"])].add(row["action"])
        cuts = {(row["file"], row["start"]): row for row in rows if row["split"] == "test"}
        answers = []
        for row in cuts.values():
            take = next(filter(Path.exists, (self.work / "actions" / row["file"], DATA / "aistpp" / row["file"])))
            chosen = ("--animation", row["animation"]) if row["animation"] else ()
            text = self.caption(
                take, *chosen, "--start", row["start"], "--duration", float(row["end"]) - float(row["start"])
            )
            answers.append((row["action"], row["action"] in kinds[re.sub("left|right", "", text)]))
            if not answers[-1][1]:
                print(f"  {row['action']}: '{text}'")
        show_share("held-out actions named", answers)

    def tempos(self) -> None:
        def answer(bpm: float, *arguments: object) -> tuple[str, bool]:
            band = next(name for name, top in BANDS.items() if bpm < top)
            return band, self.caption(*arguments).startswith(f"a {band},")

        with (DATA / "music" / "tracks.csv").open(encoding="utf-8") as file:
            listed = {row["file"]: row for row in csv.DictReader(file)}
        stretches = [
            answer(float(listed[track.name]["bpm"]), track, "--start", start, "--duration", 10)
            for track in held_out_tracks()
            if listed[track.name]["bpm"]
            for start in range(0, int(listed[track.name]["seconds"]) - 10, 10)
        ]
        show_share("tempo bands, 10 s stretches of held-out tracks", stretches)
        clips = data_files("checks/beats/*.opus")
        marked = [60 / float(np.median(np.diff(annotated_beats(clip)))) for clip in clips]
        show_share("tempo bands, annotated clips", list(map(answer, marked, clips)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["codec", "music", "scoring", "dancing", "actions", "tempos"])
    parser.add_argument("--model", default="unimumo")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.model, Path(folder))
        for part in arguments.parts:
            getattr(bench, part)()


if __name__ == "__main__":
    main()

"""Wall time of whole commands, start-up included. Run as `speed.py [PART]...`.

Needs FFmpeg, and for the part `librosa` that package.
"""

import contextlib
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from common import ROOT, TERPSI, Floats, peak_megabytes, run

RATE = 30720


def song_of(minutes: int) -> Path:
    song = Path(f"{minutes}.mp3")
    if not song.exists():
        run("ffmpeg", "-y", "-i", ROOT / "demo" / "song.opus", "-ac", 2, "-ar", 44100, "-b:a", "192k", "half.mp3")
        run("ffmpeg", "-stream_loop", 2 * minutes - 1, "-i", "half.mp3", "-c", "copy", song)
    return song


def fastest(work: Callable[[], object], runs: int = 3) -> float:
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def command(*words: object, runs: int = 3) -> float:
    return fastest(lambda: run(TERPSI, *words), runs)


def librosa() -> None:
    import librosa

    def fact(sound: Floats) -> None:
        strength = librosa.onset.onset_strength(y=sound, sr=RATE)
        librosa.feature.mfcc(y=sound, sr=RATE)
        librosa.feature.chroma_cens(y=sound, sr=RATE)
        librosa.onset.onset_detect(onset_envelope=strength, sr=RATE)
        librosa.beat.beat_track(onset_envelope=strength, sr=RATE)

    def bailando(sound: Floats) -> None:
        decibels = librosa.power_to_db(librosa.feature.melspectrogram(y=sound, sr=RATE), ref=np.max)
        librosa.feature.delta(librosa.feature.mfcc(S=decibels), width=3)
        harmonic, percussive = librosa.effects.hpss(sound)
        librosa.feature.chroma_cqt(y=harmonic, sr=RATE)
        strength = librosa.onset.onset_strength(y=percussive, sr=RATE, aggregate=np.median)
        librosa.beat.beat_track(onset_envelope=strength, sr=RATE)
        librosa.feature.tempogram(onset_envelope=strength, sr=RATE)

    song = song_of(3)
    theirs = fastest(lambda: fact(librosa.load(song, sr=RATE)[0]))
    print(f"librosa {librosa.__version__} loads and listens in {theirs:.2f} s")
    for model in ("verve", "tm2d", "danceanyway", "unimumo", "fact", "mcm"):
        ours = command("dance", song, "--model", model, "-o", "a.bvh")
        print(f"{model}: song to BVH in {ours:.2f} s: {ours / theirs:.2f} of that")
    run("ffmpeg", "-i", song, "-ac", 1, "-ar", RATE, "-c:a", "pcm_f32le", "decoded.wav")
    sound = librosa.load("decoded.wav", sr=None)[0]
    for name, compute in {"fact35": fact, "bailando438": bailando}.items():
        theirs = fastest(partial(compute, sound), runs=2)
        ours = command("analyze", "decoded.wav", "--features", name, "-o", "a.npy")
        print(f"{name}: analyze {ours:.2f} s, librosa {theirs:.2f} s: {theirs / ours:.1f} times as fast")


def video() -> None:
    run(TERPSI, "dance", ROOT / "demo" / "song.opus", "-o", "a.bvh")
    print(f"720p video: {30 / command('convert', 'a.bvh', 'a.mp4', runs=2):.1f} times real time")


def start() -> None:
    run("ffmpeg", "-i", ROOT / "demo" / "song.opus", "-t", 5, "-ac", 2, "-ar", 44100, "short.wav")
    theirs = fastest(lambda: run("ffmpeg", "-i", "short.wav", "-f", "null", "-"), runs=10)
    ours = command("dance", "short.wav", "-o", "a.glb", runs=10)
    print(f"5 s to GLB in {ours:.3f} s; FFmpeg reads it in {theirs:.3f} s: {ours / theirs:.2f}")


def hour() -> None:
    song = song_of(60)
    started = time.perf_counter()
    peak = peak_megabytes(TERPSI, "dance", song, "-o", "a.bvh")
    print(f"60 minutes: {time.perf_counter() - started:.0f} s, {peak} MB")


PARTS = {part.__name__: part for part in (hour, start, video, librosa)}
for chosen in sys.argv[1:] or PARTS:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        PARTS[chosen]()

"""How near `terpsi eval` is to other people's code on the same input. Needs pycocoevalcap, Java and librosa."""

import csv
import json
import sys
import tempfile
from pathlib import Path

import librosa
import numpy as np
from common import CHECKER, ROOT, TERPSI, dance_songs, data_files, evaluate, run
from pycocoevalcap.bleu.bleu import Bleu
from pycocoevalcap.cider.cider import Cider
from pycocoevalcap.rouge.rouge import Rouge
from pycocoevalcap.tokenizer.ptbtokenizer import PTBTokenizer

Captions = dict[str, list[str]]


def coco_scores(candidates: Captions, references: Captions) -> dict[str, float]:
    real, made = (
        PTBTokenizer().tokenize({name: [{"caption": text} for text in texts] for name, texts in side.items()})
        for side in (references, candidates)
    )
    scores = {f"bleu_{order + 1}": value for order, value in enumerate(Bleu(4).compute_score(real, made, verbose=0)[0])}
    return scores | {"rouge_l": Rouge().compute_score(real, made)[0], "cider": Cider().compute_score(real, made)[0]}


def compare_captions(label: str, table: Path, name: str, text: str, work: Path) -> None:
    """Each clip's last caption is scored against its others."""
    grouped: Captions = {}
    with table.open(newline="") as rows:
        for row in csv.DictReader(rows):
            grouped.setdefault(row[name], []).append(row[text])
    groups = [texts for texts in grouped.values() if len(texts) > 1]
    candidates = {str(index): texts[-1:] for index, texts in enumerate(groups)}
    references = {str(index): texts[:-1] for index, texts in enumerate(groups)}
    (work / "made.json").write_text(json.dumps(candidates))
    (work / "real.json").write_text(json.dumps(references))
    ours = evaluate(work / "made.json", "--reference", work / "real.json")
    gap = max(abs(ours[key] - value) for key, value in coco_scores(candidates, references).items())
    print(f"pycocoevalcap, {sum(map(len, groups))} {label} of {len(groups)} clips: largest difference {gap:.1e}")


def onset_seconds(sound: Path, reach: int) -> set[int]:
    samples, rate = librosa.load(sound, sr=22050)
    strength = librosa.onset.onset_strength(y=samples, sr=rate, pad_mode="reflect")  # as up to librosa 0.8
    windows = dict.fromkeys(("pre_max", "post_max", "pre_avg", "post_avg"), reach)
    times = librosa.onset.onset_detect(onset_envelope=strength, sr=rate, wait=1, delta=0.2, units="time", **windows)
    return {int(time) for time in times}


def compare_onsets(work: Path) -> None:
    """Each song is scored against the next."""
    songs = data_files("checks/beats/*.opus")
    for folder, shift in (("made", 0), ("real", 1)):
        (work / folder).mkdir()
        for index in range(len(songs)):
            source, wav = songs[(index + shift) % len(songs)], work / folder / f"{index}.wav"
            run("ffmpeg", "-i", source, "-t", 29, "-ac", 1, "-ar", 22050, wav)
    same = []
    for clip in evaluate(work / "made", "--reference", work / "real")["clips"]:
        for prefix, reach in (("beats", 1), ("loris", 3)):
            made, real = (onset_seconds(work / folder / clip["name"], reach) for folder in ("made", "real"))
            coverage = len(made) / len(real) if reach == 1 else len(made & real) / len(made)
            ours = clip[f"{prefix}_coverage"], clip[f"{prefix}_hit"]
            same.append(np.allclose(ours, (coverage, len(made & real) / len(real))))
    print(f"librosa {librosa.__version__}, beats coverage and hit: equal in {sum(same)} of {len(same)} cases")


def compare_danceanyway_features(work: Path) -> None:
    for sound in data_files("checks/features/*.wav"):
        run(TERPSI, "analyze", sound, "--features", "danceanyway", "-o", work / "features.npy")
        ours = np.load(work / "features.npy").T
        samples, rate = librosa.load(sound, sr=22500, res_type="soxr_mq")
        mfcc = librosa.feature.mfcc(y=samples, sr=rate, n_mfcc=14, pad_mode="reflect") / 1000
        theirs = np.concatenate([mfcc, np.diff(mfcc[1:], axis=0), np.diff(mfcc[1:], n=2, axis=0)])
        error = np.max(np.abs(ours[:37] - theirs).max(axis=1) / np.ptp(theirs, axis=1))
        chroma = librosa.feature.chroma_cens(y=samples, sr=rate)
        likeness = min(np.corrcoef(one, other)[0, 1] for one, other in zip(ours[37:], chroma, strict=True))
        print(f"DanceAnyWay's features of {sound.name}: MFCC within {error:.1e}, chroma correlation {likeness:.4f}")


def compare_checker(work: Path) -> None:
    (work / "dances").mkdir()
    songs = dance_songs()[::5]
    for song in songs:
        run(TERPSI, "dance", song, "--raw", "-o", work / "dances" / f"{song.stem}.bvh")
    clips = evaluate(work / "dances", "--music", songs[0].parent, "--protocol", "corrected", "--no-models")["clips"]
    theirs = [
        json.loads(run(sys.executable, CHECKER, work / "dances" / clip["name"], "--beats", song.with_suffix(".beats")))
        for clip, song in zip(clips, songs, strict=True)
    ]
    for key in ("beat_lock", "beat_lock_chance", "limb_speed", "foot_slide", "frozen_share", "repeated_share"):
        their_key = key.replace("chance", "wrong_tempo")
        gap = max(abs(clip[key] - figures[their_key]) for clip, figures in zip(clips, theirs, strict=True))
        print(f"the independent checker, {key} of {len(songs)} dances: largest difference {gap:.4f}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        run("tar", "-xf", data_files("actions.tar.xz")[0], "-C", work, "actions/captions.csv")
        compare_captions("titles and sentences", work / "actions" / "captions.csv", "file", "caption", work)
        compare_captions("wordings", ROOT / "recipes" / "tm2d" / "wordings.csv", "caption", "wording", work)
        compare_onsets(work)
        compare_danceanyway_features(work)
        compare_checker(work)


if __name__ == "__main__":
    main()

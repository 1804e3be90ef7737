"""Whether an action that is asked for over 12 s of a song goes on, and keeps time meanwhile.

Arguments go to `terpsi dance`. The rate is the share of the range's thirds in which the action happens.
"""

import sys

import numpy as np
from checking import HAPPENED, annotated_beats, checker, made_by, stretch
from common import dance_songs

START, SECONDS, PARTS = 6, 12, 3
PROMPTS = {"jump": "jump repeatedly", "kick": "keep kicking"}


def main() -> None:
    for action, text in PROMPTS.items():
        happened, whole = [], []
        for song in dance_songs():
            prompt = f"--prompt={START}-{START + SECONDS}: {text}"
            clip = made_by("dance", song, "--duration", START + SECONDS + 2, prompt, *sys.argv[1:])
            parts = (stretch(clip, START + part * SECONDS / PARTS, SECONDS / PARTS) for part in range(PARTS))
            happened += [HAPPENED[action](checker.measure(part)) for part in parts]
            whole.append(checker.measure(stretch(clip, START, SECONDS), annotated_beats(song) - START))
        lock, chance = (np.nanmedian([row[key] for row in whole]) for key in ("beat_lock", "beat_lock_wrong_tempo"))
        print(f"{text}: rate {np.mean(happened):.0%}; median beat_lock {lock:.3f}, by chance {chance:.3f}")


if __name__ == "__main__":
    main()

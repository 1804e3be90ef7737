"""Captions for takes whose title says what is done all through them."""

import re
from collections.abc import Iterator

from takes import PELVIS, Label, Take, length, pieces, rate, smoothed

BY_TITLE = {
    "zombie walk": r"zombie( walk| march)?|mummy walk",
    "robot": r"robot|.*robotic.*",
    "act like a monkey": r"monkey|gorilla",
    "chicken dance": r"chicken( dance)?",
    "penguin walk": r"penguin",
    "drunk walk": r"drunk walk",
    "limp": r"limp|limping.*|hurt leg walk|walk/hobble",
    "sneak": r"sneak|sneaky|walk stealthily|creeping walk|careful creeping",
    "walk on tiptoe": r"walk on toes",
    "sad walk": r"(sad|depressed) walk( forward)?|depressed",
    "happy walk": r"(happy.*|excited) walk|elated|joy",
    "strut": r"(sexy|sexy lady|attitude|macho|cool) walk",
    "salsa": r"salsa dance",
    "charleston": r"(xtra fancy )?charleston.*",
    "macarena": r"macarena dance",
    "box": r"boxing",
    "swim": r"swimming|breast stroke|free style",
    "dribble": r"basketball - (forward|sideways|low.*) dribble",
    "play the drums": r"playing drums|drumming",
    "play the violin": r"(playing )?violin",
    "play the piano": r"(playing )?piano",
    "sweep": r"sweep floor|sweeping|mop floor",
    "laugh": r"laugh|laughing",
    "cry": r"crying",
    "shiver": r"cold|freezing",
    "curtsey": r"curtsey",
    "stretch": r"stretching|stretch and yawn",
    "talk": r"conversation - explain with hand gestures",
}


def find(take: Take) -> Iterator[Label]:
    for caption, pattern in BY_TITLE.items():
        if re.fullmatch(pattern, take.title):
            speed = smoothed(length(rate(take.joints - take.joints[:, PELVIS, None])).mean(axis=1), 1)
            # Takes start and end with the person waiting.
            for first, end in list(pieces(speed > 0.4 * speed.max(), 1.2, 6))[:4]:
                yield Label(first, end, [caption], "ongoing")


def as_caption(take: Take) -> str:
    """The title, if it can stand as a sentence for all of a short take."""
    is_plain = re.fullmatch(r"[a-z][a-z ,/-]{3,60}", take.title) is not None and take.file.startswith("cmu")
    says_nothing = re.search(r"calibration|unknown|marker|movie|amc|motion|clean$|sequence|\b[ab]\b ", take.title)
    return take.title if is_plain and not says_nothing and len(take.joints) < 12 * 24 else ""

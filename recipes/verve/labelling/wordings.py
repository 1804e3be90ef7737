"""Spells out wordings.txt."""

import random
import re
from pathlib import Path

MOST_PER_CAPTION = 160
# Users also type verbs in the third person, or as going on.
VERBS = (
    "raise lift put hold stretch reach throw keep extend place point spread touch cross fold wave flap swing circle "
    "clap punch look nod shake crouch squat bend bow pick lean stand balance sit lie kneel get jump leap hop kick "
    "turn spin twirl walk move run jog sprint march crawl sway step take sneak"
)
# Words that change nothing, so that the model learns to pass over such.
TAILS = (
    "please|now|for me|again|to the music|on stage|for the crowd|like a pro|with style|for a while|"
    "if you can|a bit|for the camera|with energy|nicely|in this part|and smile"
)
SIDES = {"left": "right", "leftwards": "rightwards", "counterclockwise": "clockwise"}


def mirrored(text: str) -> str:
    swaps = SIDES | {other: side for side, other in SIDES.items()}
    return " ".join(swaps.get(word, word) for word in text.split())


def read_forms() -> dict[str, list[str]]:
    lines = Path(__file__).with_name("wordings.txt").read_text(encoding="utf-8").splitlines()
    pairs = [line.split(": ", 1) for line in lines if line and not line.startswith("#")]
    return {name: forms.split("; ") for name, forms in pairs}


def spelt(form: str, forms: dict[str, list[str]], chance: random.Random) -> str:
    while True:
        chosen = re.sub(r"\{([^{}]*)\}", lambda choices: chance.choice(choices[1].split("|")), form)
        chosen = re.sub(r"[A-Z]{2,}", lambda name: chance.choice(forms[name[0]]), chosen)
        if chosen == form:
            return " ".join(form.split())
        form = chosen


def inflected(verb: str, ending: str) -> str:
    if ending == "s":
        return verb + ("es" if verb.endswith(("ch", "ss")) else "s")
    doubles = re.fullmatch(r"[^aeiou]*[aeiou][^aeiouwy]", verb) is not None
    return "lying" if verb == "lie" else (verb + verb[-1] if doubles else verb.removesuffix("e")) + ending


def varied(text: str, chance: random.Random) -> str:
    verb, _, rest = text.partition(" ")
    if verb in VERBS.split() and chance.random() < 0.3:
        text = f"{inflected(verb, chance.choice(['s', 'ing']))} {rest}".strip()
    return f"{text} {chance.choice(TAILS.split('|'))}" if chance.random() < 0.15 else text


def all_wordings() -> list[tuple[str, str]]:
    """Captions, each with a wording. A wording may come several times, and is then drawn more often."""
    forms, chance = read_forms(), random.Random(0)
    return [
        (caption, varied(spelt(chance.choice(own), forms, chance), chance))
        for caption, own in forms.items()
        if caption.islower()
        for _ in range(MOST_PER_CAPTION)
    ]

"""One picture of sentences, each prompted in a dance: `action_sheet.py OUT.jpg [--released] [arguments]`.

`--released` shows the 49 actions of tm2d in their place. Further arguments go to `terpsi dance`. Needs FFmpeg.
"""

import sys
import tempfile

from common import ROOT, TERPSI, run

SENTENCES = [
    "hands in the air",
    "wave with your left hand",
    "jump twice",
    "keep kicking",
    "do a cartwheel",
    "do a backflip",
    "spin with arms out",
    "clap while you walk",
    "kick, then take a bow",
    "kneel with your hands on your head",
    "hands on hips",
    "stand on one leg",
    "stay low",
    "freeze",
]


def main() -> None:
    arguments = [word for word in sys.argv[2:] if word != "--released"]
    released = [name.strip() for name in run(TERPSI, "models", "tm2d").partition("actions")[2].split(",")]
    texts = released if "--released" in sys.argv else SENTENCES
    with tempfile.TemporaryDirectory() as folder:
        for index, text in enumerate(texts):
            stretch = ("--duration", 8.6, f"--prompt=4.3-8.6: {text}", "--seed", index)
            run(TERPSI, "dance", ROOT / "demo" / "song.opus", *stretch, "-o", f"{folder}/{index}.png", *arguments)
        # The second row of each sheet is the prompted one.
        layout = f"crop=iw:190:0:266,scale=iw/2:-1,tile=2x{(len(texts) + 1) // 2}:padding=4"
        run("ffmpeg", "-y", "-i", f"{folder}/%d.png", "-vf", layout, "-frames:v", 1, "-q:v", 5, sys.argv[1])


if __name__ == "__main__":
    main()

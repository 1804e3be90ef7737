"""One picture of every action that a model lists, each prompted in a dance: `action_sheet.py OUT.jpg [arguments]`.

Further arguments go to `terpsi dance`. Needs FFmpeg.
"""

import sys
import tempfile

from common import ROOT, TERPSI, run


def main() -> None:
    listing = run(TERPSI, "models", "tm2d").partition("actions")[2]
    actions = [name.strip() for name in listing.split(",")]
    with tempfile.TemporaryDirectory() as folder:
        for index, action in enumerate(actions):
            stretch = ("--duration", 8.6, f"--prompt=4.3-8.6: {action}", "--seed", index)
            run(TERPSI, "dance", ROOT / "demo" / "song.opus", *stretch, "-o", f"{folder}/{index}.png", *sys.argv[2:])
        # The second row of each sheet is the prompted one.
        layout = f"crop=iw:190:0:266,scale=iw/2:-1,tile=2x{(len(actions) + 1) // 2}:padding=4"
        run("ffmpeg", "-y", "-i", f"{folder}/%d.png", "-vf", layout, "-frames:v", 1, "-q:v", 5, sys.argv[1])


if __name__ == "__main__":
    main()

"""Wall time and peak memory of `terpsi dance` from an MP3 to a BVH, start-up included.

Arguments go to `terpsi dance`. Needs FFmpeg.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import ROOT, TERPSI, run


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        half_minute = Path(folder) / "demo.mp3"
        run("ffmpeg", "-i", ROOT / "demo" / "song.opus", "-ac", 2, "-ar", 44100, "-b:a", "192k", half_minute)
        for minutes in (3, 30):
            song = Path(folder) / f"{minutes}.mp3"
            run("ffmpeg", "-stream_loop", 2 * minutes - 1, "-i", half_minute, "-c", "copy", song)
            started = time.perf_counter()
            command = [str(word) for word in (TERPSI, "dance", song, "-o", song.with_suffix(".bvh"), *sys.argv[1:])]
            _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
            seconds = time.perf_counter() - started
            if status != 0:
                raise SystemExit("terpsi failed")
            megabytes = usage.ru_maxrss // 1024
            print(f"{minutes} min: {seconds:.1f} s, {60 * minutes / seconds:.1f} x real time, {megabytes} MB")


if __name__ == "__main__":
    main()

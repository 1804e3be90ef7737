"""good_dance.py NAME: holds the report of `terpsi eval --json`, on standard input, to the bounds of a good dance."""

import json
import sys
from statistics import median

clips = json.load(sys.stdin)["clips"]
chance = median(clip["beat_lock_chance"] for clip in clips)
BOUNDS = {
    "beat_lock": (max(0.15, 3 * chance), 1),
    "limb_speed": (0.6, 1.8),
    "jitter": (200, 800),
    "frozen_share": (0, 0.02),
    "repeated_share": (0, 0.35),
    "foot_slide": (0, 0.07),
    "floor_penetration": (0, 0.02),
}
figures = {name: round(median(clip[name] for clip in clips), 3) for name in BOUNDS}
print(sys.argv[1], figures)
sys.exit(", ".join(name for name, (low, high) in BOUNDS.items() if not low <= figures[name] <= high) or None)

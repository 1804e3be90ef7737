"""How much of a generated dance is a near copy of the training clips: `copying.py CORPUS [dance arguments]`.

Dances are put back on the beat clock and cut into two-beat windows, one every beat. A window is a near copy
if, somewhere in a training clip or its mirror, the head, elbows, wrists, knees and ankles are within 5 cm of
it on average, taken about the root and in the direction that the hips face. A copied stretch is a run of such
windows that follow on in the same clip. The held-out real clips are measured too, for comparison.
"""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import TERPSI, Floats, dance_songs, run

NEAR_METRES = 0.05
SAMPLES_PER_BEAT = 4
WINDOW = 2 * SAMPLES_PER_BEAT
LIMBS = [15, 18, 19, 20, 21, 4, 5, 7, 8]
MIRRORED_LIMBS = [0, 2, 1, 4, 3, 6, 5, 8, 7]
PARENTS = [-1, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 9, 9, 12, 13, 14, 16, 17, 18, 19, 20, 21]


def rest_offsets(glb: Path) -> Floats:
    data = glb.read_bytes()
    nodes = json.loads(data[20 : 20 + int.from_bytes(data[12:16], "little")])["nodes"]
    return np.array([node["translation"] for node in nodes[: len(PARENTS)]])


def joint_positions(rows: Floats, offsets: Floats) -> Floats:
    """Forward kinematics of a corpus's rows: a root position, then a quaternion (x, y, z, w) a joint."""
    quaternions = rows[:, 3:].reshape(len(rows), -1, 4)
    positions = np.zeros((len(rows), len(PARENTS), 3))
    for joint in range(1, len(PARENTS)):
        vector, above = np.tile(offsets[joint], (len(rows), 1)), PARENTS[joint]
        while above >= 0:
            axis, scalar = quaternions[:, above, :3], quaternions[:, above, 3:]
            vector = vector + 2 * np.cross(axis, np.cross(axis, vector) + scalar * vector)
            above = PARENTS[above]
        positions[:, joint] = positions[:, PARENTS[joint]] + vector
    return positions


def shapes(positions: Floats) -> Floats:
    """Frames x limbs x 3, about the root and facing front."""
    left = (positions[:, 1] - positions[:, 2]) * [1, 0, 1]
    left /= np.linalg.norm(left, axis=1, keepdims=True)
    axes = np.stack([left, np.broadcast_to([0, 1, 0], left.shape), np.cross(left, [0, 1, 0])], axis=2)
    turned: Floats = (positions[:, LIMBS] - positions[:, :1]) @ axes
    return turned


def corpus_shapes(corpus: Path, offsets: Floats) -> tuple[list[Floats], list[Floats]]:
    """The training clips with their mirrors, and the held-out clips."""
    data = corpus.read_bytes()
    start = 8 + int.from_bytes(data[:8], "little")
    header = json.loads(data[8:start])
    training, held_out = [], []
    for index, clip in enumerate(json.loads(header["__metadata__"]["description"])["clips"]):
        entry = header[f"motion/{index}"]
        begin, end = entry["data_offsets"]
        rows = np.frombuffer(data[start + begin : start + end], "<f4").reshape(entry["shape"]).astype(float)
        shape = shapes(joint_positions(rows[:: len(rows) // clip["beats"] // SAMPLES_PER_BEAT], offsets))
        if clip["held_out"]:
            held_out.append(shape)
        else:
            training += [shape, shape[:, MIRRORED_LIMBS] * [-1, 1, 1]]
    return training, held_out


def dance_shapes(song: Path, joints: Path) -> Floats:
    analysis = json.loads(run(TERPSI, "analyze", song, "--json"))
    stride = 2 if analysis["bpm"] > 140.5 else 0.5 if analysis["bpm"] < 69.5 else 1
    beats = np.array(analysis["beats"])
    times = np.interp(np.arange(0, len(beats) - 1, stride / SAMPLES_PER_BEAT), np.arange(len(beats)), beats)
    positions = np.load(joints)
    return shapes(positions[np.minimum(np.rint(times * 120).astype(int), len(positions) - 1)])


def copies(dance: Floats, library: Floats) -> tuple[list[float], int]:
    """Each window's distance to its nearest match, and the longest copied stretch in beats."""
    gaps = np.stack([np.linalg.norm(library - pose, axis=2).mean(axis=1) for pose in dance.astype(np.float32)])
    places = len(library) - WINDOW
    nearest, longest, runs = [], 0, np.zeros(places, int)
    for first in range(0, len(dance) - WINDOW + 1, SAMPLES_PER_BEAT):
        window = np.mean([gaps[first + step, step : step + places] for step in range(WINDOW)], axis=0)
        nearest.append(float(window.min()))
        runs = np.where(window < NEAR_METRES, np.roll(runs, SAMPLES_PER_BEAT) + 1, 0)
        longest = max(longest, int(runs.max()))
    return nearest, longest + 1 if longest else 0


def report(label: str, dances: list[Floats], library: Floats) -> None:
    results = [copies(dance, library) for dance in dances]
    nearest = np.concatenate([distances for distances, _ in results])
    stretches = [longest for _, longest in results]
    print(
        f"{label}: {np.mean(nearest < NEAR_METRES):.0%} near copies ({np.mean(nearest < 2 * NEAR_METRES):.0%} "
        f"within twice that), median distance {100 * np.median(nearest):.1f} cm; longest copied stretch "
        f"{max(stretches)} beats (median over {len(dances)}: {np.median(stretches):.0f})"
    )


def main() -> None:
    dances = []
    with tempfile.TemporaryDirectory() as folder:
        joints, glb = Path(folder) / "dance.npy", Path(folder) / "dance.glb"
        for song in dance_songs():
            run(TERPSI, "dance", song, "--raw", "--fps", 120, "-o", joints, "-o", glb, *sys.argv[2:])
            dances.append(dance_shapes(song, joints))
        training, held_out = corpus_shapes(Path(sys.argv[1]), rest_offsets(glb))
    # A far-off pose between clips keeps a window from spanning two.
    divider = np.full((1, len(LIMBS), 3), 100.0)
    library = np.concatenate([part for clip in training for part in (clip, divider)]).astype(np.float32)
    report("generated", dances, library)
    report("held-out real clips", held_out, library)


if __name__ == "__main__":
    main()

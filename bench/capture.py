"""Reconstruction against AIST++'s own, on two clips with nine views. Run as `capture.py [PART]...`."""

import itertools
import json
import pickle
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from common import DATA, TERPSI, Floats, run

AIST = DATA / "aistpp"
CLIPS = {take: f"gBR_sBM_cAll_d04_mBR0_{take}" for take in ("ch01", "ch04")}
CAMERAS: list[dict[str, Any]] = json.loads((AIST / "cameras/setting1.json").read_text())
LIMB_JOINTS = [1, 2, 4, 5, 7, 8, 16, 17, 18, 19, 20, 21]
OTHER_SIDE = [0, 2, 1, 4, 3, 6, 5, 8, 7, 10, 9, 12, 11, 14, 13, 16, 15]


@dataclass
class Result:
    report: dict[str, Any]
    keypoints: Floats  # frames x 17 x 3, in the cameras' centimetres
    limbs: Floats  # frames x 12 x 3, in the same
    seconds: float


def load(file: Path) -> dict[str, Floats]:
    arrays: dict[str, Floats] = pickle.loads(file.read_bytes())
    return arrays


def detections(take: str) -> Floats:
    return load(AIST / f"keypoints2d/{CLIPS[take]}.pkl")["keypoints2d"].copy()


def limbs_of(motion: Path, folder: Path) -> Floats:
    run(TERPSI, "convert", motion, folder / "joints.npy")
    limbs: Floats = np.load(folder / "joints.npy")[:, LIMB_JOINTS] * load(motion)["smpl_scaling"]
    return limbs


def reconstruct(seen: Floats, cameras: list[dict[str, Any]], *options: str) -> Result:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.save(folder / "seen.npy", seen)
        (folder / "cameras.json").write_text(json.dumps(cameras))
        files = ["--cameras", folder / "cameras.json", "-o", folder / "a.pkl", "--keypoints-out", folder / "a.npy"]
        start = time.perf_counter()
        report = json.loads(run(TERPSI, "reconstruct", folder / "seen.npy", *files, "--fps", 60, "--json", *options))
        seconds = time.perf_counter() - start
        return Result(report, np.load(folder / "a.npy"), limbs_of(folder / "a.pkl", folder), seconds)


def compared(take: str, result: Result) -> tuple[Floats, Floats]:
    """Ours and AIST++'s: the keypoints of ch04, or the limb joints of ch01."""
    if take == "ch04":
        return result.keypoints, np.load(AIST / f"keypoints3d/{CLIPS[take]}.npy")
    with tempfile.TemporaryDirectory() as name:
        return result.limbs, limbs_of(AIST / f"motions/{CLIPS[take]}.pkl", Path(name))


def distance(ours: Floats, theirs: Floats) -> float:
    return float(np.median(np.linalg.norm(ours - theirs, axis=-1)))


def error(take: str, result: Result) -> float:
    return distance(*compared(take, result))


def aligned_error(take: str, result: Result) -> float:
    """After the one turn, shift and scaling of the whole clip that fits best."""
    ours, theirs = (points.reshape(-1, 3) - points.mean((0, 1)) for points in compared(take, result))
    left, values, right = np.linalg.svd(ours.T @ theirs)
    return distance(ours @ left @ right * values.sum() / (ours**2).sum(), theirs)


def spread(values: list[float], unit: str = "cm") -> str:
    return f"median {np.median(values):.2f} {unit}, worst {max(values):.2f} of {len(values)}"


def rotation_of(vector: Floats) -> Floats:
    angle = np.linalg.norm(vector)
    cross = np.cross(np.eye(3), vector / angle)
    rotation: Floats = np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross
    return rotation


def put_off(camera: dict[str, Any], random: np.random.Generator) -> dict[str, Any]:
    """Turned by 3 degrees, moved by 20 cm and zoomed by 5 %, each in a random direction."""
    turn, move = (vector / np.linalg.norm(vector) for vector in random.normal(size=(2, 3)))
    rotation = rotation_of(np.array(camera["rotation"]))
    position = -rotation.T @ camera["translation"] + 20 * move
    rotation = rotation_of(np.radians(3) * turn) @ rotation
    matrix = np.array(camera["matrix"])
    matrix[:2, :2] *= 1 + random.choice([-0.05, 0.05])
    changes = {"rotation": rotation, "translation": -rotation @ position, "matrix": matrix}
    return camera | {key: value.tolist() for key, value in changes.items()}


def official(take: str) -> None:
    for options in ((), ("--fixed-cameras", "--fixed-timing")):
        result = reconstruct(detections(take), CAMERAS, *options)
        report = result.report
        ours, theirs = compared(take, result)
        print(
            f"{take} official cameras {' '.join(options)}: {distance(ours, theirs):.2f} cm "
            f"(mean {np.linalg.norm(ours - theirs, axis=-1).mean():.2f}), MPJPE-2D {report['mpjpe_2d']:.2f} px, "
            f"PCKh {100 * report['pckh']:.2f} %; on the body {report['body_mpjpe_2d']:.2f} px, "
            f"{100 * report['body_pckh']:.2f} %; scale {report['scale']:.2f}"
        )


def rough(take: str) -> None:
    best = reconstruct(detections(take), CAMERAS).report["mpjpe_2d"]
    draws = [np.random.default_rng(seed) for seed in range(10)]
    results = [reconstruct(detections(take), [put_off(camera, draw) for camera in CAMERAS]) for draw in draws]
    print(f"{take} rough cameras: MPJPE-2D", spread([it.report["mpjpe_2d"] / best for it in results], "times"))
    print("  as it stands:", spread([error(take, result) for result in results]))
    print("  aligned:", spread([aligned_error(take, result) for result in results]))


def three(take: str) -> None:
    errors = []
    for views in itertools.combinations(range(9), 3):
        result = reconstruct(detections(take)[list(views)], [CAMERAS[view] for view in views])
        errors.append(error(take, result))
        if errors[-1] >= 3:
            print(
                f"{take} with",
                [CAMERAS[view]["name"] for view in views],
                f"{errors[-1]:.2f} cm",
                f"with {len(result.report['warnings'])} warnings",
            )
    print(f"{take} any three views:", spread(errors), f"; the next worst is {sorted(errors)[-2]:.2f}")


def spoilt(take: str) -> None:
    def with_loss(seed: int, shape: tuple[int, ...]) -> Floats:
        seen = detections(take)
        seen[np.random.default_rng(seed).random(shape) < 0.2] = np.nan
        return seen

    def with_swap(view: int) -> Floats:
        seen = detections(take)
        seen[view] = seen[view][:, OTHER_SIDE]
        return seen

    def with_lag(view: int) -> Floats:
        seen = detections(take)
        seen[view] = np.concatenate([seen[view, 60:], np.zeros_like(seen[view, :60])])
        return seen

    shape = detections(take).shape
    for name, cases in {
        "20 % of keypoints missing": [with_loss(seed, shape[:3]) for seed in range(3)],
        "20 % of each view's frames missing": [with_loss(seed, shape[:2]) for seed in range(3)],
        "one view swapped": [with_swap(view) for view in range(9)],
        "one view a second off": [with_lag(view) for view in range(0, 9, 3)],
    }.items():
        print(f"{take} {name}:", spread([error(take, reconstruct(seen, CAMERAS)) for seen in cases]))
    errors = []
    for view in (0, 3, 6):
        seen = with_swap(view)[[0, 3, 6]]
        seen[np.random.default_rng(view).random(seen.shape[:3]) < 0.2] = np.nan
        errors.append(error(take, reconstruct(seen, CAMERAS[0:7:3])))
    print(f"{take} three views, one swapped, 20 % missing:", spread(errors))


def speed(take: str) -> None:
    seen = detections(take)
    for repeats in (1, 2, 4, 8):
        longer = np.concatenate([seen[:, :: (-1) ** turn] for turn in range(repeats)], axis=1)
        print(f"{take} {longer.shape[1] / 60:.0f} s takes {reconstruct(longer, CAMERAS).seconds:.1f} s")


PARTS = {part.__name__: part for part in (official, rough, three, spoilt, speed)}
for chosen in sys.argv[1:] or PARTS:
    for each_take in CLIPS:
        PARTS[chosen](each_take)

"""A captured take as the signals that its actions are found by."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import numpy.typing as npt

Floats = npt.NDArray[np.floating[Any]]
Mask = npt.NDArray[np.bool_]

FPS = 24
# The left one of each pair; the right one follows it.
PELVIS, HIP, KNEE, ANKLE, CHEST, NECK, COLLAR, HEAD, SHOULDER, ELBOW, WRIST = 0, 1, 4, 7, 9, 12, 13, 15, 16, 18, 20
MIRROR = [0, 2, 1, 3, 5, 4, 6, 8, 7, 9, 11, 10, 12, 14, 13, 15, 17, 16, 19, 18, 21, 20, 23, 22]
X, Y, Z = 0, 1, 2  # to the left, up, ahead


@dataclass
class Label:
    """Frames `first` to `end` of a take. `span` and `part` are the columns of a captions table."""

    first: int
    end: int
    captions: list[str]
    span: str
    part: str = ""


def runs(mask: Mask, seconds: float = 0) -> list[tuple[int, int]]:
    """The first frame and the end of each run of `mask` that lasts so long."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return [(int(first), int(end)) for first, end in edges if end - first >= seconds * FPS]


def frames(seconds: float) -> int:
    return round(seconds * FPS)


def length(vectors: Floats) -> Floats:
    lengths: Floats = np.linalg.norm(vectors, axis=-1)
    return lengths


def smoothed(values: Floats, seconds: float) -> Floats:
    reach = max(1, frames(seconds / 2))
    sums = np.cumsum(np.concatenate([values[:1].repeat(reach + 1, 0), values, values[-1:].repeat(reach, 0)]), 0)
    means: Floats = (sums[2 * reach + 1 :] - sums[: -2 * reach - 1]) / (2 * reach + 1)
    return means


def rate(values: Floats) -> Floats:
    """Change per second."""
    changes: Floats = np.gradient(values, axis=0) * FPS
    return changes


def turning_points(values: Floats, size: float) -> list[int]:
    """The frames of the highs and lows, in turn, between which `values` move by `size` or more."""
    found, way, low, high = [], 0, 0, 0
    listed = values.tolist()
    for frame, value in enumerate(listed):
        low, high = frame if value < listed[low] else low, frame if value > listed[high] else high
        if way <= 0 and value - listed[low] >= size:
            found.append(low)
            way, high = 1, frame
        elif way >= 0 and listed[high] - value >= size:
            found.append(high)
            way, low = -1, frame
    return [*found, high if way > 0 else low] if found else []


def swinging(values: Floats, size: float, slowest: float, fewest: int = 4) -> Mask:
    """Where `values` go to and fro `fewest` times or more, each time by `size` and within `slowest` seconds."""
    points = np.array(turning_points(values, size), int)
    mask = np.zeros(len(values), bool)
    for first, end in runs(np.diff(points) <= slowest * FPS):
        mask[points[first] : points[end]] = end - first >= fewest
    return mask


def pieces(mask: Mask, shortest: float, longest: float) -> Iterator[tuple[int, int]]:
    """The runs of `mask`, cut to these seconds."""
    for first, end in runs(mask, shortest):
        for start in range(first, end - frames(shortest) + 1, frames(longest)):
            yield start, min(end, start + frames(longest))


@dataclass
class Take:
    """`joints` is frames x 24 x 3 at FPS. `gaze` is frames x 3: the way that the head faces, seen from the chest."""

    file: str
    joints: Floats = field(repr=False)
    gaze: Floats = field(repr=False)
    split: str
    title: str = ""
    is_timed: bool = True  # its frame rate is known, and high enough for quick movements

    def mirrored(self) -> "Take":
        flip = np.array([-1, 1, 1], np.float32)
        return Take(self.file, self.joints[:, MIRROR] * flip, self.gaze * flip, self.split, self.title, self.is_timed)

    def height(self, joint: int) -> Floats:
        return self.joints[:, joint, Y] - self.floor

    @cached_property
    def floor(self) -> float:
        return float(np.percentile(self.joints[:, :, Y].min(axis=1), 25)) - 0.02

    @property
    def has_level_floor(self) -> bool:
        return re.search("playground|climb|ladder|stairs|ledge|terrain|slope|beam|ball walk|ropes", self.title) is None

    @cached_property
    def lift(self) -> Floats:
        """The height of the lowest joint."""
        lowest: Floats = self.joints[:, :, Y].min(axis=1) - self.floor
        return lowest

    @cached_property
    def heading(self) -> Floats:
        """Radians to the left, without wrapping."""
        across = self.joints[:, HIP] - self.joints[:, HIP + 1]
        return np.unwrap(np.arctan2(-across[:, Z], across[:, X]))

    def facing(self, vectors: Floats, frame: int | slice = slice(None)) -> Floats:
        """`vectors` as seen by the hips in `frame`."""
        cosine, sine = np.cos(self.heading[frame]), np.sin(self.heading[frame])
        x, y, z = vectors.T
        return np.stack([cosine * x - sine * z, y, sine * x + cosine * z], -1)

    def between(self, start: int, end: int) -> Floats:
        return self.facing(self.joints[:, end] - self.joints[:, start])

    @cached_property
    def upper_body(self) -> Floats:
        """The joints as seen by the chest, from the neck. They stay so on any other legs."""
        left = self.joints[:, COLLAR] - self.joints[:, COLLAR + 1]
        ahead = np.cross(left, self.joints[:, NECK] - self.joints[:, CHEST])
        axes = np.stack([left, np.cross(ahead, left), ahead], -1)
        seen: Floats = (self.joints - self.joints[:, NECK, None]) @ (axes / np.linalg.norm(axes, axis=1, keepdims=True))
        return seen

    @cached_property
    def trunk(self) -> Floats:
        """Its direction, of unit length."""
        spine = self.between(PELVIS, NECK)
        return spine / length(spine)[:, None]

    @cached_property
    def velocity(self) -> Floats:
        """Of the hips over the floor, as they see it, in m/s."""
        return smoothed(self.facing(rate(self.joints[:, PELVIS]) * np.array([1, 0, 1])), 0.6)

    @cached_property
    def feet_apart(self) -> Floats:
        return length(self.between(ANKLE, ANKLE + 1)[:, ::2])

    @cached_property
    def stands(self) -> Mask:
        level = np.abs(self.height(ANKLE) - self.height(ANKLE + 1)) < 0.08
        return (self.height(PELVIS) > 0.84) & (self.trunk[:, Y] > 0.95) & level & (self.lift < 0.08)

    def shift(self, first: int, end: int) -> Floats:
        """How far the hips go over the floor, as they see it at first."""
        return self.facing((self.joints[end - 1, PELVIS] - self.joints[first, PELVIS]) * np.array([1, 0, 1]), first)

    def turn(self, first: int, end: int) -> float:
        """Degrees to the left."""
        return float(np.degrees(self.heading[end - 1] - self.heading[first]))

    def is_clean(self, first: int, end: int) -> bool:
        """Whether the take has all these frames, and no jump of the capture in them."""
        inside = first >= 0 and end <= len(self.joints) and end - first >= 5
        if not inside:
            return False
        # Fast movements bend more between frames.
        largest_step = length(np.diff(self.joints[first:end], axis=0)).max(axis=1)
        return bool(length(np.diff(self.joints[first:end], 2, axis=0)).max() < 0.2 + 0.6 * np.median(largest_step))

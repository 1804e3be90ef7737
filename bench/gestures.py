"""Geometric tests of what a body did, from SMPL's 24 joint positions at 30 fps. Left and right are the body's own."""

from functools import cached_property

import numpy as np
import numpy.typing as npt
from common import Floats

Mask = npt.NDArray[np.bool_]

FPS = 30
LEFT, RIGHT = 0, 1
SIDEWAYS, FORWARD = 0, 2  # of Body.local(); positive is to the left, and ahead
PELVIS, HIP, KNEE, ANKLE, NECK, HEAD, SHOULDER, ELBOW, WRIST = 0, 1, 4, 7, 12, 15, 16, 18, 20


def bouts(mask: Mask, gap: float = 0.1) -> list[tuple[float, float]]:
    """The seconds at which each run of `mask` starts and ends. Runs less than `gap` seconds apart are one."""
    found: list[tuple[float, float]] = []
    for start, end in np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2) / FPS:
        found.append((found.pop()[0] if found and start - found[-1][1] < gap else start, end))
    return found


def held(mask: Mask, seconds: float = 1) -> bool:
    return any(end - start >= seconds for start, end in bouts(mask))


def only(wanted: Mask, other: Mask) -> bool:
    """`wanted` happens, and `other` at most a third as long."""
    return bool(wanted.any() and other.sum() <= wanted.sum() / 3)


def in_order(*masks: Mask) -> bool:
    """Each happens, and on average after the one before."""
    times = [np.flatnonzero(mask).mean() for mask in masks if mask.any()]
    return len(times) == len(masks) and bool((np.diff(times) > 0.4 * FPS).all())


def swings(values: Floats, size: float) -> int:
    """How often `values` turn back after going `size` or more one way."""
    count, way, low, high = 0, 0, values[0] if len(values) else 0, values[0] if len(values) else 0
    for value in values:
        low, high = min(low, value), max(high, value)
        turned = 1 if way <= 0 and value - low >= size else -1 if way >= 0 and high - value >= size else 0
        if turned:
            count, way, low, high = count + (way != 0), turned, value, value
    return count


def length(vectors: Floats) -> Floats:
    lengths: Floats = np.linalg.norm(vectors, axis=-1)
    return lengths


class Body:
    """`joints` is frames x 24 x 3: metres, Y up, floor at 0."""

    def __init__(self, joints: Floats) -> None:
        self.joints = joints
        self.hips_height = joints[:, PELVIS, 1]

    @cached_property
    def heading(self) -> Floats:
        """Degrees turned to the left since the first frame."""
        turned: Floats = np.degrees(self.facing - self.facing[0])
        return turned

    @cached_property
    def facing(self) -> Floats:
        across = self.joints[:, HIP + LEFT] - self.joints[:, HIP + RIGHT]
        return np.unwrap(np.arctan2(-across[:, 2], across[:, 0]))

    def local(self, vectors: Floats) -> Floats:
        cosine, sine = np.cos(self.facing), np.sin(self.facing)
        x, y, z = vectors.T
        return np.stack([cosine * x - sine * z, y, sine * x + cosine * z], 1)

    def between(self, start: int, end: int) -> Floats:
        return self.local(self.joints[:, end] - self.joints[:, start])

    def height(self, joint: int) -> Floats:
        return self.joints[:, joint, 1]

    @cached_property
    def velocity(self) -> Floats:
        """Of the hips over the floor and over half a second, in m/s."""
        steps = self.local(np.gradient(self.joints[:, PELVIS], axis=0) * [FPS, 0, FPS])
        return np.stack([np.convolve(axis, np.ones(15) / 15, "same") for axis in steps.T], 1)

    def travel(self, axis: int) -> float:
        return float(self.velocity[:, axis].sum() / FPS)

    def going(self, axis: int, sign: int = 1) -> Mask:
        return sign * self.velocity[:, axis] > 0.35

    @property
    def pace(self) -> float:
        return float(np.percentile(length(self.velocity), 75))

    @property
    def reach(self) -> float:
        """The farthest that the hips get from their start."""
        return float(length((self.joints[:, PELVIS] - self.joints[0, PELVIS])[:, ::2]).max())

    @property
    def airborne(self) -> Mask:
        lifted: Mask = self.joints[:, :, 1].min(axis=1) > 0.11
        return lifted

    @property
    def low(self) -> Mask:
        return self.hips_height < 0.65

    @property
    def trunk(self) -> Floats:
        """Its direction, of unit length."""
        spine = self.between(PELVIS, NECK)
        return spine / length(spine)[:, None]

    @property
    def bowed(self) -> Mask:
        return (self.trunk[:, FORWARD] > 0.55) & ~self.low

    @property
    def sitting(self) -> Mask:
        return (self.hips_height < 0.3) & (self.trunk[:, 1] > 0.55)

    @property
    def lying(self) -> Mask:
        return (self.hips_height < 0.3) & (self.height(HEAD) < 0.42)

    @property
    def kneeling(self) -> Mask:
        lower_knee = np.minimum(self.height(KNEE + LEFT), self.height(KNEE + RIGHT))
        return (lower_knee < 0.17) & (self.hips_height > 0.25) & (self.trunk[:, 1] > 0.5)

    @property
    def on_all_fours(self) -> Mask:
        lower_hand = np.minimum(self.height(WRIST + LEFT), self.height(WRIST + RIGHT))
        return (lower_hand < 0.22) & self.low & (np.abs(self.trunk[:, 1]) < 0.55)

    @property
    def upside_down(self) -> Mask:
        return self.height(HEAD) < self.hips_height - 0.2

    @property
    def spinning(self) -> Mask:
        fast: Mask = np.abs(np.convolve(np.gradient(self.heading), np.ones(15) / 15, "same")) * FPS > 150
        return fast & bool(np.ptp(self.heading) >= 270)

    @property
    def hands_apart(self) -> Floats:
        return length(self.between(WRIST + LEFT, WRIST + RIGHT))

    @property
    def feet_apart(self) -> Floats:
        return length(self.between(ANKLE + LEFT, ANKLE + RIGHT)[:, ::2])

    @property
    def claps(self) -> int:
        return min(len(bouts(self.hands_apart < 0.2, 0.05)), (swings(self.hands_apart, 0.08) + 1) // 2)

    def arm(self, side: int) -> Floats:
        """From shoulder to wrist, with X away from the body on either side."""
        return self.between(SHOULDER + side, WRIST + side) * [1 - 2 * side, 1, 1]

    def hand_up(self, side: int) -> Mask:
        return self.height(WRIST + side) > self.height(HEAD) + 0.1

    def arm_out(self, side: int) -> Mask:
        return self.arm(side)[:, SIDEWAYS] > 0.38

    def arm_forward(self, side: int) -> Mask:
        return (self.arm(side)[:, FORWARD] > 0.36) & (self.arm(side)[:, 1] > -0.22)

    def hand_at_head(self, side: int) -> Mask:
        return length(self.between(HEAD, WRIST + side)) < 0.29

    def hand_on_hip(self, side: int) -> Mask:
        bent_out = self.between(WRIST + side, ELBOW + side)[:, SIDEWAYS] * (1 - 2 * side) > 0.05
        return bent_out & (length(self.between(HIP + side, WRIST + side)) < 0.33)

    @property
    def arms_crossed(self) -> Mask:
        swapped = self.between(WRIST + RIGHT, WRIST + LEFT)[:, SIDEWAYS] < 0.04
        return swapped & (self.height(WRIST + LEFT) > self.hips_height + 0.08)

    def waving(self, side: int) -> Mask:
        raised = self.between(SHOULDER + side, WRIST + side)[:, 1] > -0.08
        return raised & (swings(self.arm(side)[raised, SIDEWAYS], 0.06) >= 3)

    def kicking(self, side: int) -> Mask:
        straight = length(self.between(HIP + side, ANKLE + side)) > 0.62
        return straight & (self.height(ANKLE + side) > 0.5) & ~self.upside_down

    @property
    def any_kick(self) -> Mask:
        return self.kicking(LEFT) | self.kicking(RIGHT)

    def knee_up(self, side: int) -> Mask:
        return (self.between(HIP + side, KNEE + side)[:, 1] > -0.17) & ~self.low

    def foot_off(self, side: int) -> Mask:
        return self.height(ANKLE + side) > self.height(ANKLE + 1 - side) + 0.1

    def both(self, test: str) -> Mask:
        mask: Mask = getattr(self, test)(LEFT) & getattr(self, test)(RIGHT)
        return mask

    def either(self, test: str) -> Mask:
        mask: Mask = getattr(self, test)(LEFT) | getattr(self, test)(RIGHT)
        return mask

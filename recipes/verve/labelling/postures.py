"""Finds where the whole body goes into a posture, and out of it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from takes import ANKLE, HEAD, HIP, KNEE, PELVIS, SHOULDER, WRIST, Label, Mask, Take, X, Y, Z, frames, length, runs

WITHOUT_ARMS = "trunk and legs"


@dataclass
class Posture:
    mask: Mask
    held: list[str]  # the captions for going into it and staying
    once: list[str] = field(default_factory=list)  # for going in and out again
    left: list[str] = field(default_factory=list)  # for getting out of it
    part: str = ""
    seconds: float = 1.6  # the most that the way in or out may take
    metres: float = 0.45  # and how far it may lead
    lowest: float = 0  # the height that the hips stay above on the way


def postures_of(take: Take) -> Iterator[Posture]:
    hips, trunk = take.height(PELVIS), take.trunk
    knee = np.minimum(take.height(KNEE), take.height(KNEE + 1))
    hand = np.minimum(take.height(WRIST), take.height(WRIST + 1))
    feet_ahead = (take.between(PELVIS, ANKLE)[:, Z] + take.between(PELVIS, ANKLE + 1)[:, Z]) / 2
    planted = np.maximum(take.height(ANKLE), take.height(ANKLE + 1)) < 0.2
    upright, tall = trunk[:, Y] > 0.85, (hips > 0.8) & planted
    squats = (hips < 0.54) & (hips > 0.25) & planted & (knee > 0.22) & (trunk[:, Y] > 0.6) & (feet_ahead < 0.24)
    yield Posture(squats & (take.feet_apart < 0.65), ["crouch"], ["squat"])
    yield Posture((hips < 0.78) & (hips > 0.66) & planted & upright & (take.feet_apart < 0.5), ["bend the knees"])
    bowed = tall & (trunk[:, Z] > 0.72) & (np.abs(trunk[:, X]) < 0.2) & (take.feet_apart < 0.45)
    yield Posture(bowed & (trunk[:, Y] > -0.1), ["bend over"], ["bow"], part=WITHOUT_ARMS, lowest=0.84)
    reaching = np.maximum(take.height(WRIST), take.height(WRIST + 1)) < 0.33
    yield Posture((hips > 0.72) & planted & reaching, [], ["touch the toes"], seconds=2.5, lowest=0.65)
    yield Posture((hips > 0.35) & planted & (hand < 0.25) & (trunk[:, Z] > 0.7), [], ["pick up"], metres=0.7)
    leans = tall & (np.abs(trunk[:, X]) < 0.15) & (take.feet_apart < 0.55)
    yield Posture(leans & (trunk[:, Z] > 0.38) & (trunk[:, Z] < 0.55), ["lean forward"], part=WITHOUT_ARMS)
    yield Posture(leans & (trunk[:, Z] < -0.38), ["lean back"], part=WITHOUT_ARMS)
    yield Posture(tall & (trunk[:, X] > 0.38) & (np.abs(trunk[:, Z]) < 0.3), ["lean to the left"], part=WITHOUT_ARMS)
    at_knees = length(take.joints[:, WRIST : WRIST + 2] - take.joints[:, KNEE : KNEE + 2]) < 0.2
    stoops = planted & (hips > 0.6) & (take.feet_apart < 0.6)
    yield Posture(stoops & at_knees.all(axis=1), ["hands on the knees"], lowest=0.6)
    one_knee = at_knees[:, 0] & (take.height(WRIST + 1) > take.height(WRIST) + 0.12)
    yield Posture(stoops & one_knee & (hand > 0.4), [], ["touch the left knee", "touch one knee"], lowest=0.6)
    shoulders = take.between(SHOULDER + 1, SHOULDER)
    twisted = tall & upright & (shoulders[:, Z] < -0.62 * shoulders[:, X]) & (take.feet_apart < 0.55)
    yield Posture(twisted, ["twist to the left"], part=WITHOUT_ARMS)
    stride = take.between(ANKLE + 1, ANKLE)
    wide = planted & upright & (stride[:, X] > 0.62) & (np.abs(stride[:, Z]) < 0.15) & (hips > 0.72)
    yield Posture(wide & (length(take.velocity) < 0.2), ["feet wide apart"], part=WITHOUT_ARMS)
    lunges = (hips < 0.74) & (hips > 0.4) & (trunk[:, Y] > 0.75) & (take.height(ANKLE) < 0.2) & (take.lift < 0.07)
    ahead = ["lunge", "lunge with the left leg"]
    yield Posture(lunges & (stride[:, Z] > 0.55) & (length(take.velocity) < 0.7), ahead, metres=1.1)
    lifted = (take.height(ANKLE) - take.height(ANKLE + 1) > 0.2) & (take.height(ANKLE + 1) < 0.16) & upright
    steady = lifted & (length(take.velocity) < 0.25) & (hips > 0.8)
    one_leg = np.zeros_like(steady)
    for first, end in runs(steady, 0.7):
        one_leg[first:end] = True
    yield Posture(one_leg, ["balance on one leg", "balance on the right leg", "lift the left leg"])
    knee_up = lifted & (take.between(HIP, KNEE)[:, Y] > -0.1) & (take.between(KNEE, ANKLE)[:, Y] < -0.3)
    yield Posture(knee_up & (take.height(ANKLE) < 0.75), [], ["lift one knee", "lift the left knee"], seconds=0.8)

    for mask, held, left in (
        ((hips < 0.24) & (trunk[:, Y] > 0.65), ["sit on the floor"], ["get up"]),
        ((hips > 0.42) & (hips < 0.68) & (feet_ahead > 0.27) & upright & planted, ["sit on a chair"], []),
        ((hips < 0.24) & (take.height(HEAD) < 0.3), ["lie down"], ["get up"]),
        ((knee < 0.11) & (hips > 0.3) & (trunk[:, Y] > 0.8) & (take.feet_apart < 0.75), ["kneel"], ["get up"]),
        ((knee < 0.13) & (hips > 0.35) & (hand < 0.15) & (np.abs(trunk[:, Y]) < 0.35), ["get on all fours"], []),
    ):
        yield Posture(mask, held, [], left, seconds=5, metres=1.3)


def labels_of(take: Take, posture: Posture) -> Iterator[Label]:
    rests = np.flatnonzero(take.stands & ~posture.mask)
    done = -1
    for first, end in runs(posture.mask, 0.1):
        before, after = rests[rests < first], rests[rests >= end]
        start = max(0, int(before[-1]) - frames(0.15)) if len(before) else -frames(60)
        stop = min(len(take.joints), int(after[0]) + frames(0.2)) if len(after) else end + frames(60)

        def is_direct(early: int, late: int) -> bool:
            if late - early > frames(posture.seconds) or take.height(PELVIS)[early:late].min() < posture.lowest:
                return False
            turn_allowed = 100 if posture.seconds > 3 else 35
            is_near = bool(length(take.shift(early, late)) < posture.metres)
            return is_near and abs(take.turn(early, late)) < turn_allowed

        goes_in, goes_out = start > done and is_direct(start, first + 1), is_direct(end - 1, stop)
        done = start
        if goes_in and posture.held and end - first >= frames(0.2):
            yield Label(start, min((first + end + 1) // 2, first + frames(1.5)), posture.held, "held", posture.part)
        if goes_in and goes_out and posture.once and end - first <= frames(1.3):
            yield Label(start, stop, posture.once, "once", posture.part)
        if goes_out and posture.left:
            yield Label(max(first, end - frames(0.3)), stop, posture.left, "once")


def find(take: Take) -> Iterator[Label]:
    for posture in postures_of(take):
        yield from labels_of(take, posture)
    idle = take.stands & (length(take.velocity) < 0.04) & (take.feet_apart < 0.35) & (np.abs(take.gaze[:, X]) < 0.25)
    idle &= (take.upper_body[:, WRIST : WRIST + 2, Y] < -0.52).all(axis=1) & (np.abs(take.gaze[:, Y]) < 0.3)
    for first, end in runs(idle, 1.5)[:2]:
        yield Label(first, min(end, first + frames(5)), ["stand still"], "ongoing")

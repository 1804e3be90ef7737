"""Finds what the left arm, both arms and the head do. The right arm's turn comes with the mirrored take."""

from collections.abc import Iterator

import numpy as np
from takes import (
    ELBOW,
    HIP,
    SHOULDER,
    WRIST,
    Floats,
    Label,
    Mask,
    Take,
    X,
    Y,
    Z,
    frames,
    length,
    pieces,
    rate,
    runs,
    smoothed,
    swinging,
    turning_points,
)

BOTH_AS_LEFT = "both arms as left"


def near(points: Floats, place: tuple[float, float, float], radius: float) -> Mask:
    return length(points - np.array(place)) < radius


def arm_poses(take: Take) -> Iterator[tuple[Mask, list[str], list[str]]]:
    """Where the left arm is in each pose, what that is called, and what it is called when both arms take it."""
    body = take.upper_body
    hand, elbow = body[:, WRIST], body[:, ELBOW]
    arm = hand - body[:, SHOULDER]
    forearm = hand - elbow
    level = np.abs(arm[:, Y]) < 0.14
    yield arm[:, Y] > 0.43, ["raise the left arm", "raise one arm"], ["raise both arms"]
    yield (arm[:, X] > 0.46) & level, ["left arm out", "one arm out"], ["arms out"]
    yield (arm[:, Z] > 0.46) & level, ["left arm forward", "one arm forward"], ["arms forward"]
    yield (arm[:, X] > 0.27) & (arm[:, Y] > 0.3), ["left arm up and out"], ["arms in a v"]
    on_head = near(hand, (0.12, 0.25, 0.03), 0.12) & (elbow[:, X] > 0.22)
    yield on_head, ["left hand on the head", "one hand on the head"], ["hands on the head"]
    at_face = near(hand, (0.08, 0.05, 0.2), 0.075)
    yield at_face, ["left hand to the face", "one hand to the face"], ["hands to the face"]
    on_hip = near(hand - body[:, HIP], (0.15, 0.17, 0.02), 0.095) & (forearm[:, X] < -0.09)
    yield on_hip, ["left hand on the hip", "one hand on the hip"], ["hands on the hips"]
    yield near(hand, (0.04, -0.18, 0.17), 0.07), ["left hand on the chest", "one hand on the chest"], []
    yield near(hand, (0.08, -0.4, 0.17), 0.06) & (forearm[:, X] < -0.12), [], ["hands on the stomach"]
    behind = (hand[:, Z] < -0.14) & (hand[:, X] < 0.15) & (hand[:, Y] < -0.25)
    yield behind, ["left hand behind the back"], ["hands behind the back"]
    flexed = (elbow[:, X] > 0.37) & (elbow[:, Y] > -0.16) & (forearm[:, Y] > 0.19) & (forearm[:, X] < 0.03)
    yield flexed, ["flex the left arm"], ["flex both arms"]
    yield near(hand, (-0.06, -0.07, 0.13), 0.085), ["left hand on the other shoulder", "one hand on the shoulder"], []
    yield near(hand, (0.22, 0.0, 0.09), 0.075) & (length(arm) < 0.2), [], ["hands on the shoulders"]
    yield near(hand, (0.2, 0.12, 0.14), 0.06) & (elbow[:, X] > 0.36), ["salute with the left hand", "salute"], []
    yield (arm[:, Z] < -0.33) & (arm[:, X] < 0.3), ["left arm back"], ["arms back"]
    yield near(hand, (0.17, -0.03, 0.27), 0.07) & (elbow[:, Y] < -0.2), [], ["fists up"]
    yield (arm[:, Y] < -0.49) & (np.abs(arm[:, Z]) < 0.1) & (arm[:, X] < 0.1), [], ["arms down"]


def held_arms(take: Take) -> Iterator[Label]:
    body = take.upper_body
    speeds = smoothed(length(rate(body[:, WRIST : WRIST + 2])), 0.1)
    calm = (speeds[:, 0] < 0.55) & (take.trunk[:, Y] > 0.7)
    for mask, of_one, of_both in arm_poses(take):
        for first, end in runs(mask & calm, 0.25)[:3]:
            end = min(end, first + frames(2.5))
            if of_one:
                yield Label(first, end, of_one, "held", "left arm")
            if of_both:
                yield Label(first, end, of_both, "held", BOTH_AS_LEFT)
    left, right = body[:, WRIST], body[:, WRIST + 1]
    crossed = near(left, (-0.08, -0.25, 0.17), 0.13) & near(right, (0.08, -0.25, 0.17), 0.13)
    together = (length(left - right) < 0.13) & near(left, (0.04, -0.15, 0.25), 0.1)
    for mask, caption in ((crossed & (left[:, X] < right[:, X]), "cross the arms"), (together, "hands together")):
        for first, end in runs(mask & calm & (speeds[:, 1] < 0.55), 0.25)[:3]:
            yield Label(first, min(end, first + frames(2.5)), [caption], "held", "arms")


def swinging_arms(take: Take) -> Iterator[Label]:
    body = take.upper_body
    arm = body[:, WRIST] - body[:, SHOULDER]
    forearm = body[:, WRIST] - body[:, ELBOW]
    waves = swinging(arm[:, X], 0.1, 0.6) & (arm[:, Y] > -0.02) & (forearm[:, Y] > 0.08) & (arm[:, X] > -0.2)
    for first, end in pieces(waves, 1, 4):
        if np.ptp(arm[first:end, X]) > np.ptp(arm[first:end, Y]):
            yield Label(first, end, ["wave", "wave the left hand"], "ongoing", "left arm")
            yield Label(first, end, ["wave both arms"], "ongoing", BOTH_AS_LEFT)
    flaps = swinging(arm[:, Y], 0.3, 0.8, 3) & (arm[:, X] > 0.15) & (np.abs(arm[:, Z]) < 0.25)
    for first, end in pieces(flaps, 1.2, 4):
        yield Label(first, end, ["flap the arms"], "ongoing", BOTH_AS_LEFT)
    swings = swinging(arm[:, Z], 0.42, 1) & (arm[:, Y] < 0) & (length(arm) > 0.44)
    for first, end in pieces(swings, 1.5, 4):
        yield Label(first, end, ["swing the arms"], "ongoing", "arms")
    circling = rate(np.unwrap(np.arctan2(arm[:, Y], arm[:, Z])))
    for sign, way in ((1, "backward"), (-1, "forward")):
        for first, end in pieces((sign * circling > 1) & (length(arm[:, 1:]) > 0.22), 0.7, 4):
            if abs(circling[first:end].sum()) > frames(5.8) and np.ptp(arm[first:end, Y]) > 0.7:
                yield Label(first, end, ["arm circles", f"arm circles {way}"], "ongoing", BOTH_AS_LEFT)
                yield Label(first, end, ["circle the left arm"], "ongoing", "left arm")


def claps(take: Take) -> Iterator[Label]:
    left, right = take.upper_body[:, WRIST], take.upper_body[:, WRIST + 1]
    apart = left[:, X] - right[:, X]
    meets = (length(left - right) < 0.17) & (left[:, Z] > 0.15) & (left[:, Y] > -0.4) & (np.abs(left[:, X]) < 0.2)
    points = turning_points(apart, 0.14)
    for before, frame, after in zip(points, points[1:], points[2:], strict=False):
        quick = max(frame - before, after - frame) <= frames(0.5) and min(apart[before], apart[after]) > apart[frame]
        level = np.ptp(left[before:after, Y]) < 0.25 and max(apart[before], apart[after]) < 0.75
        if quick and level and meets[frame] and apart[frame] > 0:
            yield Label(before, after + 1, ["clap"], "once", "arms")


def punches(take: Take) -> Iterator[Label]:
    if not any(word in take.title for word in ("box", "punch", "zuki", "duki", "attack")):
        return
    arm = take.upper_body[:, WRIST] - take.upper_body[:, SHOULDER]
    reach = length(arm)
    for first, end in runs((reach > 0.45) & (arm[:, Z] > 0.33) & (arm[:, Y] > -0.12)):
        start, stop = first - frames(0.3), end + frames(0.3)
        if end - first < frames(0.4) and take.is_clean(start, stop) and max(reach[start], reach[stop - 1]) < 0.38:
            yield Label(start, stop, ["punch"], "once", "arms")
            # A boxer's other hand is often out too.
            yield Label(start, stop, ["punch with the left hand"], "once", "left arm")


def head_moves(take: Take) -> Iterator[Label]:
    turned = np.degrees(np.arctan2(take.gaze[:, X], take.gaze[:, Z]))
    raised = np.degrees(np.arcsin(take.gaze[:, Y].clip(-1, 1)))
    turned, raised = turned - np.median(turned), raised - np.median(raised)
    ahead, level = np.abs(turned) < 15, np.abs(raised) < 15
    for mask, caption in (
        ((turned > 42) & level, "look to the left"),
        ((raised > 28) & ahead, "look up"),
        ((raised < -28) & ahead, "look down"),
    ):
        for first, end in runs(mask, 0.5)[:2]:
            yield Label(first, min(end, first + frames(2.5)), [caption], "held", "head")
    # So small a swing is only learnt if every example has it in the same phase.
    for angles, across, degrees, seconds, caption in (
        (raised, turned, 28, 0.5, "nod"),
        (turned, raised, 45, 0.5, "shake the head"),
        (turned, raised, 85, 1.6, "look around"),
    ):
        points = turning_points(angles, degrees)
        for before, frame, after in zip(points, points[1:], points[2:], strict=False):
            is_quick = max(frame - before, after - frame) <= frames(seconds) and after - before >= frames(seconds)
            is_even = abs(angles[before] - angles[after]) < degrees / 2 and np.ptp(across[before:after]) < degrees / 2
            if is_quick and is_even and angles[frame] < 0 <= angles[before] + 8:
                yield Label(before, after + 1, [caption], "once", "head")


def find(take: Take) -> Iterator[Label]:
    for finder in (held_arms, swinging_arms, claps, punches, head_moves):
        yield from finder(take)

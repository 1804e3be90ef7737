"""Finds jumps, kicks, turns, steps and ways of travelling."""

import re
from collections.abc import Iterator

import numpy as np
from postures import WITHOUT_ARMS
from takes import (
    ANKLE,
    HEAD,
    HIP,
    KNEE,
    PELVIS,
    WRIST,
    Floats,
    Label,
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


def way_of(shift: Floats) -> str:
    """Empty for a slant, and for the right, which the mirrored take has as the left."""
    along = shift / (length(shift) + 1e-9)
    return "forward" if along[Z] > 0.9 else "backward" if along[Z] < -0.9 else "left" if along[X] > 0.88 else ""


def jump_captions(take: Take, first: int, end: int) -> list[str]:
    height, shift, turn = take.lift[first:end].max(), take.shift(first, end), take.turn(first - 3, end + 3)
    uneven = (take.height(ANKLE + 1) - take.height(ANKLE))[first - 3 : end + 3]
    if uneven.min() > 0.1 and abs(turn) < 40:
        return ["hop on one foot", "hop on the left foot"]
    if np.abs(uneven).max() > 0.2:
        return []
    if abs(turn) > 40:
        return ["jump and spin"] if turn > 250 else ["jump and turn around"] if turn > 130 else []
    if length(shift) > 0.25:
        return [f"jump {way_of(shift)}"] if way_of(shift) and height > (0.17 if shift[Z] > 0.2 else 0.1) else []
    return ["jump", "jump high"] if height > 0.33 else ["jump"] if height > 0.22 else ["hop"] if height < 0.18 else []


def jumps(take: Take) -> Iterator[Label]:
    flights = [(first, end) for first, end in runs(take.lift > 0.06, 0.15) if take.lift[first:end].max() > 0.1]
    edges = [-frames(9), *(frame for flight in flights for frame in flight), len(take.lift) + frames(9)]
    for index, (first, end) in enumerate(flights):
        start = max(first - frames(0.55), (edges[2 * index] + first) // 2)
        stop = min(end + frames(0.45), (end + edges[2 * index + 3]) // 2 + 1)
        if not take.is_clean(start, stop) or min(first - start, stop - end) < 3 or end - first > frames(0.9):
            continue
        falls = np.polyfit(np.arange(end - first) / frames(1), take.height(PELVIS)[first:end], 2)[0] * -2
        grounded = max(take.lift[start], take.lift[stop - 1]) < 0.06 and take.trunk[start:stop, Y].min() > 0.3
        if 7.5 < falls < 13 and grounded and length(take.velocity[start]) < 0.9:
            yield Label(start, stop, jump_captions(take, first, end), "once")


def kicks(take: Take) -> Iterator[Label]:
    foot, leg = take.height(ANKLE), take.between(HIP, ANKLE)
    speed = length(rate(take.joints[:, ANKLE]))
    for first, end in runs((foot > 0.42) & (length(leg) > 0.7)):
        peak = first + int(foot[first:end].argmax())
        start, stop = peak - frames(0.6), peak + frames(0.7)
        if end - first > frames(0.6) or not take.is_clean(start, stop) or speed[start:stop].max() < 3:
            continue
        planted = take.height(ANKLE + 1)[start:stop].max() < 0.3 and max(foot[start], foot[stop - 1]) < 0.3
        upright = (take.height(HEAD) - take.height(PELVIS))[start:stop].min() > 0.15
        if not (planted and upright and length(take.shift(start, stop)) < 0.9 and abs(take.turn(start, stop)) < 70):
            continue
        way = {"forward": "front", "backward": "back", "left": "side"}.get(way_of(leg[peak] * np.array([1, 0, 1])), "")
        kinds = ["kick"] * (foot[peak] > 0.8 and way != "back") + ["high kick"] * int(foot[peak] > 1.2)
        kinds += [f"{way} kick"] * (bool(way) and foot[peak] > 0.62) + ["low kick"] * int(foot[peak] < 0.6)
        yield Label(start, stop, kinds + [f"{kind} with the left leg" for kind in kinds], "once")


def stomps(take: Take) -> Iterator[Label]:
    foot = take.height(ANKLE)
    for first, end in runs(foot > 0.22, 0.15):
        start, stop = first - frames(0.3), end + frames(0.35)
        if end - first > frames(0.7) or not take.is_clean(start, stop) or foot[first:end].max() > 0.6:
            continue
        stands = take.height(ANKLE + 1)[start:stop].max() < 0.18 and take.trunk[start:stop, Y].min() > 0.88
        under = length(take.between(HIP, ANKLE)[start:stop, ::2]).max() < 0.36 and foot[[start, stop - 1]].max() < 0.17
        if stands and under and rate(foot)[first:stop].min() < -1.3 and length(take.shift(start, stop)) < 0.3:
            yield Label(start, stop, ["stomp", "stomp the left foot"], "once", WITHOUT_ARMS)


def turns(take: Take) -> Iterator[Label]:
    for first, end in runs(np.degrees(smoothed(rate(take.heading), 0.4)) > 25, 0.5):
        turn, upright = take.turn(first, end), take.trunk[first:end, Y].min() > 0.85
        if end - first > frames(3.2) or not upright or take.lift[first:end].max() > 0.1:
            continue
        if length(take.shift(first, end)) > 0.5 + turn / 900 or take.height(PELVIS)[first:end].min() < 0.72:
            continue
        if 75 < turn < 110:
            yield Label(first, end, ["turn to the left"], "once")
        elif 160 < turn < 205:
            yield Label(first, end, ["turn around", "turn around to the left"], "once")
        elif 325 < turn < 410 and end - first < frames(2.4):
            yield Label(first, end, ["spin", "spin to the left"], "once")


def gaits(take: Take) -> Iterator[Label]:
    speed, hips = length(take.velocity), smoothed(take.height(PELVIS), 0.6)
    along = take.velocity / (speed[:, None] + 1e-9)
    veer = np.degrees(smoothed(rate(take.heading), 1.2))
    hands_low = (take.upper_body[:, WRIST : WRIST + 2, Y] < -0.4).all(axis=1)
    flies = smoothed((take.lift > 0.06).astype(np.float32), 0.8) > 0.05
    straight, ahead = np.abs(veer) < 16, along[:, Z] > 0.93
    walks = (take.trunk[:, Y] > 0.96) & (hips > 0.86) & hands_low & ~flies & (speed > 0.3) & (speed < 2)
    running = (take.trunk[:, Y] > 0.85) & (hips > 0.78) & (speed > 1.9) & ahead & (np.abs(veer) < 60)
    circles = (veer > 35) & (veer < 100) & (speed > 0.6)
    steps = take.height(ANKLE) - take.height(ANKLE + 1)
    on_the_spot = (speed < 0.3) & (take.trunk[:, Y] > 0.93) & (hips > 0.82) & (np.abs(veer) < 25)
    knees = np.minimum(take.height(KNEE), take.height(KNEE + 1))
    crawls = (knees < 0.16) & (np.abs(take.trunk[:, Y]) < 0.5) & (hips > 0.3) & (take.velocity[:, Z] > 0.12)
    sways = take.between(ANKLE, PELVIS)[:, X] + take.between(ANKLE + 1, PELVIS)[:, X]
    for mask, shortest, captions in (
        (walks & straight & ahead & (speed < 0.72), 2, ["walk slowly"]),
        (walks & straight & ahead & (speed > 0.85) & (speed < 1.45), 2, ["walk"]),
        (walks & straight & ahead & (speed > 1.45), 1.5, ["walk fast"]),
        (walks & straight & (along[:, Z] < -0.9) & (speed > 0.5), 1.6, ["walk backwards"]),
        (walks & straight & (along[:, Z] < -0.9) & (speed < 0.62), 1.6, ["walk backwards slowly"]),
        (walks & (np.abs(veer) < 25) & (along[:, X] > 0.85), 1.4, ["sidestep", "sidestep to the left"]),
        (walks & ahead & circles, 2.2, ["walk in a circle", "walk in a circle to the left"]),
        (running & (speed > 2.6), 0.9, ["run"]),
        (running & (speed < 3), 0.9, ["jog"]),
        (running & (speed > 3.6), 0.7, ["sprint"]),
        ((speed > 1.4) & (along[:, Z] < -0.9) & straight & (hips > 0.8), 0.9, ["run backwards"]),
        (ahead & straight & (speed > 0.3) & (hips < 0.76) & (hips > 0.5) & (knees > 0.2), 1.6, ["walk crouched"]),
        (on_the_spot & swinging(steps, 0.25, 0.45, 5), 1.5, ["jog in place"]),
        (~flies & (hips > 0.85) & swinging(take.between(KNEE, KNEE + 1)[:, Y], 0.42, 1) & straight, 2, ["march"]),
        (on_the_spot & ~flies & swinging(steps, 0.2, 0.9) & (take.feet_apart < 0.45), 1.6, ["march in place"]),
        (crawls, 1.5, ["crawl"]),
        (take.stands & (speed < 0.25) & swinging(sways, 0.2, 1.2) & (np.abs(steps) < 0.04), 2, ["sway"]),
    ):
        for first, end in list(pieces(mask, shortest, 6))[:4]:
            if "circle" in captions[0] or abs(take.turn(first, end)) < 40:
                yield Label(first, end, captions, "ongoing")


def counted_steps(take: Take) -> Iterator[Label]:
    """A step lasts from one passing of the feet to the next."""
    passings = [frame for frame in turning_points(take.feet_apart, 0.12) if take.feet_apart[frame] < 0.3]
    plain = (take.trunk[:, Y] > 0.95) & (take.lift < 0.07) & (take.upper_body[:, WRIST : WRIST + 2, Y] < -0.4).all(1)
    ways = []
    for first, end in zip(passings, passings[1:], strict=False):
        shift, seconds = take.shift(first, end), (end - first) / frames(1)
        is_step = 0.4 < seconds < 1.5 and 0.3 < length(shift) < 1.2 * seconds and abs(take.turn(first, end)) < 22
        ways.append(way_of(shift) if is_step and plain[first:end].all() else "")
    for way in ("forward", "backward", "left"):
        for first, end in runs(np.array([own == way for own in ways], bool))[:2]:
            for count in range(1, min(5, end - first) + 1):
                caption = f"step {way}" if count == 1 else f"{count} steps {way}"
                yield Label(passings[first], passings[first + count] + 1, [caption], "once")


def tumbles(take: Take) -> Iterator[Label]:
    hand = np.minimum(take.height(WRIST), take.height(WRIST + 1))
    feet_up = np.maximum(take.height(ANKLE), take.height(ANKLE + 1)) > take.height(PELVIS) + 0.2
    for first, end in runs((take.height(HEAD) < take.height(PELVIS) - 0.15) & feet_up, 0.12):
        start, stop = first - frames(0.9), end + frames(0.85)
        if start < 0 or stop > len(hand) or min(take.trunk[start, Y], take.trunk[stop - 1, Y]) < 0.55:
            continue
        if re.fullmatch(r"cartwheels?|female.*cartwheel", take.title) and hand[first:end].min() < 0.2:
            yield Label(start, stop, ["cartwheel"], "once")
        elif end - first > frames(1) and take.height(HEAD)[first:end].min() > 0.25 and hand[first:end].max() < 0.2:
            yield Label(start, stop, ["handstand"], "once")


def jumping_jacks(take: Take) -> Iterator[Label]:
    hands = np.minimum(take.height(WRIST), take.height(WRIST + 1)) - take.height(HEAD)
    points = turning_points(hands, 0.55)
    for before, top, after in zip(points, points[1:], points[2:], strict=False):
        opens = take.feet_apart[top] > max(take.feet_apart[before], take.feet_apart[after]) + 0.25
        if hands[top] > 0 and opens and after - before < frames(1.4) and take.trunk[before:after, Y].min() > 0.9:
            yield Label(before, after + 1, ["jumping jacks"], "once")


def find(take: Take) -> Iterator[Label]:
    if take.is_timed:
        yield from jumps(take)
        yield from gaits(take)
        yield from counted_steps(take)
    for finder in (kicks, stomps, turns, tumbles, jumping_jacks):
        yield from finder(take)

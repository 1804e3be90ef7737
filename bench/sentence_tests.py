"""100 sentences as users type them, each with a test of its motion. None is in the training text, and nothing is
tuned on them. They were written by a language model, before the text branch was trained.
"""

from collections.abc import Callable

import numpy as np
from gestures import (
    ANKLE,
    FORWARD,
    HEAD,
    HIP,
    LEFT,
    RIGHT,
    SIDEWAYS,
    WRIST,
    Body,
    Mask,
    bouts,
    held,
    in_order,
    only,
    swings,
)

Test = Callable[[Body], object]


def sided(gesture: str, side: int, seconds: float = 0) -> Test:
    def test(body: Body) -> bool:
        own, other = getattr(body, gesture)(side), getattr(body, gesture)(1 - side)
        return only(own, other) and held(own, seconds)

    return test


def times(count: int, mask: Callable[[Body], Mask]) -> Test:
    return lambda body: len(bouts(mask(body), 0.2)) == count


def walks(body: Body, metres: float = 1.2) -> bool:
    return body.travel(FORWARD) > metres


def leg_goes(body: Body, axis: int, sign: int) -> bool:
    legs = [body.between(HIP + side, ANKLE + side)[body.kicking(side), axis] for side in (LEFT, RIGHT)]
    return bool(((np.abs(np.concatenate(legs)) if sign == 0 else sign * np.concatenate(legs)) > 0.5).any())


def flight_travel(body: Body, axis: int) -> float:
    return float(body.velocity[body.airborne, axis].mean()) if body.airborne.any() else 0


SENTENCES: dict[str, dict[str, Test]] = {
    "body parts": {
        "throw both your hands up in the air!": lambda b: held(b.both("hand_up"), 0.6),
        "Stretch your arms out wide like wings": lambda b: held(b.both("arm_out"), 0.6),
        "hold both arms straight out in front of you please": lambda b: held(b.both("arm_forward")),
        "rest your hands on your hips": lambda b: held(b.both("hand_on_hip")),
        "she grabs her head with both hands": lambda b: held(b.both("hand_at_head"), 0.6),
        "fold your arms across your chest": lambda b: held(b.arms_crossed),
        "give the crowd a round of applause": lambda b: b.claps >= 3,
        "wave hello to the audience": lambda b: b.either("waving").any(),
        "bring one knee up high": lambda b: b.either("knee_up").any() and not b.airborne.any(),
        "bend over and reach for your toes": lambda b: ((b.height(WRIST) < 0.4) & b.bowed).any(),
        "make big windmills with your arms": lambda b: max(swings(b.arm(side)[:, 1], 0.6) for side in (0, 1)) >= 2,
        "throw some punches like a boxer": lambda b: max(swings(b.arm(side)[:, 2], 0.18) for side in (0, 1)) >= 3,
    },
    "sides": {
        "put your left hand way up": sided("hand_up", LEFT, 0.6),
        "Right arm up to the sky": sided("hand_up", RIGHT, 0.6),
        "wave goodbye using your left hand": sided("waving", LEFT),
        "he waves at someone with his right hand": sided("waving", RIGHT),
        "give a good kick with your left foot": sided("kicking", LEFT),
        "do a right-leg kick": sided("kicking", RIGHT),
        "stick your left arm out sideways": sided("arm_out", LEFT, 0.6),
        "extend the right arm out to the side and hold it": sided("arm_out", RIGHT, 0.6),
        "point straight ahead with your right hand": sided("arm_forward", RIGHT, 0.5),
        "throw a left jab": sided("arm_forward", LEFT),
        "pull your right knee up": sided("knee_up", RIGHT),
        "balance on just your right foot": sided("foot_off", LEFT, 0.8),
        "scratch your head with your left hand": sided("hand_at_head", LEFT, 0.6),
        "place your right hand on your hip": sided("hand_on_hip", RIGHT, 0.8),
    },
    "directions": {
        "walk straight towards the camera": lambda b: walks(b, 1.5),
        "back away from the audience": lambda b: b.travel(FORWARD) < -1,
        "shuffle sideways to your left": lambda b: b.travel(SIDEWAYS) > 0.6,
        "take a few steps over to the right": lambda b: b.travel(SIDEWAYS) < -0.6,
        "turn to face your left": lambda b: 55 < b.heading.max() < 160,
        "make a quarter turn to the right": lambda b: -160 < b.heading.min() < -55,
        "turn your back on the audience": lambda b: 135 < np.abs(b.heading).max() < 260,
        "twirl all the way round clockwise": lambda b: b.heading.min() < -270,
        "do a full spin to your left": lambda b: b.heading.max() > 270,
        "jump forwards as far as you can": lambda b: flight_travel(b, FORWARD) > 0.5,
        "lean your body over to the left": lambda b: only(b.trunk[:, SIDEWAYS] > 0.28, b.trunk[:, SIDEWAYS] < -0.28),
        "kick out to the side": lambda b: leg_goes(b, SIDEWAYS, 0),
        "stroll around in a circle": lambda b: np.ptp(b.heading) > 180 and walks(b, 2.5),
    },
    "counts": {
        "jump just once": times(1, lambda b: b.airborne),
        "jump up twice": times(2, lambda b: b.airborne),
        "do 3 jumps in a row": times(3, lambda b: b.airborne),
        "give me a single kick": times(1, lambda b: b.any_kick),
        "kick two times with your right leg": times(2, lambda b: b.kicking(RIGHT)),
        "three kicks, please": times(3, lambda b: b.any_kick),
        "do one deep squat": times(1, lambda b: b.low),
        "squat down and up twice": times(2, lambda b: b.low),
        "clap your hands three times": lambda b: b.claps == 3,
        "bow to the audience twice": times(2, lambda b: b.bowed),
        "spin around two times": lambda b: 560 < np.ptp(b.heading) < 900,
        "lift your left hand above your head 2 times": times(2, lambda b: b.hand_up(LEFT)),
    },
    "speed": {
        "walk ahead really slowly": lambda b: walks(b, 0.8) and b.pace < 0.8,
        "walk on at a brisk pace": lambda b: walks(b, 2) and 1.25 < b.pace < 2.4,
        "sprint as fast as you can": lambda b: b.pace > 2.4,
        "go for a light jog": lambda b: b.pace > 1.5,
        "slowly back up": lambda b: b.travel(FORWARD) < -0.7 and b.pace < 0.8,
        "squat down very slowly": lambda b: held(b.hips_height < 0.75, 1.2) and b.low.any(),
        "do a really quick spin": lambda b: (np.abs(b.heading[45:] - b.heading[:-45]) > 280).any(),
        "run on the spot really fast": lambda b: b.reach < 1 and swings(b.between(ANKLE, ANKLE + 1)[:, 1], 0.15) >= 7,
    },
    "posture": {
        "crouch down and stay there": lambda b: held(b.low, 1.5),
        "take a seat on the ground": lambda b: held(b.sitting, 0.6),
        "lie flat on the floor": lambda b: held(b.lying, 0.6),
        "get down on your knees": lambda b: held(b.kneeling, 0.6),
        "crawl around on all fours": lambda b: held(b.on_all_fours) and b.reach > 0.4,
        "stand on one leg like a flamingo": lambda b: held(b.foot_off(LEFT)) or held(b.foot_off(RIGHT)),
        "take a deep bow": lambda b: b.bowed.any(),
        "lean way back": lambda b: held(b.trunk[:, FORWARD] < -0.3, 0.4),
        "stand with your feet wide apart": lambda b: held(b.feet_apart > 0.5),
        "drop into a forward lunge": lambda b: held((b.feet_apart > 0.65) & (b.hips_height < 0.8), 0.3),
        "make a T-pose": lambda b: held(b.both("arm_out")),
        "show me a cartwheel": lambda b: held(b.upside_down, 0.2),
    },
    "negation": {
        "walk forward but don't jump": lambda b: walks(b) and not b.airborne.any(),
        "don't jump, just squat": lambda b: b.low.any() and not b.airborne.any(),
        "raise your right hand, not your left": sided("hand_up", RIGHT, 0.6),
        "kick with the left leg and not the right": sided("kicking", LEFT),
        "jump without spinning": lambda b: b.airborne.any() and np.ptp(b.heading) < 150,
        "do not walk, wave instead": lambda b: b.either("waving").any() and b.reach < 1,
        "no kicks, only a bow": lambda b: b.bowed.any() and not b.any_kick.any(),
        "instead of running, walk backwards": lambda b: b.travel(FORWARD) < -1 and b.pace < 1.6,
    },
    "sequences": {
        "jump and then squat down": lambda b: in_order(b.airborne, b.low),
        "first crouch, then leap into the air": lambda b: in_order(b.low, b.airborne),
        "spin around, then take a bow": lambda b: in_order(b.spinning, b.bowed),
        "kick with the left leg then with the right": lambda b: in_order(b.kicking(LEFT), b.kicking(RIGHT)),
        "raise your right arm, then your left arm": lambda b: in_order(b.hand_up(RIGHT), b.hand_up(LEFT)),
        "walk forwards and then walk back again": lambda b: in_order(b.going(FORWARD), b.going(FORWARD, -1)),
        "step to the left, then step to the right": lambda b: in_order(b.going(SIDEWAYS), b.going(SIDEWAYS, -1)),
        "wave, and after that sit on the floor": lambda b: in_order(b.either("waving"), b.sitting),
        "bow after you jump": lambda b: in_order(b.airborne, b.bowed),
        "kick before you spin": lambda b: in_order(b.any_kick, b.spinning),
        "run forward and do a cartwheel": lambda b: in_order(b.going(FORWARD), b.upside_down),
    },
    "two at once": {
        "wave to the crowd while walking": lambda b: (b.either("waving") & b.going(FORWARD)).sum() > 20,
        "walk forward with your hands in the air": lambda b: held(b.both("hand_up") & b.going(FORWARD)),
        "clap as you walk backwards": lambda b: b.claps >= 3 and b.travel(FORWARD) < -1,
        "squat with both arms held out in front": lambda b: (b.low & b.both("arm_forward")).any(),
        "jump with your arms above your head": lambda b: (b.airborne & b.both("hand_up")).any(),
        "spin while holding your arms out wide": lambda b: held(b.spinning & b.both("arm_out"), 0.4),
        "keep your hands on your hips while you kick": lambda b: (b.any_kick & b.both("hand_on_hip")).any(),
        "run and raise your left hand at the same time": lambda b: held(b.hand_up(LEFT) & b.going(FORWARD), 0.6),
        "kneel with your hands on your head": lambda b: held(b.kneeling & b.both("hand_at_head"), 0.5),
        "point forward while standing on one leg": lambda b: (
            held(b.either("arm_forward") & b.either("foot_off"), 0.6) and b.height(HEAD).min() > 1
        ),
    },
}

if __name__ == "__main__":
    print("\n".join(sentence for group in SENTENCES.values() for sentence in group))

"""Whether real motion passes each test of sentence_tests.py, and an idle dancer none: `sentence_examples.py WORK`.

For each test it gives the share of all captured stretches that pass, and the commonest caption among them.
"""

from collections import Counter

import numpy as np
from captured import stretches, work_folder
from gestures import FPS, Body
from sentence_tests import SENTENCES

SHORTEST = 1.6  # seconds; shorter stretches are held in their last pose


def padded(body: Body) -> Body:
    missing = max(0, round(SHORTEST * FPS) - len(body.joints))
    return Body(np.concatenate([body.joints, body.joints[-1:].repeat(missing, 0)]))


def main() -> None:
    real = stretches(work_folder(__doc__) / "captions.csv", lambda _: True)
    bodies = [(stretch.captions[0], padded(Body(stretch.joints))) for stretch in real if len(stretch.joints) > 1]
    idle = [body for caption, body in bodies if caption == "stand still"]
    tests = {text: test for group in SENTENCES.values() for text, test in group.items()}
    with_example, failed_by_idle = 0, 0
    for text, test in tests.items():
        passing = Counter(caption for caption, body in bodies if test(body))
        with_example += bool(passing)
        idle_passes = sum(bool(test(body)) for body in idle)
        failed_by_idle += idle_passes == 0
        print(f"{passing.total() / len(bodies):6.1%}, {idle_passes} idle  {text}: {passing.most_common(1)}")
    print(f"of {len(tests)} tests, {with_example} pass some of {len(bodies)} real stretches,")
    print(f"and {failed_by_idle} fail all of {len(idle)} that stand still")


if __name__ == "__main__":
    main()

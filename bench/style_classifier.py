"""Names the style of 6 s of dance, by softmax regression on statistics of the joints. It uses no code of terpsi's."""

from pathlib import Path
from typing import Any

import numpy as np
from checking import checker, read_clip
from common import Floats

WINDOW = 6 * checker.FPS
OTHER_SIDE = [0, 5, 6, 7, 8, 1, 2, 3, 4]  # of checker.limbs()


def statistics(limbs: Floats, root: Floats) -> Floats:
    """Of a window's limbs, [frames, 9, 3] in the heading's frame, and its root, [frames, 3]."""
    places = np.concatenate([limbs.reshape(len(limbs), -1), root[:, 1:2]], axis=1)
    points = np.concatenate([limbs, root[:, None]], axis=1)
    speeds = np.linalg.norm(np.diff(points, axis=0), axis=2)
    first, second = np.triu_indices(limbs.shape[1], 1)
    apart = np.linalg.norm(limbs[:, first] - limbs[:, second], axis=2)
    sizes = [places.std(0), np.diff(places, axis=0).std(0), apart.std(0), *np.percentile(speeds, [20, 50, 90], axis=0)]
    return np.concatenate([places.mean(0), apart.mean(0), np.log(np.concatenate(sizes) + 1e-3)])


def windows_of(clip: Any) -> Floats:
    """A row for each half-overlapping window and for its mirror image."""
    across = clip["l_hip"] - clip["r_hip"]
    heading = np.arctan2(-across[:, 2], across[:, 0])
    limbs = np.einsum("fji,flj->fli", checker.axis_rotation("y", np.degrees(heading)), checker.limbs(clip))
    sides = (limbs, limbs[:, OTHER_SIDE] * [-1, 1, 1])
    starts = range(0, max(1, len(limbs) - WINDOW + 1), WINDOW // 2)
    return np.array([statistics(side[at:][:WINDOW], clip["root"][at:][:WINDOW]) for at in starts for side in sides])


def labelled_windows(dances: list[tuple[Path, int]]) -> tuple[Floats, Any]:
    windows = [windows_of(read_clip(file)) for file, _ in dances]
    return np.concatenate(windows), np.repeat([style for _, style in dances], [len(rows) for rows in windows])


class StyleClassifier:
    def __init__(self, dances: list[tuple[Path, int]]) -> None:
        """Learns from BVH files and their styles, which are numbered from 0."""
        rows, styles = labelled_windows(dances)
        self.mean, self.deviation = rows.mean(0), rows.std(0) + 1e-6
        inputs, answers = self.inputs(rows), np.eye(styles.max() + 1)[styles]
        self.weights = np.zeros((inputs.shape[1], answers.shape[1]))
        momentum = np.zeros_like(self.weights)
        for _ in range(600):
            logits = inputs @ self.weights
            odds = np.exp(logits - logits.max(1, keepdims=True))
            gradient = inputs.T @ (odds / odds.sum(1, keepdims=True) - answers) / len(inputs) + 3e-3 * self.weights
            momentum = 0.9 * momentum + gradient
            self.weights -= 0.05 * momentum

    def inputs(self, rows: Floats) -> Floats:
        return np.column_stack([(rows - self.mean) / self.deviation, np.ones(len(rows))])

    def accuracy(self, dances: list[tuple[Path, int]]) -> float:
        """The share of windows whose style is named."""
        rows, styles = labelled_windows(dances)
        return float(np.mean((self.inputs(rows) @ self.weights).argmax(1) == styles))

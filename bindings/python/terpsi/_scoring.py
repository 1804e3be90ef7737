"""Scores."""

import json
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._error import Error
from ._files import save
from ._motion import Dance, File, Motion, Progress

Clip = Motion | ArrayLike
Clips = File | Motion | Iterable[Clip] | Mapping[str, Clip]


def _named(clips: Motion | Iterable[Clip] | Mapping[str, Clip]) -> dict[str, Clip]:
    if isinstance(clips, Motion) or (isinstance(clips, np.ndarray) and clips.shape[1:] in ((24, 3), (22, 3), (17, 3))):
        return {"clip": clips}
    if not isinstance(clips, Mapping):
        return {f"clip{index:04}": clip for index, clip in enumerate(clips)}
    for name in clips:
        if not name or "/" in name or "\\" in name or name.startswith("."):
            raise Error(f"a clip's name must do as a file's, and {name!r} does not")
    return dict(clips)


def _laid_out(clips: Clips | None, folder: Path) -> File | None:
    """As files, so that they are read exactly as the command reads them."""
    if clips is None or isinstance(clips, str | PathLike):
        return clips
    folder.mkdir()
    for name, clip in _named(clips).items():
        if isinstance(clip, Motion):
            save(folder / f"{name}.npz", clip)
        else:
            np.save(folder / f"{name}.npy", np.asarray(clip, np.float32))
        if isinstance(clip, Dance) and len(beats := clip.beats[clip.beats >= 0]) > 1:
            np.savetxt(folder / f"{name}.beats", beats, "%.6f")
    return folder


def evaluate(
    motions: Clips,
    reference: Clips | None = None,
    *,
    music: File | None = None,
    protocol: Literal["bailando", "fact", "corrected"] = "bailando",
    training: Clips | None = None,
    fps: float | None = None,
    reference_fps: float | None = None,
    start: float = 0,
    judges: bool = True,
    seed: int = 0,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """What `terpsi eval --json` prints, such as "fid_k" and "beat_align". The options are that command's.

    A set is a folder, or motions or arrays in a list or by name. Without `music`, a `Dance` is scored against its own
    beats. `judges=False` leaves out the scores that need a model.
    """
    with TemporaryDirectory() as folder:
        sets = {"motions": motions, "reference": reference, "training": training}
        given: dict[str, Any] = {name: _laid_out(clips, Path(folder, name)) for name, clips in sets.items()}
        given |= dict(
            music=music, protocol=protocol, fps=fps, reference_fps=reference_fps, start=start, judges=judges, seed=seed
        )
        try:
            scores: dict[str, Any] = json.loads(
                _native.evaluate(given | {"progress": progress}).replace(f"{folder}/", "")
            )
        except Error as error:
            raise Error(str(error).replace(f"{folder}/", "")) from None
    if not isinstance(motions, str | PathLike):
        for clip in scores["clips"]:
            clip["name"] = Path(clip["name"]).stem
    return scores

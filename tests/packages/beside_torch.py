"""Dances to songs/ into dances/, in a process that also uses PyTorch."""

from pathlib import Path

import terpsi
import torch

for song in Path("songs").iterdir():
    dance = terpsi.dance(song)
    terpsi.save(Path("dances") / f"{song.stem}.bvh", dance)
    joints = torch.from_numpy(dance.joints).flatten(1)
    assert (joints @ joints.T).isfinite().all()
print(f"terpsi {terpsi.__version__} beside torch {torch.__version__}")

"""What the measuring scripts share: the built command, the reference data and NumPy's types."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

Floats = npt.NDArray[np.floating[Any]]

ROOT = Path(__file__).resolve().parent.parent
TERPSI = Path(os.environ.get("TERPSI", ROOT / "build" / "bin" / "terpsi"))
DATA = Path(os.environ.get("TERPSI_DATA", ROOT.parent / "shared" / "data"))
CHECKER = DATA.parent / "tools" / "dance_check.py"
DANCE_GENRES = ("disco", "hiphop", "pop", "reggae", "rock")


def run(*arguments: object) -> str:
    """The standard output of a command that must succeed."""
    done = subprocess.run([str(word) for word in arguments], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{arguments[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def peak_megabytes(*arguments: object) -> int:
    """The resident memory of a command that must succeed, mapped files included. It is never below this script's."""
    process = subprocess.Popen([str(word) for word in arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"{arguments[0]} failed")
    return usage.ru_maxrss // 1024


def evaluate(*arguments: object) -> dict[str, Any]:
    """What `terpsi eval` reports."""
    report: dict[str, Any] = json.loads(run(TERPSI, "eval", *arguments, "--json"))
    return report


def data_files(pattern: str) -> list[Path]:
    files = sorted(DATA.glob(pattern))
    if not files:
        raise SystemExit(f"{DATA}: has no {pattern}; set TERPSI_DATA to the reference data")
    return files


def dance_songs() -> list[Path]:
    """The annotated clips of the genres that people dance to."""
    return [song for song in data_files("checks/beats/*.opus") if song.name.startswith(DANCE_GENRES)]

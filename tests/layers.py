"""Holds every include to the order of the layers in CMakeLists.txt."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# These are compiled with another layer.
PART_OF = {"core/nn": "core/models", "research/libtorch": "research/lessons"}
USES = {
    layer: re.findall(r"\w+/\w+", (re.search(r"USES((?: \w+/\w+)+)", rest) or [""])[0])
    for layer, rest in re.findall(r"terpsi_layer\((\S+)(.*)", (ROOT / "CMakeLists.txt").read_text())
}


def layer_of(path):
    folder = "/".join(path.split("/")[:2])
    return PART_OF.get(folder, folder)


def below(layer):
    return {layer}.union(*map(below, USES[layer]))


faults = []
for folder in [*USES, *PART_OF]:
    for file in (ROOT / folder).rglob("*.[ch]pp"):
        name, text = file.relative_to(ROOT).as_posix(), file.read_text()
        if re.match(r"apps/cli/(main|tools)/", name):
            continue
        for header in re.findall(r'#include "(.+)"', text):
            goes_up = name.startswith("core/nn/") and header.startswith("core/models/")
            if goes_up or layer_of(header) not in below(layer_of(name)):
                faults.append(f"{name} includes {header}")
        if (
            name.startswith(("core/", "io/"))
            and name != "core/nn/back_end.hpp"
            and re.search(r"\b(torch|at|c10)::", text)
        ):
            faults.append(f"{name} names LibTorch")
faults += [f"core/pipeline uses {layer}" for layer in below("core/pipeline") if not layer.startswith(("core/", "io/"))]
sys.exit("\n".join(faults) or None)

#!/usr/bin/env bash
# pip.sh [REQUIREMENT]...: installs the last commit with pip, from its git URL, and has it make a dance.
# With "torch" among the requirements, it does so beside PyTorch. It compiles terpsi, so ctest leaves it out.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset TERPSI_WEIGHTS PYTHONPATH
cp "$root/demo/song.opus" .
python3 -m venv venv
venv/bin/pip install --quiet "git+file://$root" "$@"

for order in "terpsi torch" "torch terpsi"; do
  venv/bin/python - "$order" <<'END'
import importlib, importlib.util, sys
modules = {name: importlib.import_module(name) for name in sys.argv[1].split() if importlib.util.find_spec(name)}
terpsi = modules["terpsi"]
dance = terpsi.dance("song.opus", duration=4)
terpsi.save("dance.glb", dance)
assert abs(terpsi.load("dance.glb").joints - dance.joints).max() < 0.002
if torch := modules.get("torch"):
    joints = torch.from_numpy(dance.joints).flatten(1)
    assert (joints @ joints.T).shape == (120, 120)
print({name: module.__version__ for name, module in modules.items()}, dance)
END
done

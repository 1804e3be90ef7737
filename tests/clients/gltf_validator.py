"""Khronos's validator must find no error and no warning in a GLB. Run as `gltf_validator.py TERPSI`."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

VALIDATE = """require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync(process.argv[1])))
  .then(report => console.log(JSON.stringify(report)))"""

with tempfile.TemporaryDirectory() as folder:
    glb = f"{folder}/dance.glb"
    subprocess.run([sys.argv[1], "dance", Path(__file__).parents[2] / "demo" / "song.opus", "-o", glb], check=True)
    report = json.loads(subprocess.check_output(["node", "-e", VALIDATE, glb]))

print(report["issues"])
assert report["issues"]["numErrors"] == 0
assert report["issues"]["numWarnings"] == 0
assert report["info"]["hasSkins"]
assert report["info"]["animationCount"] == 1

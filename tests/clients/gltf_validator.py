"""Khronos's validator must find no error and no warning in a GLB. Run as `gltf_validator.py TERPSI`."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

VALIDATE = """require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync(process.argv[1])))
  .then(report => console.log(JSON.stringify(report)))"""

with tempfile.TemporaryDirectory() as folder:
    glb, fbx = f"{folder}/dance.glb", f"{folder}/dance.fbx"
    song = Path(__file__).parents[2] / "demo" / "song.opus"
    subprocess.run([sys.argv[1], "dance", song, "-o", glb, "-o", fbx], check=True)
    # The mannequin serves as a character too, in both formats.
    for character in (glb, fbx):
        subprocess.run([sys.argv[1], "convert", fbx, f"{character}.glb", "--character", character], check=True)
    for file in (glb, f"{glb}.glb", f"{fbx}.glb"):
        report = json.loads(subprocess.check_output(["node", "-e", VALIDATE, file]))
        print(report["issues"]["messages"][:5])
        assert report["issues"]["numErrors"] == 0
        assert report["issues"]["numWarnings"] == 0
        assert report["info"]["hasSkins"]
        assert report["info"]["animationCount"] == 1

"""Randomly damaged FBX and GLB files must each give a result or an error that names them, and the studio must live.

Run as `damage.py TERPSI [COUNT [FILE]...]`. The FILEs are damaged as well as those that it builds. It prints the
longest time and the most memory that one took.
"""

import collections
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parent / "fuzz"))
from fbx_text import as_text  # noqa: E402


def originals(terpsi, folder):
    subprocess.run(["node", HERE / "figures.mjs", folder], check=True, stdout=subprocess.DEVNULL)
    subprocess.run(
        [terpsi, "motion", "wave", "--duration", "1", "-o", folder / "wave.bvh"], check=True, capture_output=True
    )
    for name in ("dressed.fbx", "dressed.glb"):
        subprocess.run(
            [terpsi, "convert", folder / "wave.bvh", folder / name, "--character", folder / "plain.glb"],
            check=True,
            capture_output=True,
        )
    (folder / "text.fbx").write_text(as_text((folder / "dressed.fbx").read_bytes()))
    return [*sorted(folder.glob("*.glb")), *sorted(folder.glob("*.fbx"))]


def damaged(data, chance):
    data = bytearray(data)
    kind = chance.choice(("cut", "bytes", "bytes", "sizes", "digits", "digits", "hole"))
    if kind == "cut":
        return data[: chance.randrange(1, len(data))]
    digits = [found.start() for found in re.finditer(rb"\d", data)]
    for _ in range(chance.choice((1, 2, 5, 20))):
        at = chance.randrange(len(data))
        if kind == "bytes":
            data[at] = chance.randrange(256)
        elif kind == "sizes":
            data[at : at + 4] = chance.choice((0xFFFFFFFF, 0x7FFFFFFF, 0x7FC00000, 1 << 28, 1 << 20, 0)).to_bytes(
                4, "little"
            )
        elif kind == "digits":
            data[chance.choice(digits)] = chance.choice(b"0123456789e-")
        else:
            data[at : at + 64] = bytes(64)
    return data


def measured(*command):
    """Its exit status, messages, seconds and megabytes."""
    start = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        messages = process.stderr.read().decode(errors="replace")
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return process.returncode, messages, time.monotonic() - start, usage.ru_maxrss / 1024


def dropped_on_studio(address, file):
    def ask(route, body=None, method=None):
        request = urllib.request.Request(f"{address}api/{route}", body, method=method)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
            return json.loads(answer.read() or "{}")

    character = ask(f"files?name={file.name}", file.read_bytes())["id"]
    job = ask(
        "jobs", json.dumps({"kind": "export", "format": ".glb", "toShow": True, "character": character}).encode()
    )["id"]
    while (status := ask(f"jobs/{job}"))["state"] not in ("done", "failed"):
        time.sleep(0.002)
    assert status["state"] == "done" or file.name in status["error"], status
    ask(f"files/{character}", method="DELETE")


def main(terpsi, count="100", *more):
    chance = random.Random(0)
    outcomes, longest, largest = collections.Counter(), 0, 0
    with (
        tempfile.TemporaryDirectory() as name,
        subprocess.Popen(
            [terpsi, "studio", "--port", "0"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as studio,
    ):
        try:
            folder, address = Path(name), studio.stdout.readline().decode().strip()
            files = [*originals(terpsi, folder), *map(Path, more)]
            for index in range(int(count)):
                kind = (".fbx", ".glb")[index % 2]
                file = folder / f"broken{index}{kind}"
                file.write_bytes(
                    damaged(chance.choice([own for own in files if own.suffix == kind]).read_bytes(), chance)
                )
                output = folder / chance.choice(("out.glb", "out.fbx"))
                for use, words in {
                    "dress": (folder / "wave.bvh", output, "--character", file),
                    "read": (file, output),
                }.items():
                    status, messages, seconds, megabytes = measured(terpsi, "convert", *words)
                    assert status == 0 or (status == 1 and f"terpsi: {file}" in messages), (
                        index,
                        use,
                        status,
                        messages,
                    )
                    outcomes[f"{use} {kind} {'refused' if status else 'done'}"] += 1
                    longest, largest = max(longest, seconds), max(largest, megabytes)
                dropped_on_studio(address, file)
                file.unlink()
            assert studio.poll() is None
        finally:
            studio.terminate()
    print(dict(sorted(outcomes.items())), f"longest {longest:.2f} s, largest {largest:.0f} MB")


main(*sys.argv[1:])

"""Peak memory of training on a corpus, and on ten copies of it in one file: memory.py CORPUS."""

import json
import sys
import tempfile
import zlib
from collections import Counter
from pathlib import Path

from common import TERPSI, peak_megabytes

COPIES = 10
STEPS = {"schedule": {"steps": 150}}


def write_copies(corpus: Path, target: Path) -> None:
    whole = corpus.read_bytes()
    start = 8 + int.from_bytes(whole[:8], "little")
    arrays, values = json.loads(whole[8:start]), whole[start:]
    metadata = arrays.pop("__metadata__")
    description = json.loads(metadata["description"])
    for part in ("clips", "actions", "tracks"):
        description[part] *= COPIES
    counts = Counter(name.split("/")[0] for name in arrays)
    metadata["description"] = json.dumps(description)
    header, checksum = {}, zlib.crc32(metadata["description"].encode())
    for copy in range(COPIES):
        checksum = zlib.crc32(values, checksum)
        for name, array in arrays.items():
            kind, number = name.split("/")
            offsets = [offset + copy * len(values) for offset in array["data_offsets"]]
            header[f"{kind}/{int(number) + copy * counts[kind]}"] = array | {"data_offsets": offsets}
    header["__metadata__"] = metadata | {"crc32": f"{checksum:08x}"}
    text = json.dumps(header).encode()
    text += b" " * (-len(text) % 8)
    with target.open("wb") as file:
        file.writelines([len(text).to_bytes(8, "little"), text, *[values] * COPIES])


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        config = folder / "short.json"
        config.write_text(json.dumps({"tokenizer": STEPS, "prior": STEPS}))
        write_copies(Path(sys.argv[1]), folder / "tenfold.corpus")
        for number, corpus in enumerate((Path(sys.argv[1]), folder / "tenfold.corpus")):
            options = ("--corpus", corpus, "--config", config, "--threads", 1, "-o", folder / f"run{number}")
            peak = peak_megabytes(TERPSI, "train", "tm2d", *options)
            print(f"a corpus of {corpus.stat().st_size >> 20} MB: {peak} MB")


if __name__ == "__main__":
    main()

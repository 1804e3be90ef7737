"""Turns binary FBX 7.4 into its text form, in which a change of length breaks nothing else."""

import base64
import struct

import numpy as np

NUMBERS = {"C": "c", "I": "<i", "L": "<q", "D": "<d"}
ARRAYS = {"i": "<i4", "l": "<i8", "f": "<f4", "d": "<f8"}


def value_at(data, at):
    """Its text, and where it ends."""
    code, at = chr(data[at]), at + 1
    if code in NUMBERS:
        (number,) = struct.unpack_from(NUMBERS[code], data, at)
        text = number.decode() if code == "C" else f"{number:.4g}" if code == "D" else str(number)
        return text, at + struct.calcsize(NUMBERS[code])
    if code in ARRAYS:
        count, _, size = struct.unpack_from("<III", data, at)
        values = np.frombuffer(data, ARRAYS[code], count, at + 12)
        listed = ",".join(str(value) if code in "il" else f"{value:.3g}" for value in values)
        return f"*{count} {{\na: {listed}\n}}", at + 12 + size
    (size,) = struct.unpack_from("<I", data, at)
    raw = data[at + 4 : at + 4 + size]
    text = base64.b64encode(raw).decode() if code == "R" else "::".join(reversed(raw.decode().split("\0\1")))
    return f'"{text}"', at + 4 + size


def records_from(data, at):
    text = ""
    while (header := struct.unpack_from("<IIIB", data, at))[0] != 0:
        end, count, _, length = header
        name, at, values = data[at + 13 : at + 13 + length].decode(), at + 13 + length, []
        for _ in range(count):
            value, at = value_at(data, at)
            values.append(value)
        text += f"{name}: {', '.join(values)}" + (f" {{\n{records_from(data, at)}}}\n" if at < end else "\n")
        at = end
    return text


def as_text(data):
    return "; FBX 7.4.0 project file\n" + records_from(data, 27)

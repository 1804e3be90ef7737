"""Small valid inputs to start from, in the forms that targets.cpp takes. Run as `seeds.py TERPSI FOLDER`."""

import io
import json
import pickle
import re
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
from fbx_text import as_text

terpsi, folder = sys.argv[1], Path(sys.argv[2])
TESTS = Path(__file__).parents[1]
for target in ("bvh", "arrays", "gltf", "fbx", "archive", "text", "capture", "sound", "made"):
    (folder / target).mkdir(parents=True, exist_ok=True)
made = folder / "made"


def convert(output, *options):
    command = [terpsi, "convert", folder / "arrays/aist.pkl", folder / output, *options]
    subprocess.run(command, check=True, capture_output=True)
    return (folder / output).read_bytes()


def unzipped(data, wanted=""):
    with zipfile.ZipFile(io.BytesIO(data)) as entries:
        return b"".join(
            b"ZIP" + re.sub("^" + wanted, "torch" * bool(wanted), name).encode() + b"\0" + entries.read(name)
            for name in entries.namelist()
        )


def with_data(document, data):
    return json.dumps(document, separators=(",", ":")).encode() + b"\0" + data


poses = np.random.default_rng(0).normal(0, 0.2, (3, 72)).astype("f2")
trans = np.ones((3, 3))
for name, arrays in {
    "aist": {"smpl_poses": poses, "smpl_trans": trans, "smpl_scaling": np.ones(1)},
    "lodge": {"smpl_poses": poses[:, :66], "smpl_trans": trans},
    "sliced": {"q": poses, "pos": trans},
}.items():
    (folder / f"arrays/{name}.pkl").write_bytes(pickle.dumps(arrays, 5 if name == "aist" else 2))
convert("arrays/edge.pkl", "--layout", "edge")
convert("arrays/features.npy", "--layout", "tm2d287")
(folder / "arrays/amass").write_bytes(unzipped(convert("arrays/amass.npz")))
joints = np.load(io.BytesIO(convert("arrays/joints.npy")))
for name, array in {
    "saved_dict": {"pred_position": joints.reshape(-1, 72)},
    "mdm": {"motion": joints[None, :, :22].transpose(0, 2, 3, 1), "lengths": np.array([2]), "text": ["a"]},
    "fact": np.ones((2, 225), ">f2", order="F"),
    "coco": joints[:, [15] * 5 + [16, 17, 18, 19, 20, 21, 1, 2, 4, 5, 7, 8]],
    "h36m": joints[:, [0, 2, 5, 8, 1, 4, 7, 6, 12, 15, 15, 16, 18, 20, 17, 19, 21]],
    "named": {"keypoints3d": joints[:, :17], "fps": 25},
    "lodge": np.array([[[0] * 7 + [1, 0, 0, 0, 1, 0] * 22] * 2], "i1"),
}.items():
    np.save(folder / f"arrays/{name}.npy", array)
np.savez(made / "parts.npz", root_orient=poses[:, :3], pose_body=poses[:, 3:66], transl=trans, fps=30)
(folder / "arrays/parts").write_bytes(unzipped((made / "parts.npz").read_bytes()))
(folder / "arrays/sequence").write_text(json.dumps({"dance_array": joints.reshape(-1, 72).round(2).tolist()}))
weights = (TESTS / "fixtures/clip/whole/pytorch_model.bin").read_bytes()
(folder / "arrays/torch").write_bytes(unzipped(weights, "[^/]+"))

bvh = re.sub(r"(\.\d{2})\d+|\t", r"\1", convert("bvh/a.bvh").decode())
(folder / "bvh/a.bvh").write_text(bvh)
(folder / "bvh/nameless.bvh").write_text(bvh.replace("left_", "a").replace("right_", "b").replace("e", "E"))
(folder / "bvh/wristless.bvh").write_text(bvh.replace("wrist", "palm").replace("hand", "twist"))
for english, japanese in {"left_": "左", "right_": "右", "knee": "ひざ", "elbow": "ひじ", "wrist": "手首"}.items():
    bvh = bvh.replace(english, japanese)
(folder / "bvh/japanese.bvh").write_bytes(bvh.encode("cp932"))

subprocess.run(["node", TESTS / "clients/figures.mjs", made], check=True, stdout=subprocess.DEVNULL)
convert("made/dance.vrma")
convert("made/dressed.glb", "--character", made / "skinless.glb")
for file in [*made.glob("*.glb"), *made.glob("*.vrm*")]:
    glb = file.read_bytes()
    (length,) = struct.unpack_from("<I", glb, 12)
    (folder / "gltf" / file.name).write_bytes(with_data(json.loads(glb[20 : 20 + length]), glb[28 + length :]))
gltf, data = (folder / "gltf/plain.glb").read_bytes().split(b"\0", 1)
gltf = json.loads(gltf)
sparse = {"count": 1, "indices": {"bufferView": 4, "componentType": 5123}, "values": {"bufferView": 1}}
gltf["accessors"][6]["sparse"] = sparse
gltf["meshes"][0]["primitives"][0] |= {"mode": 5}
gltf["meshes"][0]["primitives"][0]["attributes"]["COLOR_0"] = 2
gltf["nodes"][1] = {"children": gltf["nodes"][1]["children"], "matrix": np.eye(4).ravel().tolist()}
gltf["nodes"][7]["rotation"] = [0, 0, 0.6, 0.8]
gltf["materials"][0]["extensions"] = {"KHR_materials_pbrSpecularGlossiness": {"diffuseTexture": {"index": 0}}}
gltf["images"].append({"uri": "data:;base64,AAACAAAAAAAAAAAAAQABABgAAAD/"})
(folder / "gltf/odd").write_bytes(with_data(gltf, data))
(folder / "gltf/named_files").write_text('{"asset":{"version":"2.0"},"buffers":[{"uri":"a%20b.bin"}]}')
(folder / "gltf/whole.glb").write_bytes((made / "skinless.glb").read_bytes())

fbx = as_text(convert("fbx/dressed.fbx", "--character", made / "plain.glb"))
(folder / "fbx/text.fbx").write_text(fbx)
(folder / "fbx/bare.fbx").write_text(as_text(convert("made/bare.fbx", "--character", made / "skinless.glb")))
odd = fbx.replace('"DiffuseColor"\n', '"SpecularColor"\n').replace("left", "左").replace("LowerLeg", "ひざ")
odd = odd.replace('P: "InheritType"', 'P: "Visibility", "Visibility", "", "A", 0\nP: "InheritType"', 1)
(folder / "fbx/odd.fbx").write_bytes(odd.encode("cp932"))
(folder / "fbx/beside.fbx").write_text(re.sub(r"Content: .*", "", fbx))

for file in [
    *TESTS.glob("fixtures/version[15-9]/[cm]o*.safetensors"),
    *TESTS.glob("fixtures/version4/*/model.safetensors"),
]:
    stored = file.read_bytes()
    (length,) = struct.unpack_from("<Q", stored)
    header = json.loads(stored[8 : 8 + length])
    header["__metadata__"]["description"] = json.loads(header["__metadata__"]["description"])
    (folder / "archive" / f"{file.parent.name}_{file.stem}").write_bytes(with_data(header, stored[8 + length :]))

texts = (
    ('file,caption,start,end,split,wording,action_span\n#1.bvh,"kick, left",1,0:02.5,test,boot,once\n', "utf-8"),
    ("Joint;Bone\nleft_knee;Shin.L\nLeftUpperLeg;none\n", "utf-16"),
    ("joint|bone\n--|--\nleft_knee|左ひざ\n", "cp932"),
    ("文件，描述\n踢腿.bvh，kick\n", "gbk"),
    ("file\tgenre\tbpm\tfeel\né.mp3\tjazz\t90\tcalm, warm\n", "cp1252"),
    ('{"pelvis": "Hips", "neck": null}', "utf-8"),
    ("0,5\t1\n1,0\t2\n", "utf-8"),
    ("120 BPM\n#,bar,time (ms)\n1,1.4,250\n2,2.1,750\n3,2.2,1250\n", "utf-8"),
    ("0:06 – 9: don't spin (R&B, '90s), then jump twice while you wave slowly for 3 seconds", "utf-8"),
    ("１分６秒〜６９。５：keep kicking to the left and freeze", "utf-8"),
    (
        "\n\x0e\n\x05<pad>\x15\0\0\0\0\x18\x03\n\r\n\x04</s>\x15\0\0\0\0\x18\x03\n\x0e\n\x05<unk>\x15\0\0\0\0\x18\x02\n\x03\n\x01A",
        "utf-8",
    ),
)
for index, (text, encoding) in enumerate(texts):
    (folder / "text" / str(index)).write_bytes(text.encode(encoding))
for name in ("clip/tower", "hub/t5"):
    tokenizer = json.loads((TESTS / "fixtures" / name / "tokenizer.json").read_text())
    (folder / "text" / Path(name).name).write_text(json.dumps(tokenizer, separators=(",", ":"), sort_keys=True))

for name, *options in (
    ["a.wav"],
    ["b.wav", "-c:a", "pcm_s24le"],
    ["a.aiff"],
    ["a.flac"],
    ["a.mp3"],
    ["a.ogg"],
    ["a.opus"],
):
    tone = ["-f", "lavfi", "-i", "sine=r=8000:d=0.3", "-ac", "2" if name == "a.mp3" else "1"]
    subprocess.run(["ffmpeg", "-v", "error", "-y", *tone, *options, folder / "sound" / name], check=True)

person = {"image_id": 1, "keypoints": [5, 6, 1] * 17}
lens = {"size": [8, 6], "matrix": np.eye(3).tolist(), "rotation": [0, 1, 0], "translation": [0, 0, 4]}
documents = (
    [lens | {"name": "a", "distortions": [0.1] * 5}],
    {"cameras": [{"size": [8, 6], "position": [0, 1, 4], "look_at": [0, 1, 0], "field_of_view": 60}]},
    {"people": [{"pose_keypoints_2d": [1, 2, 0.5] * 18}]},
    [person, person | {"image_id": "3.jpg"}],
    {"images": [{"id": 1, "file_name": "a1.jpg"}], "annotations": [person]},
    {"instance_info": [{"frame_id": 1, "instances": [{"keypoints": [[1, 2]] * 17, "keypoint_scores": [1] * 17}]}]},
)
for index, document in enumerate(documents):
    (folder / "capture" / str(index)).write_text(json.dumps(document, separators=(",", ":")))
np.save(folder / "capture/views.npy", np.ones((2, 2, 17, 3), "f2"))

"""Small valid files for the fuzzers to start from. Run as `seeds.py TERPSI FOLDER`."""

import base64
import json
import pickle
import struct
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np

terpsi, folder = sys.argv[1], Path(sys.argv[2])
for target in ("bvh", "npy", "pickle", "gltf", "fbx", "archive", "text", "capture"):
    (folder / target).mkdir(parents=True, exist_ok=True)

source = folder / "pickle" / "aist.pkl"
arrays = {"smpl_poses": np.random.default_rng(0).normal(0, 0.2, (3, 72)).astype("f2"), "smpl_trans": np.ones((3, 3))}
source.write_bytes(pickle.dumps(arrays | {"smpl_scaling": np.ones(1)}, 5))
for output, layout in (
    ("bvh/a.bvh", None),
    ("npy/a.npz", None),
    ("npy/a.npy", None),
    ("npy/features.npy", "tm2d287"),
    ("pickle/edge.pkl", "edge"),
    ("whole.glb", None),
    ("whole.fbx", None),
):
    options = ["--layout", layout] if layout else []
    subprocess.run([terpsi, "convert", source, folder / output, *options], check=True, stdout=subprocess.DEVNULL)

joints = np.load(folder / "npy/a.npy")
np.save(folder / "npy/saved_dict.npy", {"pred_position": joints.reshape(-1, 72)})
np.save(folder / "npy/fact.npy", np.ones((2, 225), ">f2", order="F"))
np.save(folder / "npy/keypoints.npy", joints[:, :17])
np.savez(folder / "npy/stored.npz", poses=np.zeros((2, 165), "f2"), trans=np.zeros((2, 3)), fps=30)
bvh = (folder / "bvh/a.bvh").read_text()
(folder / "bvh/nameless.bvh").write_text(bvh.replace("left_", "a").replace("right_", "b").replace("e", "E"))
fbx = (folder / "whole.fbx").read_bytes()
(folder / "fbx/start.fbx").write_bytes(fbx[:6000])
for deflated, indices in enumerate((bytes(8), zlib.compress(bytes(8)))):
    record = b"\7Indexesi" + struct.pack("<III", 2, deflated, len(indices)) + indices
    header = struct.pack("<III", 39 + len(record), 1, len(record) - 8)
    (folder / f"fbx/skin{deflated}.fbx").write_bytes(fbx[:27] + header + record + bytes(13))
(folder / "fbx/text.fbx").write_text('; FBX\nFBXHeaderExtension: { A: "b" }\nV: *3 { a: 1,2,3 }')

# The mannequin with one triangle, and its data in the JSON so that edits need not keep a chunk's length right.
glb = (folder / "whole.glb").read_bytes()
(length,) = struct.unpack_from("<I", glb, 12)
gltf, data = json.loads(glb[20 : 20 + length]), b""
del gltf["meshes"][0]["primitives"][1:], gltf["animations"][0]["channels"][3:], gltf["animations"][0]["samplers"][3:]
primitive = gltf["meshes"][0]["primitives"][0]
for index in (primitive.pop("indices"), *primitive["attributes"].values()):
    gltf["accessors"][index]["count"] = 3
last = gltf["animations"][0]["samplers"][-1]["output"]
del gltf["accessors"][last + 1 :], gltf["bufferViews"][last + 1 :]
for accessor, view in zip(gltf["accessors"], gltf["bufferViews"], strict=True):
    size = min(view["byteLength"], 1536 if accessor["type"] == "MAT4" else 48)
    piece = glb[28 + length + view["byteOffset"] :][:size]
    view.update(byteOffset=len(data), byteLength=size)
    accessor.pop("min", None), accessor.pop("max", None)
    data += piece
gltf["buffers"] = [{"byteLength": len(data), "uri": "data:;base64," + base64.b64encode(data).decode()}]
(folder / "gltf/a.gltf").write_text(json.dumps(gltf, separators=(",", ":")))
(folder / "gltf/a.glb").write_bytes(glb[:12] + struct.pack("<I", 28) + b'JSON{"asset":{"version":"2.0"}} ')

for corpus in (Path(__file__).parents[1] / "fixtures").glob("*/corpus*"):
    (folder / "archive" / corpus.parent.name).write_bytes(corpus.read_bytes())
texts = (
    'file,caption,start,end,split,wording\na.bvh,"kick, left",1,0:02.5,test,boot\n',
    "Joint;Bone\nleft_knee;Shin.L\nLeftUpperLeg;none\n",
    '{"pelvis": "Hips", "neck": null}',
    "0,5\t1\n1,0\t2\n",
    "0:06 – 9: don't spin (R&B, '90s)",
)
for index, text in enumerate(texts):
    (folder / "text" / str(index)).write_text(text, "utf-16" if index == 1 else "utf-8")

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

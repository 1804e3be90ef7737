"""Blender imports a dance as BVH and as GLB, and must find the joints where terpsi says they are.

Run as `blender.py TERPSI`; it makes the dance and starts Blender on this same file.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

JOINTS = """pelvis left_hip right_hip spine1 left_knee right_knee spine2 left_ankle right_ankle spine3 left_foot
right_foot neck left_collar right_collar head left_shoulder right_shoulder left_elbow right_elbow left_wrist
right_wrist left_hand right_hand""".split()  # noqa: SIM905


def compare_in_blender(folder):
    import builtins

    import bpy

    # Blender 3.4's importers predate Python 3.11 and NumPy 1.24, which Debian 12 runs them on.
    np.bool = bool
    plain_open = builtins.open
    builtins.open = lambda file, mode="r", *rest, **named: plain_open(file, mode.replace("U", ""), *rest, **named)

    expected = np.load(folder / "dance.npy")
    importers = {
        "dance.bvh": lambda path: bpy.ops.import_anim.bvh(filepath=path, global_scale=0.01),
        "dance.glb": lambda path: bpy.ops.import_scene.gltf(filepath=path),
    }
    for name, load in importers.items():
        bpy.ops.wm.read_factory_settings(use_empty=True)
        scene = bpy.context.scene
        scene.render.fps = 30
        load(str(folder / name))
        (rig,) = (item for item in scene.objects if item.type == "ARMATURE")
        worst = 0
        for frame, joints in enumerate(expected):
            scene.frame_set(int(rig.animation_data.action.frame_range[0]) + frame)
            x, y, z = np.array([rig.matrix_world @ rig.pose.bones[joint].head for joint in JOINTS]).T
            worst = max(worst, np.linalg.norm(np.stack([x, z, -y], axis=1) - joints, axis=1).max())
        print(f"{name}: joints within {1000 * worst:.4f} mm over {len(expected)} frames")
        assert worst < 0.001

    (body,) = (item for item in scene.objects if item.type == "MESH")
    skin = np.array([vertex.co for vertex in body.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.vertices])
    x, y, z = (skin @ np.array(body.matrix_world)[:3, :3].T + body.matrix_world.translation).T
    from_skeleton = np.linalg.norm(np.stack([x, z, -y], axis=1)[:, None] - expected[-1], axis=2).min(axis=1)
    assert from_skeleton.max() < 0.25, "the skin does not follow the joints"


def main(terpsi):
    song = Path(__file__).parents[2] / "demo" / "song.opus"
    with tempfile.TemporaryDirectory() as folder:
        outputs = [word for kind in ("bvh", "glb", "npy") for word in ("-o", f"{folder}/dance.{kind}")]
        subprocess.run([terpsi, "dance", song, *outputs], check=True)
        blender = ["/usr/bin/blender", "--background", "--python-exit-code", "1", "--python", __file__, "--", folder]
        # Another Python on the PATH would lend Blender the wrong standard library.
        subprocess.run(blender, check=True, env={"PATH": "/usr/bin:/bin", "HOME": folder})


if "--" in sys.argv:
    compare_in_blender(Path(sys.argv[-1]))
else:
    main(sys.argv[1])

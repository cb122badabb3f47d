"""Usage: pack_godot.py OUT.pck CHECK.gd TRUTH.r32 EXPORT. Makes a Godot 4 pack that runs the check on the export."""

import hashlib
import json
import struct
import sys
from pathlib import Path

PROJECT = b"""config_version=5
[application]
run/main_scene="res://check.tscn"
[display]
window/size/viewport_width=1280
window/size/viewport_height=720
[rendering]
renderer/rendering_method="gl_compatibility"
renderer/rendering_method.mobile="gl_compatibility"
anti_aliasing/quality/msaa_3d=2
"""
SCENE = b"""[gd_scene format=3]
[ext_resource type="Script" path="res://check.gd" id="1"]
[node name="Check" type="Node3D"]
script = ExtResource("1")
"""

out, check, truth, export = map(Path, sys.argv[1:])
files = {"project.godot": PROJECT, "check.tscn": SCENE, "check.gd": check.read_bytes(), "truth.r32": truth.read_bytes()}
files[".godot/global_script_class_cache.cfg"] = b"list=[]\n"
# No editor imports the files here, so its settings are left out.
files |= {f"land/{path.name}": path.read_bytes() for path in export.iterdir() if path.suffix not in (".exr", ".csv", ".import", "")}
# Any model will do to try replacing ours.
files["land/own/stall.glb"] = files["land/" + json.loads(files["land/scene.json"])["models"][0]["far"]]

directory, offset = struct.pack("<I", len(files)), 0
for name, data in files.items():
    path = f"res://{name}".encode()
    path += bytes(-len(path) % 4)
    directory += struct.pack(f"<I{len(path)}sQQ16sI", len(path), path, offset, len(data), hashlib.md5(data).digest(), 0)
    offset += len(data)
# Format 2, for Godot 4.6: the magic, four version numbers, flags, where the data starts, and reserved space.
header = struct.Struct("<4s5IQ64x")
out.write_bytes(b"".join([header.pack(b"GDPC", 2, 4, 6, 0, 0, header.size + len(directory)), directory, *files.values()]))

"""Usage: check_blender.py EXPORT TRUTH.r32 PICTURE.png. Runs an export's importer, and measures what it built."""

import json
import resource
import runpy
import shutil
import sys
import time
from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector
from mathutils.bvhtree import BVHTree

export, truth_path, picture = map(Path, sys.argv[1:])
world, manifest = (json.loads((export / name).read_text()) for name in ("scene.json", "manifest.json"))
random = np.random.default_rng(0)


def load() -> float:
    """Returns the seconds that it took."""
    bpy.ops.wm.read_factory_settings(use_empty=True)
    started = time.perf_counter()
    runpy.run_path(str(export / "import_blender.py"), run_name="__main__")
    bpy.context.evaluated_depsgraph_get()
    return time.perf_counter() - started


def report(what: str, gaps_m: list[float], most_m: float, share: float) -> None:
    found_m = np.quantile(np.abs(gaps_m), share)
    print(f"{what}: {len(gaps_m)} places, median {np.median(np.abs(gaps_m)):.3f} m, {share:.0%} within {found_m:.3f} m")
    assert found_m <= most_m


def measure() -> None:
    trees = [
        BVHTree.FromPolygons([part.matrix_world @ v.co for v in part.data.vertices], [p.vertices for p in part.data.polygons])
        for part in bpy.data.collections["Terrain"].objects
    ]

    def ground_m(east: float, south: float) -> float:
        hits = (tree.ray_cast(Vector((east + 0.002, -south - 0.001, 2000)), Vector((0, 0, -1)))[0] for tree in trees)
        return next(hit.z for hit in hits if hit)

    truth = np.fromfile(truth_path, "<f4").reshape(manifest["samples"][::-1])
    spacing_m, cells = manifest["spacing_m"][0], random.integers(1, min(truth.shape) - 1, (5000, 2))
    gaps_m = [ground_m(x * spacing_m, y * spacing_m) - truth[y, x] for x, y in cells]
    report("Terrain against the world's heights", gaps_m, manifest["gltf"]["max_error_m"] + 0.01, 1.0)
    feet = [each.matrix_world.translation.copy() for each in bpy.context.evaluated_depsgraph_get().object_instances if each.is_instance]
    report("Plants against the terrain", [at.z - ground_m(at.x, -at.y) for at in feet if max(at.x, -at.y) < 7999], 0.3, 0.99)
    floors = [building["position"] for building in world["buildings"]]
    report("Floors against the terrain", [up - ground_m(east, south) for east, up, south in floors], 0.5, 0.99)


def render(eye: Vector, aim: Vector) -> None:
    scene = bpy.context.scene
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.camera.data.clip_end, scene.camera.data.lens = 30_000, 32
    scene.camera.location, scene.camera.rotation_euler = eye, (aim - eye).to_track_quat("-Z", "Y").to_euler()
    scene.render.engine, scene.cycles.samples, scene.cycles.max_bounces = "CYCLES", 8, 2
    scene.view_settings.view_transform, scene.view_settings.exposure = "Standard", -0.3
    scene.render.resolution_x, scene.render.resolution_y, scene.render.filepath = 1280, 720, str(picture)
    bpy.ops.render.render(write_still=True)


seconds, megabytes = load(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
plants = sum(len(points.data.vertices) for points in bpy.data.collections["Plants"].objects)
print(f"Loaded in {seconds:.1f} s and {megabytes:.0f} MB, with {plants} plants")
assert plants == (export / "plant_placements.csv").read_text().count("\n") - 1
measure()
east, up, south = next(building for building in world["buildings"] if building["kind"] == "tower")["position"]
render(Vector((east + 230, -south - 420, up + 130)), Vector((east, -south + 100, up + 10)))

(export / "own").mkdir(exist_ok=True)
shutil.copy(export / world["models"][0]["file"], export / "own" / "house.glb")
load()
houses = [part for part in bpy.data.collections["Buildings"].objects if "house" in part.name]
assert [len(part.data.vertices) for part in houses] == [sum(one["kind"] == "house" for one in world["buildings"])]
print("A model at own/house.glb replaces every house")

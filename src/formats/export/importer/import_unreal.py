"""Adds a Landrace world's water, roads, buildings and plants to the open level of Unreal Engine 5.2 or later.

Run it with Tools > Execute Python Script. It follows Epic's reference, and is untried.
Python cannot make a Landscape, so import.txt has the steps for that.
A static mesh at /Game/Landrace/Own/KEY replaces ours. The keys are in scene.json: each model's "key", and each
building's "kind". Its origin is its foot, its door faces +Y, and it is scaled to fit.
"""

import json
import math
import re
import struct
from pathlib import Path
from typing import Any, Optional, Sequence

import unreal

FOLDER = Path(__file__).resolve().parent
ASSETS = "/Game/Landrace/" + re.sub(r"[^A-Za-z0-9]", "_", FOLDER.name)
CM_PER_M = 100.0
PLANT = struct.Struct("<8f")
ACTORS = unreal.get_editor_subsystem(unreal.EditorActorSubsystem)


def import_meshes(name: str) -> list[unreal.StaticMesh]:
    task = unreal.AssetImportTask()
    task.filename, task.destination_path = str(FOLDER / name), ASSETS + "/" + Path(name).stem.replace("-", "_")
    task.automated = task.replace_existing = task.save = True
    unreal.AssetToolsHelpers.get_asset_tools().import_asset_tasks([task])
    return [asset for asset in task.get_objects() if isinstance(asset, unreal.StaticMesh)]


def own_mesh(key: str) -> Optional[unreal.StaticMesh]:
    path = "/Game/Landrace/Own/" + key
    return unreal.load_asset(path) if unreal.EditorAssetLibrary.does_asset_exist(path) else None


def pose(place_m: Sequence[float], turn_degrees: float, scale: unreal.Vector) -> unreal.Transform:
    east, up, south = (CM_PER_M * metres for metres in place_m)
    return unreal.Transform(unreal.Vector(east, south, up), unreal.Rotator(yaw=turn_degrees), scale)


def spawn(kind: type, label: str) -> unreal.Actor:
    actor = ACTORS.spawn_actor_from_class(kind, unreal.Vector())
    actor.set_actor_label(label)
    actor.set_folder_path("Landrace")
    return actor


def add_instances(label: str, mesh: unreal.StaticMesh, poses: list[unreal.Transform]) -> None:
    subobjects = unreal.get_engine_subsystem(unreal.SubobjectDataSubsystem)
    root = subobjects.k2_gather_subobject_data_for_instance(spawn(unreal.Actor, label))[0]
    wanted = unreal.AddNewSubobjectParams(parent_handle=root, new_class=unreal.HierarchicalInstancedStaticMeshComponent)
    handle, _ = subobjects.add_new_subobject(wanted)
    library = unreal.SubobjectDataBlueprintFunctionLibrary
    component = library.get_object(library.get_data(handle))
    component.set_static_mesh(mesh)
    component.add_instances(poses, False)


def add_own_buildings(buildings: list[dict[str, Any]]) -> set[str]:
    """Returns the kinds that it replaced."""
    meshes = {kind: mesh for kind in {one["kind"] for one in buildings} if (mesh := own_mesh(kind))}
    for kind, mesh in meshes.items():
        box, poses = mesh.get_bounding_box(), []
        for one in (one for one in buildings if one["kind"] == kind):
            width, height, depth = (CM_PER_M * metres for metres in one["size"])
            scale = unreal.Vector(width / (box.max.x - box.min.x), depth / (box.max.y - box.min.y), height / box.max.z)
            poses.append(pose(one["position"], one["turn_degrees"] + 180, scale))
        add_instances(kind, mesh, poses)
    return set(meshes)


def add_scene(name: str, replaced: set[str]) -> None:
    for mesh in import_meshes(name):
        words = re.split("[_ ]", mesh.get_name())
        if "Buildings" in words and replaced.intersection(words):
            continue
        part = spawn(unreal.StaticMeshActor, mesh.get_name()).static_mesh_component
        part.set_static_mesh(mesh)
        if "Water" in words:
            part.set_collision_profile_name("NoCollision")
        else:
            body = mesh.get_editor_property("body_setup")
            body.set_editor_property("collision_trace_flag", unreal.CollisionTraceFlag.CTF_USE_COMPLEX_AS_SIMPLE)


def add_plants(name: str, models: list[dict[str, str]]) -> None:
    data, at = (FOLDER / name).read_bytes(), 0
    plants: dict[int, list[tuple[float, ...]]] = {}
    while at < len(data):
        index, count = struct.unpack_from("<II", data, at)
        at += 8 + count * PLANT.size
        plants.setdefault(index, []).extend(PLANT.iter_unpack(data[at - count * PLANT.size : at]))
    for index, rows in plants.items():
        own = own_mesh(models[index]["key"])
        meshes = [own] if own else import_meshes(models[index]["file"])
        per_m = CM_PER_M / max(mesh.get_bounding_box().max.z for mesh in meshes)
        poses = [pose(row[:3], math.degrees(row[4]), unreal.Vector(*[row[3] * per_m] * 3)) for row in rows]
        for mesh in meshes:
            add_instances(models[index]["name"], mesh, poses)


def build() -> None:
    world = json.loads((FOLDER / "scene.json").read_text(encoding="utf-8"))
    replaced = add_own_buildings(world["buildings"])
    for name in world["scenes"]:
        add_scene(name, replaced)
    for name in world["plants"]:
        add_plants(name, world["models"])
    for marker in world["markers"]:
        place = pose(marker["position"], 0, unreal.Vector(1, 1, 1)).translation
        spawn(unreal.TargetPoint, marker["name"]).set_actor_location(place, False, False)


if __name__ == "__main__":
    build()

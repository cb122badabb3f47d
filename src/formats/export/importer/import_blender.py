"""Builds a Landrace world in Blender 4.2 or later, from the files beside this script.

Open it in the Scripting tab and run it, or run `blender --python import_blender.py`.
A model at own/KEY.glb replaces ours. The keys are in scene.json: each model's "key", and each building's "kind".
Its origin is its foot, its door faces glTF's +Z, and it is scaled to fit.
"""

import json
import math
import struct
import tempfile
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

FLOATS_PER_PLANT = 8
# Renders show every plant. The viewport shows about this many, so that it stays quick.
PLANTS_IN_VIEWPORT = 20_000


def own_folder() -> Path:
    text = getattr(bpy.context.space_data, "text", None)
    return Path(bpy.path.abspath(text.filepath) if text else __file__).resolve().parent


def new_collection(name: str, parent: bpy.types.Collection) -> bpy.types.Collection:
    collection = bpy.data.collections.new(name)
    parent.children.link(collection)
    return collection


def import_meshes(path: Path) -> list[bpy.types.Object]:
    """The file's meshes, where they stand, in no collection."""
    before = set(bpy.data.objects)
    bpy.ops.import_scene.gltf(filepath=str(path))
    bpy.context.view_layer.update()
    new = sorted(set(bpy.data.objects) - before, key=lambda thing: thing.name)
    meshes = [thing for thing in new if thing.type == "MESH"]
    for mesh, place in [(mesh, mesh.matrix_world.copy()) for mesh in meshes]:
        mesh.parent, mesh.matrix_world = None, place
        for collection in mesh.users_collection:
            collection.objects.unlink(mesh)
    bpy.data.batch_remove([thing for thing in new if thing.type != "MESH"])
    return meshes


def import_without_plants(path: Path) -> list[bpy.types.Object]:
    """The file holds a few plants for other programs. Here they all come from the list."""
    data = memoryview(path.read_bytes())
    end = 20 + struct.unpack_from("<I", data, 12)[0]
    document = json.loads(bytes(data[20:end]))
    nodes = document["nodes"]
    for root in document["scenes"][0]["nodes"]:
        for child in nodes[root]["children"] if nodes[root]["name"] == "Plants" else []:
            nodes[child] = {}
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    with tempfile.TemporaryDirectory() as folder:
        bare = Path(folder) / path.name
        with bare.open("wb") as file:
            file.write(struct.pack("<4sIII4s", b"glTF", 2, 20 + len(text) + len(data) - end, len(text), b"JSON") + text)
            file.write(data[end:])
        data.release()
        return import_meshes(bare)


def import_model(path: Path, name: str, fits_footprint: bool) -> bpy.types.Collection:
    """The model one unit high, and for a building one unit wide and deep, in a collection outside the scene."""
    collection, parts = bpy.data.collections.new(name), import_meshes(path)
    corners = np.array([part.matrix_world @ vertex.co for part in parts for vertex in part.data.vertices])
    width, depth, _ = np.ptp(corners, axis=0)
    top = corners[:, 2].max()
    fit = Matrix.Diagonal((1 / width, 1 / depth, 1 / top, 1) if fits_footprint else (1 / top, 1 / top, 1 / top, 1))
    for part in parts:
        part.data = part.data.copy()
        part.data.transform(fit @ part.matrix_world)
        part.matrix_world = Matrix()
        collection.objects.link(part)
    return collection


def add_node(tree: bpy.types.NodeTree, kind: str, inputs: dict[Any, Any], **settings: Any) -> bpy.types.Node:
    node = tree.nodes.new(kind)
    node.location = (220 * len(tree.nodes), 0)
    for name, value in settings.items():
        setattr(node, name, value)
    for name, value in inputs.items():
        if isinstance(value, bpy.types.NodeSocket):
            tree.links.new(value, node.inputs[name])
        else:
            node.inputs[name].default_value = value
    return node


def new_material(name: str) -> tuple[bpy.types.Material, bpy.types.NodeTree]:
    material = bpy.data.materials.new(name)
    if not material.node_tree:
        material.use_nodes = True
    material.node_tree.nodes.clear()
    return material, material.node_tree


def noise(tree: bpy.types.NodeTree, cycles_per_m: float) -> bpy.types.NodeSocket:
    place = add_node(tree, "ShaderNodeNewGeometry", {}).outputs["Position"]
    return add_node(tree, "ShaderNodeTexNoise", {"Vector": place, "Scale": cycles_per_m, "Detail": 5, "Roughness": 0.65}).outputs[0]


def finish(tree: bpy.types.NodeTree, surface: dict[str, Any], bumps: bpy.types.NodeSocket, bump_m: float) -> None:
    normal = add_node(tree, "ShaderNodeBump", {"Height": bumps, "Distance": bump_m, "Strength": 0.6}).outputs[0]
    shader = add_node(tree, "ShaderNodeBsdfPrincipled", {**surface, "Normal": normal}).outputs[0]
    add_node(tree, "ShaderNodeOutputMaterial", {"Surface": shader})


def finish_matt(tree: bpy.types.NodeTree, colour: bpy.types.NodeSocket, cycles_per_m: float, bump_m: float) -> None:
    grain = noise(tree, cycles_per_m)
    light = add_node(tree, "ShaderNodeMapRange", {"Value": grain, "To Min": 0.6, "To Max": 1.4}).outputs[0]
    mottled = add_node(tree, "ShaderNodeVectorMath", {0: colour, 3: light}, operation="SCALE").outputs[0]
    finish(tree, {"Base Color": mottled, "Roughness": 0.9, "Specular IOR Level": 0.1}, grain, bump_m)


def ground_material(imported: bpy.types.Material) -> bpy.types.Material:
    image = next(node.image for node in imported.node_tree.nodes if node.type == "TEX_IMAGE")
    material, tree = new_material("Ground")
    colour = add_node(tree, "ShaderNodeTexImage", {}, image=image, extension="EXTEND", interpolation="Cubic").outputs[0]
    finish_matt(tree, colour, 0.35, 0.6)
    return material


def painted_material(name: str, is_tinted: bool) -> bpy.types.Material:
    material, tree = new_material(name)
    colour = add_node(tree, "ShaderNodeVertexColor", {}).outputs[0]
    if is_tinted:
        tint = add_node(tree, "ShaderNodeAttribute", {}, attribute_type="INSTANCER", attribute_name="tint").outputs["Vector"]
        colour = add_node(tree, "ShaderNodeVectorMath", {0: colour, 1: tint}, operation="MULTIPLY").outputs[0]
    finish_matt(tree, colour, 1.5, 0.1 if is_tinted else 0.02)
    return material


def water_material() -> bpy.types.Material:
    material, tree = new_material("Water")
    finish(tree, {"Base Color": (0.015, 0.07, 0.1, 1), "Roughness": 0.08, "IOR": 1.33, "Alpha": 0.85}, noise(tree, 0.5), 0.1)
    return material


def instancing(model: bpy.types.Collection, share_in_viewport: float) -> bpy.types.NodeTree:
    """Geometry nodes that put the model on every point."""
    tree = bpy.data.node_groups.new(model.name, "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    turn, size = (
        add_node(tree, "GeometryNodeInputNamedAttribute", {"Name": name}, data_type="FLOAT_VECTOR").outputs[0]
        for name in ("turn", "size")
    )
    is_viewport = add_node(tree, "GeometryNodeIsViewport", {}).outputs[0]
    share = add_node(tree, "ShaderNodeMapRange", {"Value": is_viewport, "To Min": 1, "To Max": share_in_viewport}).outputs[0]
    shown = add_node(tree, "FunctionNodeRandomValue", {}, data_type="BOOLEAN")
    tree.links.new(share, shown.inputs["Probability"])
    inputs = {
        "Points": add_node(tree, "NodeGroupInput", {}).outputs[0],
        "Selection": next(socket for socket in shown.outputs if socket.type == "BOOLEAN"),
        "Instance": add_node(tree, "GeometryNodeCollectionInfo", {"Collection": model}).outputs[0],
        "Rotation": turn,
        "Scale": size,
    }
    add_node(tree, "NodeGroupOutput", {0: add_node(tree, "GeometryNodeInstanceOnPoints", inputs).outputs[0]})
    return tree


def add_points(
    model: bpy.types.Collection, places: np.ndarray, turns: np.ndarray, fields: dict[str, np.ndarray], share_in_viewport: float
) -> bpy.types.Object:
    """Places are east, up and south, and turns are radians clockwise."""
    mesh = bpy.data.meshes.new(model.name)
    mesh.vertices.add(len(places))
    mesh.vertices.foreach_set("co", (places[:, [0, 2, 1]] * (1, -1, 1)).astype(np.float32).ravel())
    for name, vectors in {**fields, "turn": np.outer(turns, (0, 0, -1))}.items():
        mesh.attributes.new(name, "FLOAT_VECTOR", "POINT").data.foreach_set("vector", vectors.astype(np.float32).ravel())
    points = bpy.data.objects.new(model.name, mesh)
    points.modifiers.new("Instances", "NODES").node_group = instancing(model, share_in_viewport)
    return points


def read_plants(paths: list[Path]) -> dict[int, np.ndarray]:
    """For each model, a row for each plant: east, up, south, height, turn and tint."""
    stands: dict[int, list[np.ndarray]] = {}
    for path in paths:
        data, at = path.read_bytes(), 0
        while at < len(data):
            model, count = struct.unpack_from("<II", data, at)
            rows = np.frombuffer(data, "<f4", FLOATS_PER_PLANT * count, at + 8).reshape(count, -1)
            stands.setdefault(model, []).append(rows)
            at += 8 + rows.nbytes
    return {model: np.concatenate(parts) for model, parts in sorted(stands.items())}


def add_plants(folder: Path, world: dict[str, Any], collection: bpy.types.Collection) -> None:
    plants, foliage = read_plants([folder / name for name in world["plants"]]), painted_material("Foliage", True)
    share = min(1.0, PLANTS_IN_VIEWPORT / max(1, sum(map(len, plants.values()))))
    for index, rows in plants.items():
        entry = world["models"][index]
        own = folder / "own" / f"{entry['key']}.glb"
        model = import_model(own if own.exists() else folder / entry["file"], entry["name"], False)
        for slot in (slot for part in model.objects for slot in part.material_slots):
            if slot.material and slot.material.name.startswith("Painted"):
                slot.material = foliage
        fields = {"size": np.outer(rows[:, 3], (1, 1, 1)), "tint": rows[:, 5:]}
        collection.objects.link(add_points(model, rows[:, :3], rows[:, 4], fields, share))


def add_own_buildings(folder: Path, world: dict[str, Any], collection: bpy.types.Collection) -> set[str]:
    """Returns the kinds that it replaced."""
    kinds = {one["kind"] for one in world["buildings"] if (folder / "own" / f"{one['kind']}.glb").exists()}
    for kind in kinds:
        places, sizes, degrees = (
            np.array([one[key] for one in world["buildings"] if one["kind"] == kind]) for key in ("position", "size", "turn_degrees")
        )
        model = import_model(folder / "own" / f"{kind}.glb", kind, True)
        collection.objects.link(add_points(model, places, np.radians(degrees + 180), {"size": sizes[:, [0, 2, 1]]}, 1.0))
    return kinds


def add_markers(markers: list[dict[str, Any]], collection: bpy.types.Collection) -> None:
    for entry in markers:
        marker, (east, up, south) = bpy.data.objects.new(entry["name"], None), entry["position"]
        marker.location, marker["kind"] = (east, -south, up), entry["kind"]
        marker.empty_display_type, marker.empty_display_size = "SPHERE", max(entry["radius_m"], 5)
        collection.objects.link(marker)


def add_daylight(collection: bpy.types.Collection, reach_m: float) -> None:
    sun = bpy.data.objects.new("Sun", bpy.data.lights.new("Sun", "SUN"))
    sun.data.energy, sun.data.color, sun.rotation_euler = 4.0, (1.0, 0.95, 0.86), (math.radians(55), 0, math.radians(-55))
    collection.objects.link(sun)
    sky = bpy.context.scene.world = bpy.data.worlds.new("Sky")
    if not sky.node_tree:
        sky.use_nodes = True
    background = next(node for node in sky.node_tree.nodes if node.type == "BACKGROUND")
    background.inputs["Color"].default_value = (0.42, 0.58, 0.85, 1)
    for area in (area for screen in bpy.data.screens for area in screen.areas if area.type == "VIEW_3D"):
        area.spaces[0].clip_start, area.spaces[0].clip_end = 1.0, reach_m


def build(folder: Path) -> None:
    world = json.loads((folder / "scene.json").read_text(encoding="utf-8"))
    root = new_collection(world["name"], bpy.context.scene.collection)
    groups = {name: new_collection(name, root) for name in ("Terrain", "Water", "Roads", "Bridges", "Buildings", "Plants", "Goals")}
    replaced = add_own_buildings(folder, world, groups["Buildings"])
    painted, water = painted_material("Built", False), water_material()
    for part in (part for name in world["scenes"] for part in import_without_plants(folder / name)):
        group, kind, *_ = part.name.split()
        if kind in replaced:
            bpy.data.objects.remove(part)
            continue
        slot = part.material_slots[0]
        slot.material = ground_material(slot.material) if group == "Terrain" else water if group == "Water" else painted
        groups[group].objects.link(part)
    add_plants(folder, world, groups["Plants"])
    add_markers(world["markers"], groups["Goals"])
    for part in groups["Terrain"].objects:
        part.modifiers.new("Collision", "COLLISION")
    if not any(thing.type == "LIGHT" and thing.data.type == "SUN" for thing in bpy.context.scene.objects):
        add_daylight(root, 3 * max(world["size_m"]))


if __name__ == "__main__":
    build(own_folder())

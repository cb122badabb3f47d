## Builds a Landrace world from the files beside this script, in the editor and in the game.
##
## A model at own/KEY.tscn or own/KEY.glb replaces ours. The keys are in scene.json: each model's "key", and each
## building's "kind". Its origin is its foot, its door faces +Z, and it is scaled to fit.
@tool
extends Node3D

const FLOATS_PER_PLANT: int = 8
## The importer's flag that turns mesh compression off.
const KEEP_VERTICES_EXACT: int = 64

## Untick this if the ground comes from Terrain3D.
@export var has_terrain: bool = true:
	set(value):
		has_terrain = value
		_rebuild()
## A sun and a sky, until the scene has its own.
@export var has_daylight: bool = true:
	set(value):
		has_daylight = value
		_rebuild()
## Plants further away than this get a plainer model.
@export var detailed_plants_m: float = 280.0
## A plant is drawn up to this many times its height away. Further off, the ground's colour shows the woods.
@export var plant_heights_seen: float = 250.0

var _folder: String = (get_script() as Script).resource_path.get_base_dir()
var _built: Node3D


func _ready() -> void:
	_rebuild()


func _rebuild() -> void:
	if not is_inside_tree():
		return
	if _built:
		_built.free()
	_built = _group("Built", self)
	var world: Dictionary = JSON.parse_string(FileAccess.get_file_as_string(_folder.path_join("scene.json")))
	set_meta("world_name", world["name"])
	var replaced: Array[String] = _add_own_buildings(world["buildings"])
	for file: String in world["scenes"]:
		_add_scene(_open(file), replaced)
	for file: String in world["plants"]:
		_add_plants(FileAccess.get_file_as_bytes(_folder.path_join(file)), world["models"])
	_add_markers(world["markers"])
	if has_daylight:
		_add_daylight()


func _group(title: String, parent: Node) -> Node3D:
	var group := Node3D.new()
	group.name = title
	parent.add_child(group)
	return group


## Null if there is no such file.
func _open(file: String) -> Node3D:
	var path: String = _folder.path_join(file)
	if ResourceLoader.exists(path):
		return (load(path) as PackedScene).instantiate()
	if not FileAccess.file_exists(path):
		return null
	var document := GLTFDocument.new()
	var state := GLTFState.new()
	state.handle_binary_image = GLTFState.HANDLE_BINARY_EMBED_AS_UNCOMPRESSED
	document.append_from_buffer(FileAccess.get_file_as_bytes(path), path.get_base_dir(), state, KEEP_VERTICES_EXACT)
	return document.generate_scene(state)


func _material(shader: String) -> ShaderMaterial:
	var material := ShaderMaterial.new()
	material.shader = load(_folder.path_join(shader + ".gdshader"))
	return material


func _add_scene(scene: Node3D, replaced: Array[String]) -> void:
	_built.add_child(scene)
	var painted: ShaderMaterial = _material("painted")
	var water: ShaderMaterial = _material("water")
	for part: MeshInstance3D in scene.find_children("*", "MeshInstance3D", true, false):
		var words: PackedStringArray = part.name.split(" ")
		if (words[0] == "Terrain" and not has_terrain) or (words[0] == "Buildings" and words[1] in replaced):
			part.free()
		elif words[0] == "Water":
			part.material_override = water
			part.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
		else:
			part.material_override = _ground(part.mesh) if words[0] == "Terrain" else painted
			if not Engine.is_editor_hint():
				part.create_trimesh_collision()


func _ground(mesh: Mesh) -> ShaderMaterial:
	var material: ShaderMaterial = _material("ground")
	material.set_shader_parameter("colours", (mesh.surface_get_material(0) as BaseMaterial3D).albedo_texture)
	return material


## All of a scene's meshes as one, with their materials. Null for no scene.
func _as_mesh(scene: Node3D) -> ArrayMesh:
	if not scene:
		return null
	var whole := ArrayMesh.new()
	add_child(scene)
	for part: MeshInstance3D in scene.find_children("*", "MeshInstance3D", true, false):
		for surface: int in part.mesh.get_surface_count():
			var tool := SurfaceTool.new()
			tool.append_from(part.mesh, surface, global_transform.affine_inverse() * part.global_transform)
			tool.set_material(part.get_active_material(surface))
			tool.commit(whole)
	scene.free()
	return whole


func _own(key: String) -> ArrayMesh:
	var mesh: ArrayMesh = _as_mesh(_open("own/%s.tscn" % key))
	return mesh if mesh else _as_mesh(_open("own/%s.glb" % key))


func _model(file: String) -> ArrayMesh:
	var mesh: ArrayMesh = _as_mesh(_open(file)) if file else null
	if mesh and mesh.surface_get_material(0) and mesh.surface_get_material(0).resource_name == "Painted":
		mesh.surface_set_material(0, _material("painted"))
	return mesh


## Returns the kinds that it replaced.
func _add_own_buildings(buildings: Array) -> Array[String]:
	var group: Node3D = _group("Own buildings", _built)
	var meshes: Dictionary = {}
	var replaced: Array[String] = []
	for building: Dictionary in buildings:
		var kind: String = building["kind"]
		if kind not in meshes:
			meshes[kind] = _own(kind)
			if meshes[kind]:
				replaced.append(kind)
		if meshes[kind]:
			var part := MeshInstance3D.new()
			part.mesh = meshes[kind]
			var box: AABB = part.mesh.get_aabb()
			part.position = _vector(building["position"])
			part.rotation_degrees.y = 180.0 - building["turn_degrees"]
			part.scale = _vector(building["size"]) / Vector3(box.size.x, box.end.y, box.size.z)
			group.add_child(part)
			if not Engine.is_editor_hint():
				part.create_convex_collision(false)
	return replaced


func _add_markers(markers: Array) -> void:
	var group: Node3D = _group("Goals", _built)
	for entry: Dictionary in markers:
		var marker := Marker3D.new()
		marker.name = entry["name"]
		marker.position = _vector(entry["position"])
		marker.gizmo_extents = maxf(entry["radius_m"], 5.0)
		marker.set_meta("goal", entry)
		group.add_child(marker)


func _vector(numbers: Array) -> Vector3:
	return Vector3(numbers[0], numbers[1], numbers[2])


func _add_plants(list: PackedByteArray, models: Array) -> void:
	var group: Node3D = _group("Plants", _built)
	var meshes: Dictionary = {}
	var at: int = 0
	while at < list.size():
		var index: int = list.decode_u32(at)
		var end: int = at + 8 + 4 * FLOATS_PER_PLANT * list.decode_u32(at + 4)
		if index not in meshes:
			var own: ArrayMesh = _own(models[index]["key"])
			meshes[index] = [own, null] if own else [_model(models[index]["file"]), _model(models[index]["far"])]
		_add_stand(list.slice(at + 8, end).to_float32_array(), meshes[index][0], meshes[index][1], group)
		at = end


## The plants of one model in one square.
func _add_stand(plants: PackedFloat32Array, near: Mesh, far: Mesh, parent: Node3D) -> void:
	var top: float = near.get_aabb().end.y
	var tallest_m: float = 0.0
	var buffer := PackedFloat32Array()
	for at: int in range(0, plants.size(), FLOATS_PER_PLANT):
		var size: float = plants[at + 3] / top
		var along: float = size * cos(plants[at + 4])
		var across: float = size * sin(plants[at + 4])
		tallest_m = maxf(tallest_m, plants[at + 3])
		buffer.append_array([
			along, 0.0, -across, plants[at],
			0.0, size, 0.0, plants[at + 1],
			across, 0.0, along, plants[at + 2],
			plants[at + 5], plants[at + 6], plants[at + 7], 1.0,
		])
	var seen_m: float = maxf(plant_heights_seen * tallest_m, detailed_plants_m)
	_add_instances(buffer, near, Vector2(0.0, detailed_plants_m if far else seen_m), parent)
	if far and seen_m > detailed_plants_m:
		_add_instances(buffer, far, Vector2(detailed_plants_m, seen_m), parent)


func _add_instances(buffer: PackedFloat32Array, mesh: Mesh, range_m: Vector2, parent: Node3D) -> void:
	var stand := MultiMeshInstance3D.new()
	stand.multimesh = MultiMesh.new()
	stand.multimesh.transform_format = MultiMesh.TRANSFORM_3D
	stand.multimesh.use_colors = true
	stand.multimesh.mesh = mesh
	stand.multimesh.instance_count = buffer.size() >> 4
	stand.multimesh.buffer = buffer
	stand.visibility_range_begin = range_m.x
	stand.visibility_range_end = range_m.y
	parent.add_child(stand)


func _add_daylight() -> void:
	var sun := DirectionalLight3D.new()
	sun.rotation_degrees = Vector3(-38.0, -55.0, 0.0)
	sun.light_color = Color(1.0, 0.96, 0.88)
	# The Compatibility renderer adds a shadowed light in sRGB, which is far brighter.
	sun.light_energy = 1.0 if RenderingServer.get_rendering_device() else 0.5
	sun.shadow_enabled = true
	sun.directional_shadow_max_distance = 1200.0
	_built.add_child(sun)
	var air := WorldEnvironment.new()
	air.environment = Environment.new()
	air.environment.background_mode = Environment.BG_SKY
	air.environment.sky = Sky.new()
	var sky := ProceduralSkyMaterial.new()
	sky.sky_top_color = Color(0.33, 0.52, 0.8)
	sky.sky_horizon_color = Color(0.72, 0.8, 0.88)
	sky.ground_horizon_color = sky.sky_horizon_color
	sky.ground_bottom_color = sky.sky_horizon_color
	air.environment.sky.sky_material = sky
	air.environment.ambient_light_source = Environment.AMBIENT_SOURCE_COLOR
	air.environment.ambient_light_color = Color(0.75, 0.83, 1.0)
	air.environment.ambient_light_energy = 0.3
	air.environment.fog_enabled = true
	air.environment.fog_light_color = sky.sky_horizon_color
	air.environment.fog_density = 0.00006
	air.environment.fog_sky_affect = 0.0
	_built.add_child(air)

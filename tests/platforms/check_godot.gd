## Loads an export's scene, measures it with the physics engine, and prints a picture of it.
extends Node3D

const TRUTH_SIDE: int = 2049

var _has_failed: bool = false
var _not_ground: Array[RID] = []


func _ready() -> void:
	var started_ms: int = Time.get_ticks_msec()
	var land: Node3D = (load("res://land/world.tscn") as PackedScene).instantiate()
	add_child(land)
	print("Built in %d ms" % (Time.get_ticks_msec() - started_ms))
	var world: Dictionary = JSON.parse_string(FileAccess.get_file_as_string("res://land/scene.json"))
	_expect(land.get_meta("world_name") == world["name"], "the name")
	for body: StaticBody3D in find_children("*", "StaticBody3D", true, false):
		if not body.get_parent().name.begins_with("Terrain"):
			_not_ground.append(body.get_rid())
	_expect(not _not_ground.is_empty(), "collision on what is built")
	await get_tree().physics_frame
	await get_tree().physics_frame
	_measure(world)
	var stalls: int = world["buildings"].filter(func(one: Dictionary) -> bool: return one["kind"] == "stall").size()
	var own: Node3D = land.find_child("Own buildings", true, false)
	_expect(stalls > 0 and own.get_child_count() == stalls and not land.find_child("Buildings stall*", true, false), "own models")
	own.hide()

	var tower: Array = world["buildings"].filter(func(one: Dictionary) -> bool: return one["kind"] == "tower")[-1]["position"]
	var aim := Vector3(tower[0], tower[1], tower[2])
	var camera := Camera3D.new()
	add_child(camera)
	camera.near = 2.0
	camera.far = 30000.0
	camera.fov = 42.0
	camera.look_at_from_position(aim + Vector3(170.0, 95.0, 330.0), aim + Vector3(0.0, 10.0, -80.0))
	for frame: int in 2:
		await RenderingServer.frame_post_draw
	print("PICTURE ", Marshalls.raw_to_base64(get_viewport().get_texture().get_image().save_png_to_buffer()))
	print("FAILED" if _has_failed else "PASSED")


func _measure(world: Dictionary) -> void:
	var truth: PackedFloat32Array = FileAccess.get_file_as_bytes("res://truth.r32").to_float32_array()
	var spacing_m: float = world["size_m"][0] / (TRUTH_SIDE - 1)
	var places: Array[Vector3] = []
	seed(0)
	for index: int in 2000:
		var cell := Vector2i(randi_range(1, TRUTH_SIDE - 2), randi_range(1, TRUTH_SIDE - 2))
		places.append(Vector3(cell.x * spacing_m, truth[cell.y * TRUTH_SIDE + cell.x], cell.y * spacing_m))
	_report("Collision against the world's heights", places, 0.2 * spacing_m + 0.01, 1.0)
	places.clear()
	for stand: MultiMeshInstance3D in find_children("*", "MultiMeshInstance3D", true, false):
		places.append(stand.global_transform * stand.multimesh.get_instance_transform(0).origin)
	_report("Plants against the collision", places, 0.3, 0.99)
	places.clear()
	for one: Dictionary in world["buildings"]:
		places.append(Vector3(one["position"][0], one["position"][1], one["position"][2]))
	_report("Floors against the collision", places, 0.5, 0.99)


func _report(what: String, places: Array[Vector3], most_m: float, share: float) -> void:
	var gaps_m: Array[float] = []
	for at: Vector3 in places:
		var beside: Vector3 = at + Vector3(0.004, 0.0, 0.002)
		var ray := PhysicsRayQueryParameters3D.create(beside + 20.0 * Vector3.UP, beside + 20.0 * Vector3.DOWN)
		var hit: Dictionary = get_world_3d().direct_space_state.intersect_ray(ray)
		while hit and hit["rid"] in _not_ground:
			ray.exclude += [hit["rid"]]
			hit = get_world_3d().direct_space_state.intersect_ray(ray)
		gaps_m.append(absf(hit["position"].y - at.y) if hit else INF)
	gaps_m.sort()
	var found_m: float = gaps_m[int(share * (gaps_m.size() - 1))]
	print("%s: %d places, median %.3f m, %d%% within %.3f m" % [what, gaps_m.size(), gaps_m[gaps_m.size() >> 1], roundi(100 * share), found_m])
	_expect(found_m <= most_m, what)


func _expect(holds: bool, what: String) -> void:
	if not holds:
		print("Wrong: ", what)
		_has_failed = true

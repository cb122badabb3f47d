## Fills the selected Terrain3D node with the maps beside this script. Run it with File > Run in the script editor.
##
## It follows Terrain3D's reference, and is untried. Give the node a Data Directory first.
@tool
extends EditorScript


func _run() -> void:
	var selected: Array[Node] = EditorInterface.get_selection().get_selected_nodes()
	if selected.is_empty() or not selected[0].is_class("Terrain3D") or not selected[0].get("data_directory"):
		push_error("Select a Terrain3D node that has a Data Directory, and run this again.")
		return
	var terrain: Variant = selected[0]
	var folder: String = (get_script() as Script).resource_path.get_base_dir()
	var settings: Dictionary = JSON.parse_string(FileAccess.get_file_as_string(folder.path_join("scene.json")))["terrain3d"]
	terrain.change_region_size(int(settings["region_size"]))
	# At a spacing of 1 metres are samples, so every version takes the positions alike.
	terrain.vertex_spacing = 1.0
	for tile: Dictionary in settings["imports"]:
		var maps: Array[Image] = []
		for map: String in ["height", "control", "colour"]:
			maps.append(Image.load_from_file(ProjectSettings.globalize_path(folder.path_join(tile[map]))))
		terrain.data.import_images(maps, Vector3(tile["position"][0], 0.0, tile["position"][1]), 0.0, 1.0)
	terrain.vertex_spacing = settings["vertex_spacing"]
	terrain.data.save_directory(terrain.data_directory)

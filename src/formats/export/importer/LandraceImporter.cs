// Builds a Landrace world in Unity 2022.3 or later. Put it in Assets/Editor, and use Tools > Landrace > Import.
// It follows Unity's reference, and is untried.
// A prefab at Assets/Landrace/Own/KEY.prefab replaces our model. The keys are in scene.json: each model's "key", and
// each building's "kind". Its origin is its foot, its door faces +Z, and it is scaled to fit.
#if UNITY_EDITOR
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text;
using UnityEditor;
using UnityEngine;
using UnityEngine.Rendering;

public class LandraceImporter
{
    [Serializable] public class World { public string name; public float[] size_m; public string[] scenes, plants; public Model[] models; public Building[] buildings; public Layer[] layers; public Tile[] terrains; public Marker[] markers; }
    [Serializable] public class Marker { public string name; public float[] position; }
    [Serializable] public class Model { public string name, key, file, far; }
    [Serializable] public class Building { public string kind; public float[] position, size; public float turn_degrees; }
    [Serializable] public class Layer { public string name; public int[] colour; }
    [Serializable] public class Tile { public string heights; public int resolution; public float[] size, position; public string[] splats; }
    [Serializable] public class Gltf { public Shape[] meshes; public Accessor[] accessors; public View[] bufferViews; }
    [Serializable] public class Shape { public string name; public Primitive[] primitives; }
    [Serializable] public class Primitive { public Attributes attributes; public int indices; }
    [Serializable] public class Attributes { public int POSITION, NORMAL, COLOR_0; }
    [Serializable] public class Accessor { public int bufferView, count; }
    [Serializable] public class View { public int byteOffset; }

    string source, assets;
    World world;
    Transform root;
    Material painted;

    [MenuItem("Tools/Landrace/Import...")]
    static void Import()
    {
        string path = EditorUtility.OpenFilePanel("Pick the export's scene.json", "", "json");
        if (path != "") new LandraceImporter().Build(path);
    }

    void Build(string path)
    {
        source = Path.GetDirectoryName(path);
        world = JsonUtility.FromJson<World>(File.ReadAllText(path, Encoding.UTF8));
        if (!AssetDatabase.IsValidFolder("Assets/Landrace")) AssetDatabase.CreateFolder("Assets", "Landrace");
        assets = AssetDatabase.GUIDToAssetPath(AssetDatabase.CreateFolder("Assets/Landrace", "World"));
        root = new GameObject(world.name).transform;
        // Unity's own shaders ignore the colours of vertices, so each vertex points into a palette.
        painted = NewMaterial("Painted", Color.white, 0.05f);
        painted.mainTexture = NewTexture("Palette", 512, FilterMode.Point, at => new Color((at & 63) / 63f, (at >> 6 & 63) / 63f, (at >> 12) / 63f));
        AddTerrains();
        AddScenes(AddOwnBuildings());
        foreach (var marker in world.markers)
        {
            var place = new GameObject(marker.name).transform;
            place.SetParent(root);
            place.position = Place(marker.position[0], marker.position[1], marker.position[2]);
        }
        AssetDatabase.SaveAssets();
    }

    T Keep<T>(T asset, string file) where T : UnityEngine.Object
    {
        AssetDatabase.CreateAsset(asset, AssetDatabase.GenerateUniqueAssetPath(assets + "/" + file));
        return asset;
    }

    byte[] Read(string file) => File.ReadAllBytes(Path.Combine(source, file));
    static Vector3 Vector(float[] numbers) => new Vector3(numbers[0], numbers[1], numbers[2]);
    Vector3 Place(float east, float up, float south) => new Vector3(east, up, world.size_m[1] - south);
    static GameObject Own(string key) => AssetDatabase.LoadAssetAtPath<GameObject>("Assets/Landrace/Own/" + key + ".prefab");

    Texture2D NewTexture(string name, int side, FilterMode filter, Func<int, Color> pixel)
    {
        var texture = new Texture2D(side, side, TextureFormat.RGBA32, filter != FilterMode.Point) { filterMode = filter };
        texture.SetPixels(Enumerable.Range(0, side * side).Select(pixel).ToArray());
        texture.Apply();
        return Keep(texture, name + ".asset");
    }

    Material NewMaterial(string name, Color colour, float smoothness)
    {
        var pipeline = GraphicsSettings.currentRenderPipeline;
        var material = new Material(pipeline ? pipeline.defaultShader : Shader.Find("Standard")) { color = colour, enableInstancing = true };
        material.SetFloat(pipeline ? "_Smoothness" : "_Glossiness", smoothness);
        return Keep(material, name + ".mat");
    }

    TerrainLayer NewLayer(Layer layer)
    {
        // A terrain reads smoothness from the alpha.
        var colour = new Color(layer.colour[0], layer.colour[1], layer.colour[2], 0) / 255f;
        var texture = NewTexture(layer.name, 64, FilterMode.Bilinear, _ => colour * UnityEngine.Random.Range(0.9f, 1.1f));
        return Keep(new TerrainLayer { diffuseTexture = texture, tileSize = new Vector2(16, 16) }, layer.name + ".terrainlayer");
    }

    void AddTerrains()
    {
        var layers = world.layers.Select(NewLayer).ToArray();
        var prototypes = world.models.Select((model, index) => new TreePrototype { prefab = Own(model.key) ?? NewTree(model, index) }).ToArray();
        var tops = prototypes.Select(prototype => Box(prototype.prefab).max.y).ToArray();
        foreach (var tile in world.terrains)
        {
            int side = tile.resolution;
            var data = Keep(new TerrainData(), Path.ChangeExtension(tile.heights, "asset"));
            data.heightmapResolution = side;
            data.size = Vector(tile.size);
            byte[] levels = Read(tile.heights);
            var heights = new float[side, side];
            for (int at = 0; at < side * side; at++) heights[at / side, at % side] = BitConverter.ToUInt16(levels, 2 * at) / 65536f;
            data.SetHeights(0, 0, heights);
            data.alphamapResolution = side - 1;
            data.terrainLayers = layers;
            data.SetAlphamaps(0, 0, Weights(tile, data.alphamapResolution));
            data.treePrototypes = prototypes;
            data.SetTreeInstances(Trees(tile, tops).ToArray(), true);
            var terrain = Terrain.CreateTerrainGameObject(data).GetComponent<Terrain>();
            terrain.transform.SetParent(root);
            terrain.transform.position = Vector(tile.position);
            terrain.allowAutoConnect = true;
        }
    }

    float[,,] Weights(Tile tile, int side)
    {
        var weights = new float[side, side, world.layers.Length];
        for (int splat = 0; splat < tile.splats.Length; splat++)
        {
            var image = new Texture2D(2, 2, TextureFormat.RGBA32, false, true);
            image.LoadImage(Read(tile.splats[splat]));
            // Rows run from the south in both.
            Color32[] pixels = image.GetPixels32();
            for (int at = 0; at < side * side; at++)
                for (int layer = 4 * splat; layer < Math.Min(4 * splat + 4, world.layers.Length); layer++)
                    weights[at / side, at % side, layer] = pixels[at / side * image.height / side * image.width + at % side * image.width / side][layer % 4] / 255f;
            UnityEngine.Object.DestroyImmediate(image);
        }
        return weights;
    }

    IEnumerable<TreeInstance> Trees(Tile tile, float[] tops)
    {
        foreach (string file in world.plants)
            using (var list = new BinaryReader(new MemoryStream(Read(file))))
                while (list.BaseStream.Position < list.BaseStream.Length)
                    for (int model = list.ReadInt32(), count = list.ReadInt32(); count > 0; count--)
                    {
                        Vector3 at = Place(list.ReadSingle(), list.ReadSingle(), list.ReadSingle()) - Vector(tile.position);
                        float scale = list.ReadSingle() / tops[model], turn = list.ReadSingle();
                        list.BaseStream.Position += 12;
                        at = new Vector3(at.x / tile.size[0], at.y / tile.size[1], at.z / tile.size[2]);
                        if (at.x >= 0 && at.x < 1 && at.z > 0 && at.z <= 1)
                            yield return new TreeInstance { prototypeIndex = model, position = at, rotation = turn, widthScale = scale, heightScale = scale, color = Color.white, lightmapColor = Color.white };
                    }
    }

    // A terrain turns its trees only if they have levels of detail.
    GameObject NewTree(Model model, int index)
    {
        var tree = new GameObject(model.key);
        Func<string, Renderer[]> parts = file => Meshes(file, 0).Select(mesh => (Renderer)NewPart(mesh, painted, tree.transform)).ToArray();
        var levels = model.far == "" ? new[] { new LOD(0.003f, parts(model.file)) } : new[] { new LOD(0.06f, parts(model.file)), new LOD(0.003f, parts(model.far)) };
        tree.AddComponent<LODGroup>().SetLODs(levels);
        var prefab = PrefabUtility.SaveAsPrefabAsset(tree, assets + "/" + index + " " + model.key + ".prefab");
        UnityEngine.Object.DestroyImmediate(tree);
        return prefab;
    }

    static Bounds Box(GameObject model)
    {
        var box = new Bounds();
        foreach (var part in model.GetComponentsInChildren<MeshFilter>())
            foreach (var corner in new[] { part.sharedMesh.bounds.min, part.sharedMesh.bounds.max })
                box.Encapsulate(model.transform.InverseTransformPoint(part.transform.TransformPoint(corner)));
        return box;
    }

    // Returns the kinds that it replaced.
    HashSet<string> AddOwnBuildings()
    {
        var replaced = new HashSet<string>(world.buildings.Select(one => one.kind).Distinct().Where(kind => Own(kind) != null));
        foreach (var one in world.buildings.Where(one => replaced.Contains(one.kind)))
        {
            var part = ((GameObject)PrefabUtility.InstantiatePrefab(Own(one.kind), root)).transform;
            Bounds box = Box(Own(one.kind));
            part.SetPositionAndRotation(Place(one.position[0], one.position[1], one.position[2]), Quaternion.Euler(0, one.turn_degrees, 0));
            part.localScale = new Vector3(one.size[0] / box.size.x, one.size[1] / box.max.y, one.size[2] / box.size.z);
        }
        return replaced;
    }

    void AddScenes(HashSet<string> replaced)
    {
        var water = NewMaterial("Water", new Color(0.13f, 0.33f, 0.42f), 0.9f);
        foreach (var mesh in world.scenes.SelectMany(file => Meshes(file, world.size_m[1])))
        {
            string[] words = mesh.name.Split(' ');
            if (words[0] == "Water") NewPart(mesh, water, root);
            else if (!replaced.Contains(words[1])) NewPart(mesh, painted, root).gameObject.AddComponent<MeshCollider>();
        }
    }

    static MeshRenderer NewPart(Mesh mesh, Material material, Transform parent)
    {
        var part = new GameObject(mesh.name);
        part.transform.SetParent(parent, false);
        part.AddComponent<MeshFilter>().sharedMesh = mesh;
        var renderer = part.AddComponent<MeshRenderer>();
        renderer.sharedMaterial = material;
        return renderer;
    }

    // Reads only the .glb files that Landrace writes. Z is mirrored, so the triangles are turned over.
    IEnumerable<Mesh> Meshes(string file, float northEdge)
    {
        byte[] glb = Read(file);
        int length = BitConverter.ToInt32(glb, 12);
        var gltf = JsonUtility.FromJson<Gltf>(Encoding.UTF8.GetString(glb, 20, length));
        Func<int, int, IEnumerable<int>> items = (accessor, bytes) => Enumerable.Range(0, gltf.accessors[accessor].count)
            .Select(index => 28 + length + gltf.bufferViews[gltf.accessors[accessor].bufferView].byteOffset + bytes * index);
        Func<int, Vector3> vector = at => new Vector3(BitConverter.ToSingle(glb, at), BitConverter.ToSingle(glb, at + 4), -BitConverter.ToSingle(glb, at + 8));
        Func<int, int> level = at => Mathf.RoundToInt(63 * Mathf.LinearToGammaSpace(BitConverter.ToUInt16(glb, at) / 65535f));
        foreach (var shape in gltf.meshes ?? new Shape[0])
        {
            var parts = shape.primitives[0];
            var mesh = new Mesh { indexFormat = IndexFormat.UInt32 };
            mesh.vertices = items(parts.attributes.POSITION, 12).Select(at => vector(at) + northEdge * Vector3.forward).ToArray();
            mesh.normals = items(parts.attributes.NORMAL, 12).Select(vector).ToArray();
            if (parts.attributes.COLOR_0 > 0)
                mesh.uv = items(parts.attributes.COLOR_0, 8).Select(at => level(at) | level(at + 2) << 6 | level(at + 4) << 12)
                    .Select(entry => new Vector2(entry % 512 + 0.5f, entry / 512 + 0.5f) / 512).ToArray();
            mesh.triangles = items(parts.indices, 4).Select(at => BitConverter.ToInt32(glb, at)).Reverse().ToArray();
            yield return Keep(mesh, shape.name + ".asset");
        }
    }
}
#endif

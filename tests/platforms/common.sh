# What the checks in this folder share. LANDRACE names a binary to use in place of a fresh build.
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
source tests/packages.sh
work="$PWD/target/engines"
mkdir -p "$work"

landrace() {
  if [[ -n "${LANDRACE:-}" ]]; then "$LANDRACE" "$@"; else cargo run --release --locked --quiet -- "$@"; fi
}

# The export for one target, and the plain build's heights to compare it with.
export_twin_towns() {
  rm -rf "$work/$1-export"
  landrace build examples/worlds/twin-towns.toml -o "$work/$1-export" --for "$1" >/dev/null
  landrace build examples/worlds/twin-towns.toml -o "$work/truth" --max-plants 0 >/dev/null 2>&1
  landrace convert "$work/truth/height.tif" -o "$work/truth.r32" >/dev/null 2>&1
}

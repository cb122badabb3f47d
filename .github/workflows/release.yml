# Makes the three packages for a version tag, and attaches them to a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Ubuntu on offer, so that the program runs on older C libraries.
          - { runner: ubuntu-22.04, system: linux }
          - { runner: windows-latest, system: windows, flags: -C target-feature=+crt-static }
          - { runner: macos-latest, system: macos }
    runs-on: ${{ matrix.runner }}
    env:
      RUSTFLAGS: ${{ matrix.flags }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: { python-version: "3.12" }
      - run: rustup toolchain install stable --profile minimal
      - run: python .ci/package ${{ matrix.system }}
      - run: cargo run --release --locked -- demo --no-open -o target/demo
      - uses: actions/upload-artifact@v4
        with: { name: "${{ matrix.system }}", path: "target/packages/*", if-no-files-found: error }

  release:
    if: github.ref_type == 'tag'
    needs: package
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with: { merge-multiple: true }
      - run: gh release create "$GITHUB_REF_NAME" landrace-* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}

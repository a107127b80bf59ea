name: Binaries and wheels
on:
  push:
    tags: ["v*"]
permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        os: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: cargo install --locked --path crates/cli --root dist
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --locked -m crates/python/Cargo.toml --out wheels
          manylinux: auto
      - if: runner.os == 'Linux'
        uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: -m crates/python/Cargo.toml --out wheels
      - uses: actions/upload-artifact@v4
        with:
          name: manytests-${{ matrix.os }}
          path: |
            dist/bin
            wheels

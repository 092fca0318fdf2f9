name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        # macos-latest is ARM.
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install stable --profile minimal
      - run: cargo +stable test --locked --all-features
      - run: cmake -S capi/tests/parent -B build
      - run: cmake --build build --config Release
      - run: ctest --test-dir build --build-config Release --output-on-failure

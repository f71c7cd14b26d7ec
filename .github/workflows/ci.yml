name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    name: ${{ matrix.job }}
    strategy:
      fail-fast: false
      matrix:
        job: [tests, sanitize, threads, lint, old_compiler]
    runs-on: ubuntu-latest
    # The checks need root, for SLURM, and the versions of clang-format and clang-tidy that Debian 12 has.
    container:
      image: debian:12
      options: --init
    timeout-minutes: 25
    steps:
      - run: apt-get update && apt-get install --yes --no-install-recommends ca-certificates git
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - uses: actions/cache@v6
        if: matrix.job == 'tests' || matrix.job == 'sanitize'
        with:
          path: build-cache
          key: ccache-${{ matrix.job }}-${{ github.sha }}
          restore-keys: ccache-${{ matrix.job }}-
      - run: git config --global --add safe.directory '*' && .ci/run ${{ matrix.job }}

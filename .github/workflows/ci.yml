name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    container:
      # .ci/run installs Debian 12's packages.
      image: node:24-bookworm
      # The tests check that no process is left, so something must reap the orphans.
      # Buildah and Thunderbird's test make namespaces, which an ordinary container may not.
      options: --init --shm-size=1g --privileged
    steps:
      - uses: actions/checkout@v6
        with:
          # test:upgrade builds an earlier commit.
          fetch-depth: 0
      # The checkout belongs to the runner's user, and the container's is root.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      # .ci/run installs ntfy and PostgreSQL 18 with micromamba.
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: bash .ci/run

  audit:
    runs-on: ubuntu-latest
    timeout-minutes: 5
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: npm audit

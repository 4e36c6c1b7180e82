name: CI
on:
  push: {branches: [main]}
  pull_request:
permissions: {contents: read}

jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    # Debian, for the kernel of the test guest; privileged, for namespaces, cgroups and Podman. /tmp is a volume because
    # the cluster's and Podman's overlays cannot lie on the container's own.
    container:
      image: debian:12
      options: --privileged --shm-size=4g
      volumes: [/tmp]
    steps:
      - run: apt-get update -qq && apt-get install -y -qq git ca-certificates bzip2
      - uses: actions/checkout@v4
        with: {fetch-depth: 0} # the upgrade tests build an earlier release
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: "25", cache: maven}
      - uses: actions/setup-go@v5
        with: {go-version-file: e2e/faults/linearizable/go.mod, cache-dependency-path: e2e/faults/linearizable/go.sum}
      - uses: mamba-org/setup-micromamba@v2
        with: {init-shell: none}
      - run: .ci/run

  # With a Docker engine, which the container above lacks, the cluster suite runs on k3s and the images' default base.
  k3s:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with: {fetch-depth: 0}
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: "25", cache: maven}
      - uses: mamba-org/setup-micromamba@v2
        with: {init-shell: none}
      - run: sudo modprobe nfsv4
      - run: make test-cluster

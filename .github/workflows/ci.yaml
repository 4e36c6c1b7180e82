name: CI
on:
  push: {branches: [main]}
  pull_request:
permissions: {contents: read}

jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    # Debian, for the kernel of the test guest; privileged, for network namespaces and Podman.
    container: {image: "debian:12", options: --privileged --shm-size=4g}
    steps:
      - run: apt-get update -qq && apt-get install -y -qq git ca-certificates
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: "25", cache: maven}
      - uses: actions/setup-go@v5
        with: {go-version-file: e2e/kubecheck/go.mod, cache-dependency-path: e2e/kubecheck/go.sum}
      - run: .ci/run

  # The one test that needs a Docker engine, which the container above lacks.
  k3s:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: "25", cache: maven}
      - uses: actions/setup-go@v5
        with: {go-version-file: e2e/kubecheck/go.mod, cache-dependency-path: e2e/kubecheck/go.sum}
      - run: sudo modprobe nfsv4
      - run: make test-cluster TEST=K3sTest

# Runs the desktop window under real Electron, and packs it, on all three systems.
name: Electron

on: [push, pull_request]

permissions:
  contents: read

jobs:
  smoke:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      PERIPHON_NEEDS_ELECTRON: "1"
      CSC_IDENTITY_AUTO_DISCOVERY: "false"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      - run: npx install-electron
      - if: runner.os == 'Linux'
        run: |
          # Ubuntu denies the user namespaces that Chromium's sandbox is built on.
          sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
          xvfb-run --auto-servernum npx vitest run test/main/hosts/electron-smoke
      - if: runner.os != 'Linux'
        run: npx vitest run test/main/hosts/electron-smoke
      - run: npx electron-builder --dir --publish never

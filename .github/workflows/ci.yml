# The whole check, as it runs on any Debian machine.
name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    # Ubuntu's Chromium is a snap, and the tests need Debian's.
    container: node:20-bookworm
    timeout-minutes: 60
    env:
      # The real recordings and SOFA sets are not in the repository. Every other skip still fails.
      PERIPHON_WITHOUT_SAMPLES: "1"
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run

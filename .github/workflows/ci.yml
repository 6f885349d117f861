name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        node: ['20.19', latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      # Fixtures must keep their line ends.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - name: Lint, types, and all tests with publint and attw
        if: runner.os == 'Linux'
        run: .ci/run
      - name: Tests without a browser
        if: runner.os == 'macOS'
        run: npm run test:quick
      - name: Windows tests
        if: runner.os == 'Windows'
        run: npm run test:windows

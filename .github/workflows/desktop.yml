name: Desktop

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - run: bash .ci/run

  electron:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, packed: release/linux-unpacked/standwave }
          - { os: windows-latest, packed: release/win-unpacked/Standwave.exe }
          - { os: macos-latest, packed: release/mac-arm64/Standwave.app/Contents/MacOS/Standwave }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - name: Fetch Electron
        run: node node_modules/electron/install.js

      - name: Run the unit tests of the maths, the files and the projects
        run: npm run build && npx vitest run core/ station/ground/ station/project/

      - name: Let Electron's sandbox start
        if: runner.os == 'Linux'
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0

      - name: Run the specs under Electron
        env:
          # A missing binary or display then fails the specs, where it would skip them.
          STANDWAVE_REQUIRE_ELECTRON: "1"
        run: |
          if [ "$RUNNER_OS" = Linux ]; then
            xvfb-run --auto-servernum --server-args="-screen 0 1920x1200x24" npx playwright test --project=electron
          else
            npx playwright test --project=electron
          fi
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: test-results-${{ runner.os }}
          path: test-results

      - name: Build the installers
        run: npm run package -- --config.extraMetadata.homepage="$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" --config.linux.target=AppImage --config.linux.target=deb
      - name: Start the packed app, and sweep the simulated bench
        env:
          STANDWAVE_PACKED: ${{ matrix.packed }}
        run: |
          if [ "$RUNNER_OS" = Linux ]; then
            xvfb-run --auto-servernum npx playwright test --project=packed
          else
            npx playwright test --project=packed
          fi
      - uses: actions/upload-artifact@v4
        with:
          name: standwave-${{ runner.os }}
          if-no-files-found: error
          path: |
            release/*.exe
            release/*.dmg
            release/*.AppImage
            release/*.deb

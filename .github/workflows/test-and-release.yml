name: Test and release

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.x"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-python@5fda3b95a4ea91299a34e894583c3862153e4b97 # v7.0.0
        with:
          python-version: ${{ matrix.python }}
      - name: Install what the tests with windows need
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y xvfb openbox xdotool fonts-dejavu-core
      - name: Run the README's test command
        run: |
          command=$(grep -m1 'venv/bin/python -m pytest' README.md | tr -d '\r')
          if [ "$RUNNER_OS" = Windows ]; then
            command=${command/python3/python}
            command=${command//.venv\/bin/.venv/Scripts}
          fi
          bash -c "$command"

  release:
    if: github.ref_type == 'tag'
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-python@5fda3b95a4ea91299a34e894583c3862153e4b97 # v7.0.0
        with:
          python-version: "3.13"
      - name: Install the package, and check its version against the tag
        run: |
          pip install --prefer-binary .
          test "$(fiji-porosity --version)" = "fiji-porosity ${GITHUB_REF_NAME#v}"
      - name: Fetch the last release's site, since an update must list the earlier versions
        run: |
          last=$(gh release list --exclude-drafts --limit 1 --json tagName --jq '.[].tagName')
          if [ -n "$last" ]; then
            assets=$(gh release view "$last" --json assets --jq '.assets[].name')
            if grep -qx update-site.zip <<<"$assets"; then
              gh release download "$last" --pattern update-site.zip --output last.zip
              unzip -q last.zip
            fi
          fi
      - name: Build the jar and the site
        run: |
          fiji-porosity plugin --out Fiji_Porosity.jar
          fiji-porosity plugin --site update-site
          zip -qr update-site.zip update-site
      - name: Publish them
        run: gh release create "$GITHUB_REF_NAME" Fiji_Porosity.jar update-site.zip --verify-tag --generate-notes

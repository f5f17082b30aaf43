#!/usr/bin/env bash
# Installs the lowest declared version of every dependency in a folder of its own, and runs each output once with them.
# It needs the .venv of scripts/install.sh.
set -euo pipefail
cd "$(dirname "$0")/.."

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

.venv/bin/python -m venv "$folder/venv"
.venv/bin/python scripts/lowest_versions.py >"$folder/lowest.txt"
echo "Installing the lowest declared versions"
"$folder/venv/bin/pip" install --quiet --disable-pip-version-check --no-compile -c "$folder/lowest.txt" ".[all]"
cp -r sites "$folder"
cp scripts/smoke_test.py "$folder"
cd "$folder"
MPEZONE_CACHE="$folder/cache" MPEZONE_WORK="$folder/work" venv/bin/python smoke_test.py

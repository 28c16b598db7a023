#!/usr/bin/env bash
# Run an archive and the workflow in environments that are installed anew.
set -euo pipefail
cd "$(dirname "$0")/../.."

if ! command -v conda >/dev/null && command -v micromamba >/dev/null; then
  if [ ! -x .venv/conda/condabin/conda ]; then
    micromamba create --yes --quiet --prefix "$PWD/.venv/conda" --override-channels --channel conda-forge conda
  fi
  PATH="$PWD/.venv/conda/condabin:$PATH"
fi
SPANLIFE_FRESH=1 .venv/bin/pytest -q -rs -n 2 tests/fresh

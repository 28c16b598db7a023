#!/usr/bin/env bash
# Run a small case through a throwaway Slurm on loopback, and compare its tables with those of a local run.
set -euo pipefail
cd "$(dirname "$0")/../.."

if [ "$(id -u)" != 0 ] || ! unshare --net --mount true; then
  echo "This test needs root on Debian, and the right to make network and mount namespaces." >&2
  exit 1
fi
if ! command -v slurmctld slurmd sbatch munged ip | wc -l | grep -qx 5; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    slurmctld slurmd slurm-client munge iproute2 >/dev/null
fi
SPANLIFE_SLURM=1 timeout -k 5 420 bash tests/cluster/with-slurm.sh .venv/bin/pytest -q tests/runner/test_stock.py -k slurm

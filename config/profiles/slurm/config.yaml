# Each rule asks for its own threads, memory and time. Copy this folder, and name your account and partition.
executor: slurm
jobs: 200
local-cores: 4 # for the small rules, which run where Snakemake does
latency-wait: 60 # seconds for a shared file system to show a new file
retries: 2 # each with twice the memory, and more time
keep-going: true
rerun-incomplete: true
scheduler: greedy
default-resources:
  mem_mb: 1000
  runtime: 10
  # slurm_account: my-account
  # slurm_partition: my-partition

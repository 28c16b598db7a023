# What `snakemake --cores all` runs. Paths are relative to the working folder. README.md, beside this file, has all keys.
cases:
  - config/cases/pariser-strasse.yaml
  - config/cases/hand-check.yaml
results: results
samples_per_job: 250000  # of Monte Carlo; the results do not depend on it

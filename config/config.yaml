# What `snakemake --cores all` runs. Paths are relative to the folder that it is started in.
cases:
  - config/cases/pariser-strasse.yaml
  - config/cases/hand-check.yaml
results: results
samples_per_job: 250000  # of Monte Carlo; the results do not depend on it

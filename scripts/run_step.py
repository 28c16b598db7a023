# Every rule runs this. The step that its settings file names says what is read, called and written.
from spanlife.runner._job import run_rule

run_rule(snakemake)

# spanlife: weather -> temperature -> traffic -> stress -> damage -> stochastic -> sensitivity -> report.

from snakemake.utils import min_version
from spanlife.runner._session import Session

min_version("9.27")

# config/README.md explains the configuration. It is checked against config/config.schema.yaml.
if Session.has_own_config(workflow):

    configfile: "config/config.yaml"


SESSION = Session.of(workflow, config)


include: "rules/common.smk"


# The first rule is the default target.
rule report:
    input:
        stage("report"),
        case_files,
    localrule: True


include: "rules/weather.smk"
include: "rules/temperature.smk"
include: "rules/traffic.smk"
include: "rules/stress.smk"
include: "rules/damage.smk"
include: "rules/verification.smk"
include: "rules/stochastic.smk"
include: "rules/sensitivity.smk"
include: "rules/monitoring.smk"
include: "rules/synthetic.smk"
include: "rules/studies.smk"
include: "rules/report.smk"
include: "rules/paper.smk"
include: "rules/targets.smk"


onstart:
    SESSION.count_jobs()


onsuccess:
    SESSION.close()


onerror:
    SESSION.close()

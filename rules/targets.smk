# The stages that a user can ask for. The default, `report`, is in the Snakefile.

for target in (
    "weather",
    "temperature",
    "traffic",
    "stress",
    "damage",
    "verification",
    "stochastic",
    "sensitivity",
    "monitoring",
    "figures",
):

    rule:
        name:
            target
        input:
            stage(target),
            case_files,
        localrule: True

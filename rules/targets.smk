# The stages that a user can ask for. A case that gives a stage no input is left out of it.


rule report:
    default_target: True
    input:
        [f"{case}/report.html" for case in CASES],
    localrule: True


rule weather:
    input:
        of_all_cases("weather"),
    localrule: True


rule temperature:
    input:
        of_all_cases("temperature", "climates"),
    localrule: True


rule traffic:
    input:
        of_all_cases("traffic", "streams"),
    localrule: True


rule stress:
    input:
        of_all_cases("stress"),
    localrule: True


rule damage:
    input:
        of_all_cases("damage", "events"),
    localrule: True


rule stochastic:
    input:
        of_all_cases("stochastic", "bridge_combination", *STUDIES),
    localrule: True


rule sensitivity:
    input:
        of_all_cases("sensitivity"),
    localrule: True


rule monitoring:
    input:
        of_all_cases("monitoring", "sensors", "strain", "ladder"),
    localrule: True


rule figures:
    input:
        rules.report.input,
        [f"{case}/paper" for case in CASES],
    localrule: True

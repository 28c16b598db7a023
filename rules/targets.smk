# The stages that a user can ask for. A case that gives a stage no input is left out of it.


rule report:
    default_target: True
    input:
        of_stage("report"),
    localrule: True


rule weather:
    input:
        of_stage("weather"),
    localrule: True


rule temperature:
    input:
        of_stage("temperature"),
    localrule: True


rule traffic:
    input:
        of_stage("traffic"),
    localrule: True


rule stress:
    input:
        of_stage("stress"),
    localrule: True


rule damage:
    input:
        of_stage("damage"),
    localrule: True


rule verification:
    input:
        of_stage("verification"),
    localrule: True


rule stochastic:
    input:
        of_stage("stochastic"),
    localrule: True


rule sensitivity:
    input:
        of_stage("sensitivity"),
    localrule: True


rule monitoring:
    input:
        of_stage("monitoring"),
    localrule: True


rule figures:
    input:
        of_stage("figures"),
    localrule: True

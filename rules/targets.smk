# The stages that a user can ask for. The default, `report`, is in the Snakefile.


rule weather:
    input:
        stage("weather"),
        case_files,
    localrule: True


rule temperature:
    input:
        stage("temperature"),
        case_files,
    localrule: True


rule traffic:
    input:
        stage("traffic"),
        case_files,
    localrule: True


rule stress:
    input:
        stage("stress"),
        case_files,
    localrule: True


rule damage:
    input:
        stage("damage"),
        case_files,
    localrule: True


rule verification:
    input:
        stage("verification"),
        case_files,
    localrule: True


rule stochastic:
    input:
        stage("stochastic"),
        case_files,
    localrule: True


rule sensitivity:
    input:
        stage("sensitivity"),
        case_files,
    localrule: True


rule monitoring:
    input:
        stage("monitoring"),
        case_files,
    localrule: True


rule figures:
    input:
        stage("figures"),
        case_files,
    localrule: True

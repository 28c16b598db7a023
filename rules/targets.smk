# The stages that a user can ask for. A case that gives a stage no input is left out of it.


rule report:
    default_target: True
    input:
        [f"{case}/report.html" for case in CASES],


rule weather:
    input:
        of_all_cases("weather"),


rule temperature:
    input:
        of_all_cases("temperature"),


rule traffic:
    input:
        of_all_cases("traffic", "streams"),


rule stress:
    input:
        of_all_cases("stress"),


rule damage:
    input:
        of_all_cases("damage", "events"),


rule stochastic:
    input:
        of_all_cases("stochastic", "estimates"),


rule sensitivity:
    input:
        of_all_cases("sensitivity"),


rule monitoring:
    input:
        of_all_cases("monitoring"),

extends: ../../../../../config/cases/pariser-strasse.yaml
assessed: 2061
horizon_years: 150

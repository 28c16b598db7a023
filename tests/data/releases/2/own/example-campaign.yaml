extends: ../../../../../config/cases/pariser-strasse.yaml
uncertainty:
  campaigns:
    twelve cores: {cost: 12}
  decision: {until: 2070}

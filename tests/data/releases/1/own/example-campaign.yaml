extends: ../../../../../config/cases/pariser-strasse.yaml
uncertainty:
  campaigns:
    cores: {cost: 12}
    cut a tendon: null

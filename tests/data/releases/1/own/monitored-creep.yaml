extends: ../../../../../config/cases/pariser-strasse-monitored.yaml
monitoring:
  prestress:
    creep: {relative_humidity: 0.6}

extends: ../../../../../config/cases/every-measurement.yaml
monitoring:
  synthetic: {seed: 2}

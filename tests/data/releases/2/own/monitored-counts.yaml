extends: ../../../../../config/cases/pariser-strasse-monitored.yaml
monitoring:
  synthetic: {count_cov: 0.1}
  ladder: {phases: throughout}

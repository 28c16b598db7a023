extends: ../../../../../config/cases/oscillator-stiffening.yaml
methods: [monte-carlo]
samples: 400
elements:
  spring: {knee_m: 0.012}

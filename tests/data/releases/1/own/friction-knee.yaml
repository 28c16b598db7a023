extends: ../../../../../config/cases/bridge-friction.yaml
methods: [monte-carlo]
samples: 400
elements:
  bearing: {knee_m: 0.015}

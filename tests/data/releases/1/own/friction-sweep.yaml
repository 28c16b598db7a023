extends: ../../../../../config/cases/bridge-friction.yaml
methods: [monte-carlo]
samples: 400
sweep:
  elements.bearing.residual_share: [0.006, 0.02]

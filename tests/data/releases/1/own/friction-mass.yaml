extends: ../../../../../config/cases/bridge-friction.yaml
methods: [monte-carlo]
samples: 400
masses_kg: {deck: 2.5e+6}

extends: ../../../../../config/cases/bridge-bearings.yaml
methods: [monte-carlo]
samples: 400
responses:
  deck on pier: {highest_barrier_m: 0.5}

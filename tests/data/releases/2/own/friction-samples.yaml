# These keys fit the bridge of either release.
extends: ../../../../../config/cases/bridge-friction.yaml
methods: [monte-carlo]
samples: 400

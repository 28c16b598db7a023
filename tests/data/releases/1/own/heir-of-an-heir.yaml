extends: bearings-barrier.yaml
seed: 2

# Extend this file to get the model that has had this name since release 2, and never that of release 1.
extends: ../bridge-friction.yaml

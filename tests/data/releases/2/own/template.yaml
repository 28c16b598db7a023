extends: ../templates/box.yaml
uncertainty: null

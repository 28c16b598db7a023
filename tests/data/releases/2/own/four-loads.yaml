extends: ../../../../../config/cases/four-loads.yaml
beta: [2]
loads: {TL: null, S: null}
storeys: null
combinations: null

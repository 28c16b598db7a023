extends: ../../../../../config/cases/resistance-and-load.yaml
estimators: [form, sorm]

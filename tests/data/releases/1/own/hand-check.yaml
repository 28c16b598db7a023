extends: ../../../../../config/cases/hand-check.yaml
title: Hand check with scatter
joints: {B: null}
uncertainty:
  samples: 500
  variables:
    prestrain: {distribution: normal, cov: 0.04}
    sn_knee_range: {distribution: lognormal, cov: 0.13}

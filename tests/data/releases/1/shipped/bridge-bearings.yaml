# The same surrogate with its elastomer bearings alone.
extends: bridge-friction.yaml
title: Bridge on bearings alone (calibrated surrogate)
elements:
  bearing: {kind: linear, stiffness_n_m: 3.0e+6, knee_m: null, plastic_m: null, residual_share: null}
responses:
  deck on pier: {highest_barrier_m: 0.75}
  pier head: {highest_barrier_m: 0.001}

# The same bridge with its elastomer bearings alone.
extends: bridge-friction.yaml
title: Bridge on bearings alone (substitute sections, masses and damping)
elements:
  inner device: &bearing
    {kind: linear, direction_deg: 90, stiffness_n_m: 3.0e+6, knee_m: null, plastic_m: null, residual_share: null}
  outer device: *bearing
responses:
  inner pier head: {highest_barrier_m: 0.004}
  deck on inner pier: {highest_barrier_m: 1.0}
  outer pier head: {highest_barrier_m: 0.004}

# A surrogate of the railway bridge in Bayer (1999), chapter 5: one deck mass on the published friction device, on a
# massless pier. Mass, damping and pier stiffness are calibrated to the published results, so meeting those is no
# validation, and the mass is not the real deck's.
format: 1
study: first-passage
title: Bridge with friction devices (calibrated surrogate)
ground_motion:  # published: fitted to a record of the Kobe earthquake
  kanai_tajimi: {level_m2_s3: 0.033, ground_rad_s: 7, ground_damping: 0.5, high_pass_rad_s: 3, high_pass_damping: 0.5}
  cutoff_rad_s: 62.832
  lines: 50
masses_kg: {deck: 3.0e+6}
elements:
  bearing:
    kind: friction
    between: [ground, deck]
    stiffness_n_m: 5.0e+8
    knee_m: 0.019
    plastic_m: 0.02
    residual_share: 0.006
    damping_kg_s: 3.0e+5
    series_stiffness_n_m: 2.1e+9
responses:
  deck on pier: {element: bearing, highest_barrier_m: 0.25}
  pier head: {series_spring: bearing, highest_barrier_m: 0.005}
window: both-periods

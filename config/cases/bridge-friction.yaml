# Half of the railway bridge in Bayer (1999), chapter 5, shaken across its axis. Spans, devices and ground motion are
# published. Sections, masses and damping are not, so they are substitutes, fitted to nothing: see
# bridge-model/assemble.py. docs/verification.md sets the results beside the published ones.
format: 1
study: first-passage
title: Bridge with friction devices (substitute sections, masses and damping)
ground_motion:  # published: fitted to a record of the Kobe earthquake
  kanai_tajimi: {level_m2_s3: 0.033, ground_rad_s: 7, ground_damping: 0.5, high_pass_rad_s: 3, high_pass_damping: 0.5}
  cutoff_rad_s: 62.832
  lines: 50
  direction_deg: 90
structure:
  stiffness: bridge-model/stiffness.mtx
  mass: bridge-model/mass.mtx
  dofs: bridge-model/dofs.csv
  unit_system: N-m-kg
  total_mass_kg: 3.125e+6
  damping_ratio: 0.05  # substitute
  points: {deck end: 1, deck over inner pier: 11, outer head: 104, inner head: 204}
elements:
  inner device: &device
    kind: friction
    between: [inner head, deck over inner pier]
    stiffness_n_m: 5.0e+8
    knee_m: 0.019
    plastic_m: 0.02
    residual_share: 0.006
    damping_kg_s: 2.0e+5  # substitute: 5 % of critical for the deck on its elastomer bearings
  outer device:
    <<: *device
    between: [outer head, deck end]
responses:
  inner pier head: {point: inner head, highest_barrier_m: 0.017}
  deck on inner pier: {element: inner device, highest_barrier_m: 0.2}
  outer pier head: {point: outer head, highest_barrier_m: 0.017}
methods: [monte-carlo, spectral-importance]
samples: 200000
window: both-periods

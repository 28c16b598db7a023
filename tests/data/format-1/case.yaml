# An invented three-span box girder with sloping webs. Gradients and losses are given, so the
# result depends on nothing but the girder, the section and Miner's rule.
format: 1
title: Hand check
opened: 1968
assessed: 2026
horizon_years: 100

temperature:
  gradients: [[-4, 0.02], [-2, 0.13], [0, 0.40], [2, 0.27], [4, 0.12], [6, 0.05], [8, 0.01]]  # [K, share]

concretes:
  C35: {mean_strength_mpa: 43, hardening_s: 0.25}

section:
  surfacing_m: 0.08
  parts:
    deck:
      concrete: C35
      outline_m: [[-5.5, 0], [5.5, 0], [5.5, 0.2], [3.0, 0.32], [-3.0, 0.32], [-5.5, 0.2]]
    trough:
      concrete: C35
      outline_m: [[-3.0, 0.32], [-2.55, 0.32], [-1.95, 1.72], [1.95, 1.72],
                  [2.55, 0.32], [3.0, 0.32], [2.32, 1.9], [-2.32, 1.9]]

girder:
  spans_m: [30, 38, 28]

prestressing_steel:
  modulus_mpa: 195000
  proof_strength_mpa: 1420
  sn_curve: {knee_range_mpa: 80, knee_cycles: 1.0e+6, k1: 3, k2: 5}

prestress_loss:
  table: [[0, 0], [1, 0.08], [10, 0.15], [50, 0.19], [100, 0.20]]

joints:
  A:
    position_m: 37.6
    permanent_moment_knm: 5800
    secondary_moment_knm: 2600
    tendons:
      - {depth_m: 1.65, count: 6, area_mm2: 1120, prestrain: 0.0044}
      - {depth_m: 1.10, count: 4, area_mm2: 1120, prestrain: 0.0044}
      - {depth_m: 0.50, count: 2, area_mm2: 1120, prestrain: 0.0044}
    rebar:
      - {depth_m: 1.84, count: 24, area_mm2: 113}
  B:
    position_m: 73.6
    permanent_moment_knm: 3300
    secondary_moment_knm: 2300
    tendons:
      - {depth_m: 1.50, count: 6, area_mm2: 1120, prestrain: 0.0044}
      - {depth_m: 0.80, count: 4, area_mm2: 1120, prestrain: 0.0044}

traffic:
  model: flm4
  mix: medium-distance
  transverse_factor: 1.1
  lorries_per_year: {at_opening: 300000, growth_per_year: 6000}

uncertainty:
  samples: 64
  variables:
    prestrain: {distribution: normal, cov: 0.04, measured: {cov: 0.015}}
    sn_knee_range: {distribution: lognormal, cov: 0.13}
  sensitivity: {samples: 256}

# An oscillator of the benchmark in Bayer (1999), under white noise.
format: 1
study: first-passage
title: Hysteretic oscillator (Bayer's E3)
ground_motion: {white_noise_m2_s3: 0.002, cutoff_rad_s: 30, lines: 50}
masses_kg: {mass: 1.0e+6}
elements:
  spring:
    kind: hysteretic
    between: [ground, mass]
    stiffness_n_m: 30.0e+6
    damping_kg_s: 0.438e+6
    knee_m: 0.007
    plastic_m: 0.01
    residual_share: 0.05
responses:
  displacement: {mass: mass, highest_barrier_m: 0.05}
methods: [monte-carlo, spectral-importance, directional, subset]
convention: A

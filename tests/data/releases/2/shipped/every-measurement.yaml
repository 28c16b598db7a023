# The example with every kind of measurement, to show their keys. Each record named `synthetic` is generated from the
# truth at the end of this file, and kept with the results, where it shows the form of such a file. It assesses nothing.
extends: pariser-strasse.yaml
title: Every kind of measurement (synthetic)

temperature:
  sensors_m: {deck: [0, 0.05], web: [2.42, 0.8], soffit: [0, 1.40]}

phases:
  - from_year: 1978
    name: props  # the year and the jacking force are published; place and stiffness are chosen
    props: [{position_m: 88.4, stiffness_kn_m: 40000, force_kn: 400}]

traffic:
  history: {days: 182}

uncertainty:
  campaigns: null
  budget: null
  decision: null

monitoring:
  cores:
    B450:  # invented
      year: 2013
      cores:
        - {diameter_mm: 100, height_mm: 200, strength_mpa: 58, modulus_mpa: 37000}
        - {diameter_mm: 100, height_mm: 200, strength_mpa: 63, modulus_mpa: 39000}
        - {diameter_mm: 100, height_mm: 200, strength_mpa: 68, modulus_mpa: 42000}
  steel_tests: {modulus_mpa: synthetic}
  survey:
    width_m: {deck: synthetic}
  fatigue_tests: {tests: synthetic}
  prestress:
    creep: {readings: synthetic, notional_size_m: 0.086, relative_humidity: 0.65}
    shrinkage: {readings: synthetic, notional_size_m: 0.02, relative_humidity: 0.65}
    readings: [{joint: X-XI, year: 2013, layer: 1, released_strain: 0.0016}]  # invented
  load_test:
    year: 2012
    vehicle: {axle_loads_kn: [120, 120, 120, 120], axle_gaps_m: [1.7, 2.0, 1.7]}
    deflections: synthetic
    strains: synthetic
    fit: [stiffness, props]
  counts: {files: [synthetic]}
  sensors:
    files: [{file: synthetic, time_zone: UTC}]
    channels: {deck: T1, web: T2, soffit: T3}
    calibrate_until: 2001-06-28
  strain:
    files: [synthetic]
    channels: {G1: {joint: X-XI, layer: 1}}
  synthetic:
    seed: 1
    steel_modulus_mpa: 201000
    width_factor: 1.01
    knee_range_mpa: 125
    creep_factor: 1.1
    shrinkage_factor: 0.9
    stiffness_factor: 1.1
    prop_factor: 1.3
    transverse_factor: 1.05
    volume_factor: 0.9
    asphalt_absorptivity: 0.82
    weight_factor: 0.95

# The fatigue dissertation's own study of the bridge, chapter 7. Values are printed there unless a comment says
# otherwise. Each record named `synthetic` is one that it does not print, and is generated from the truth at the end of
# this file. docs/verification.md sets the results beside its own. Not an assessment of the real bridge.
extends: pariser-strasse.yaml
title: Pariser Straße 1, the dissertation's study (reconstruction, partly synthetic)
horizon_years: 100
verification: null  # its ladder starts from the code's loads at mean values

section:
  surfacing_m: 0.066

temperature:
  sensors_m: {deck: [0, 0.17], web: [2.42, 0.8], soffit: [0, 1.355]}  # chosen: the middle of each wall

joints:
  X-XI:
    permanent_moment_knm: 1290  # of this girder under the printed weights: 23.9 kN/m³, and 23.0 for the asphalt
    secondary_moment_knm: 200  # not printed, and chosen small: the study saw the joint stay closed

phases:
  - from_year: 1961  # they were set in 1978, but the study leaves out the years before
    name: props  # the place is chosen; the stiffness is that of the printed tube, 406.4 × 20 mm, if it is 5 m long
    props: [{position_m: 88.4, stiffness_kn_m: 1.02e+6, force_kn: 200}]

traffic:
  mix: guideline-medium-distance
  lorries_per_year: guideline-medium-distance
  lanes:  # one web takes 0.86 and 0.51 of a lorry at the edge, and the whole section is two webs
    - {share: 0.9, speed_km_h: 80, transverse_factor: {sagging: 1.72, hogging: 1.02}}
    - {share: 0.1, speed_km_h: 88, transverse_factor: {sagging: 0.28, hogging: 0.98}}
  history: {days: 182}

monitoring:
  cores:
    B450:
      year: 2013
      cores:
        - {diameter_mm: 113.4, height_mm: 171.9, strength_mpa: 75.9, modulus_mpa: 30553}
        - {diameter_mm: 113.5, height_mm: 171.5, strength_mpa: 73.1, modulus_mpa: 33608}
        - {diameter_mm: 113.1, height_mm: 171.7, strength_mpa: 66.8, modulus_mpa: 32035}
        - {diameter_mm: 113.5, height_mm: 171.3, strength_mpa: 71.2, modulus_mpa: 35250}
        - {diameter_mm: 113.2, height_mm: 161.7, strength_mpa: 76.9, modulus_mpa: 32665}
    B300:
      year: 2013
      cores:
        - {diameter_mm: 151.2, height_mm: 149.9, strength_mpa: 72.4, modulus_mpa: 30121}
        - {diameter_mm: 153.5, height_mm: 143.6, strength_mpa: 68.6, modulus_mpa: 31311}
        - {diameter_mm: 153.5, height_mm: 151.4, strength_mpa: 63.8, modulus_mpa: 33472}
        - {diameter_mm: 153.8, height_mm: 149.7, strength_mpa: 61.9, modulus_mpa: 42388}
        - {diameter_mm: 153.5, height_mm: 151.7, strength_mpa: 53.7, modulus_mpa: 34509}
        - {diameter_mm: 153.6, height_mm: 139.8, strength_mpa: 64.0, modulus_mpa: 31454}
        - {diameter_mm: 153.4, height_mm: 155.5, strength_mpa: 58.7, modulus_mpa: 29566}
  steel_tests:  # only mean and deviation are printed; these three values of each have them
    modulus_mpa: [197462, 202405, 207348]
    area_mm2: [545.5, 550.3, 555.1]
  prestress:
    readings: [{joint: X-XI, year: 2013, layer: 1, released_strain: 0.001065}]
  load_test:
    year: 2012
    vehicle: {axle_loads_kn: [61.0, 98.7, 98.7], axle_gaps_m: [4.20, 1.35]}
    deflections: synthetic
    fit: [stiffness, props]
  counts: {files: [synthetic], trend: exponential, curve: "95", combine: replace}
  sensors:
    files: [{file: synthetic, time_zone: UTC}]
    channels: {deck: T1, web: T2, soffit: T3}
    calibrate_until: 2001-06-28
  strain:
    files: [synthetic]
    channels: {G1: {joint: X-XI, layer: 1}}
  ladder: {phases: throughout}
  synthetic:  # where nothing is printed, the truth is what the case assumes
    seed: 1
    # 1,600 lorries in 16 hours in 1992 and 1,400 in 2005; 620,000 a year between them.
    lorries_per_year: {in_year: [1998.5, 620000], growth_rate: -0.0102}
    count_cov: 0.172
    stiffness_factor: 1.0  # the cores' modulus of 33,000 MPa is about that of the case at 28 days
    prop_factor: 0.09  # at which the props take a quarter of the expected force, as their gauges showed
    asphalt_absorptivity: 0.87

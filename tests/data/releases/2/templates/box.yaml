# yaml-language-server: $schema=spanlife.schema.json
# A case to start from. The bridge is invented: replace every value with your own.
# Look at it with `spanlife check bridge.yaml --output drawing.html`; all keys are in spanlife's docs/case-file.md.
# x runs along the bridge from the first support, y across, z down from the top of the concrete.
format: 1
title: My bridge (invented values)
opened: 1966
assessed: 2026  # the remaining life counts from here
horizon_years: 150  # from the opening; a longer life is extrapolated

site:
  latitude_deg: 51.3
  longitude_deg: 9.5
  axis_azimuth_deg: 90  # direction of +x, clockwise from north
  clearance_m: 5  # from the soffit down
  ground: grass  # or pavement, or water

temperature:
  weather:
    dwd_reference_year: 7  # German region 1 to 15. Better, decades of records:  files: [a.epw, ...]
  # Or leave out weather and site, and give  gradients: [[K, share of the time], ...]

concretes:  # by grade, or as  {mean_strength_mpa: 45, hardening_s: 0.25}  at 28 days
  girder: B450

section:  # box, t_beams or slab; or polygons under  parts:
  surfacing_m: 0.08  # asphalt
  box:
    concrete: girder
    height_m: 2.0
    deck_width_m: 12.0  # the effective width
    deck_thickness_m: 0.30
    edge_thickness_m: 0.22
    box_width_m: 5.8
    web_thickness_m: 0.48
    bottom_thickness_m: 0.20

girder:
  spans_m: [32, 40, 32]
  stiffness: aged  # the thermal restraint grows as the concrete hardens

prestressing_steel:
  grade: St 150/170  # or modulus_mpa and proof_strength_mpa
  sn_curve: coupler-mean  # or, in stress ranges:  {knee_range_mpa: 110, knee_cycles: 1.0e+6, k1: 3, k2: 5}

prestress_loss:
  model: en1992  # or b3, which needs the concrete's recipe; or only  table: [[service years, share lost], ...]
  relative_humidity: 0.8
  stressed_at_days: 14
  relaxation_1000h: 0.04

joints:  # as many as you like
  first:
    position_m: 40.0
    # From your own model instead:  influence_line: line.csv  and  moment_per_kelvin_knm: 500
    permanent_moment_knm:  # of the whole section, without prestress; sagging is positive
      self weight: 5300
      surfacing and caps: 900
    secondary_moment_knm: 3000  # the statically indeterminate part of the prestress alone, before losses
    local_loss: 0.0  # a further share of the force that is lost at the coupler
    tendons:  # layers above the soffit; area and force of one tendon, after friction and before the losses over time
      - {height_m: 0.25, count: 6, area_mm2: 1200, force_kn: 1000}
      - {height_m: 0.90, count: 4, area_mm2: 1200, force_kn: 1000}
      - {height_m: 1.50, count: 2, area_mm2: 1200, force_kn: 1000}  # if not coupled here, add  sn_curve: steel-duct
    rebar:  # only bars that pass through the joint
      - {height_m: 0.06, count: 24, diameter_mm: 12}

traffic:
  model: flm4  # or flm3, or a list of {axle_loads_kn: [...], axle_gaps_m: [...]}
  mix: long-distance  # or medium-distance, local, guideline-long-distance, or a list of shares
  transverse_factor: 1.0  # the part of a lorry's moment that this whole section takes; more than 1 if off centre
  lorries_per_day:  # on all lanes; or one number, or  lorries_per_year: guideline-long-distance
    table: [[1966, 800], [1995, 1600], [2025, 2400]]
    growth_rate: 0.005  # after the last row
  # To simulate the traffic too, with lorries that meet, remove the # from the next four lines.
  # lanes:
  #   - {share: 0.5, direction: +x}
  #   - {share: 0.5, direction: -x}
  # history: {days: 365, seed: 1}

verification:  # the code's checks; the report lists each value that they take, and any can be given here
  code: din-en1992-2  # or en1992-2
  # lambda_1: {tendon: 1.75, rebar: 1.2}  # read these from figures NN.1 and NN.2 of EN 1992-2

uncertainty:  # every mean is the value above; std is in its unit, cov is a share of it
  samples: 10000
  seed: 1
  variables:  # "measured" is the scatter that a measurement would leave
    loss_scale: {distribution: normal, std: 0.15, measured: {std: 0.05}}
    prestrain: {distribution: normal, cov: 0.04, measured: {cov: 0.015}}
    permanent_moment: {distribution: normal, cov: 0.05, measured: {cov: 0.02}}
    secondary_moment: {distribution: normal, cov: 0.1}
    moment_per_kelvin: {distribution: lognormal, cov: 0.05}
    transverse_factor: {distribution: lognormal, cov: 0.05, measured: {cov: 0.02}}
    concrete_modulus: {distribution: lognormal, cov: 0.15, measured: {cov: 0.05}}
    sn_knee_range: {distribution: lognormal, cov: 0.13}
    gradient: {distribution: normal, std: 0.3, measured: {std: 0.1}}
    traffic_volume: {distribution: lognormal, cov: 0.2, measured: {cov: 0.05}}
    miner_limit: {distribution: lognormal, cov: 0.3}
  # Measurements on offer, and what is at stake, in any one unit of cost:
  # campaigns: {cores: {cost: 8, kind: cores, count: 6}, sensors: {cost: 15, kind: sensors}}
  # decision: {failure_cost: 20000, strengthening_cost: 600, until: 2070}

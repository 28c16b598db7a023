# A SUBSTITUTE for the double-deck driving trailer of Wetzel's dissertation, whose model is not published.
# It is no real vehicle, and claims no conformity to EN 14067-6.
format: 1
study: crosswind
title: A train on an embankment (substitute vehicle)
vehicle_speeds_km_h: [160, 80, 120, 200]
wind_speeds_m_s: [12, 14, 16, 18, 20]
methods: [form, line]
train:
  length_m: 26  # the sizes are assumed
  height_m: 4
  reference_area_m2: 10
  reference_length_m: 3
  mass_kg: 50482  # the published body, on the running gear of the Manchester benchmark
  contact_half_spacing_m: 0.75
  suspension:  # the springs and dampers are fitted to three published modes; the rest is assumed
    body_mass_kg: 38000
    roll_inertia_kg_m2: 70000
    centre_height_m: 1.9
    centre_above_springs_m: 0.9
    lateral_stiffness_n_m: 360000
    lateral_damping_kg_s: 61000
    vertical_stiffness_n_m: 1950000
    vertical_damping_kg_s: 71000
    roll_stiffness_nm: 18550000
    roll_damping_nm_s: 310000
    stop_gap_m: 0.04
    stop_stiffness_n_m: 1000000
    stop_damping_kg_s: 100000
    bogie_distance_m: 19
  aerodynamics:  # an assumed shape, whose 4.34 at 30° is CALIBRATED to the published probability at 16 m/s
    roll: [[0, 0], [5, 0.3158], [10, 0.8883], [15, 1.616], [20, 2.455], [25, 3.373], [30, 4.34], [35, 5.332],
      [40, 6.326], [45, 7.299], [50, 8.23]]
    side: [[0, 0], [5, 0.4296], [10, 1.208], [15, 2.198], [20, 3.339], [25, 4.587], [30, 5.902], [35, 7.252],
      [40, 8.604], [45, 9.927], [50, 11.19]]
    lift: [[0, 0], [5, 0.2527], [10, 0.7106], [15, 1.293], [20, 1.964], [25, 2.698], [30, 3.472], [35, 4.266],
      [40, 5.061], [45, 5.839], [50, 6.584]]
risk:  # the dissertation's examples
  climate: {rayleigh_mode_m_s: 4}
  route:
    embankment: {length_m: 1000}
  passages_per_year: 7300
  target_per_passage: 1.0e-3
  storm: {shape: 1.5, radius_m: 20000, pressure_drop_pa: 4500, aside_m: 15000, ahead_m: 50000, latitude_deg: 45,
          course_deg: -5, speed_m_s: 15, journey_m: 50000}

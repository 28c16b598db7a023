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
  suspension:  # the benchmark is that of Iwnicki, 1998; what has no remark is assumed
    body_mass_kg: 38000  # published
    roll_inertia_kg_m2: 70000
    centre_height_m: 1.9
    centre_above_springs_m: 0.9
    lateral_stiffness_n_m: 457000  # FITTED to the published sway mode
    lateral_damping_kg_s: 168000  # likewise
    vertical_stiffness_n_m: 2000000  # four of the published springs of 500 kN/m
    vertical_damping_kg_s: 80000  # the benchmark's four dampers
    roll_stiffness_nm: 2000000  # the same springs, an assumed 1 m from the centre, and no anti-roll bar
    roll_damping_nm_s: 80000  # the same dampers, likewise
    stop_gap_m: 0.04
    stop_stiffness_n_m: 1000000
    stop_damping_kg_s: 100000
    bogie_distance_m: 19  # the benchmark's
    bogies:
      frame_mass_kg: 5230  # the benchmark's
      frame_roll_inertia_kg_m2: 3444
      frame_height_m: 0.6
      primary_stiffness_n_m: 9600000  # the benchmark's eight springs
      primary_damping_kg_s: 32000  # and dampers
      primary_half_spacing_m: 1.0
      wheelbase_m: 2.56  # the benchmark's
  aerodynamics:  # an assumed shape, whose 3.72 at 30° is CALIBRATED to the published probability at 16 m/s
    roll: [[0, 0], [5, 0.2707], [10, 0.7614], [15, 1.385], [20, 2.105], [25, 2.891], [30, 3.72], [35, 4.571],
      [40, 5.422], [45, 6.256], [50, 7.055]]
    side: [[0, 0], [5, 0.3682], [10, 1.035], [15, 1.884], [20, 2.862], [25, 3.931], [30, 5.059], [35, 6.216],
      [40, 7.374], [45, 8.509], [50, 9.594]]
    lift: [[0, 0], [5, 0.2166], [10, 0.6091], [15, 1.108], [20, 1.684], [25, 2.313], [30, 2.976], [35, 3.656],
      [40, 4.338], [45, 5.005], [50, 5.644]]
risk:  # the dissertation's examples
  climate: {rayleigh_mode_m_s: 4}
  route:
    embankment: {length_m: 1000}
  passages_per_year: 7300
  target_per_passage: 1.0e-3
  storm: {shape: 1.5, radius_m: 20000, pressure_drop_pa: 4500, aside_m: 15000, ahead_m: 50000, latitude_deg: 45,
          course_deg: -5, speed_m_s: 15, journey_m: 50000}

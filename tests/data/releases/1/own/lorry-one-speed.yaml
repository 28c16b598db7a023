extends: ../../../../../config/cases/crosswind-lorry.yaml
vehicle_speeds_km_h: [80]
wind_speeds_m_s: [17, 20]
wind_angles_deg: [0]
methods: [form]

# The SUBSTITUTE lorry on the slippery road of Wetzel's dissertation. In light winds it skids out of its lane.
extends: crosswind-lorry.yaml
title: A lorry on a slippery road (substitute vehicle)
vehicle_speeds_km_h: [100]
wind_speeds_m_s: [8, 10, 12, 14, 17, 20]
wind_angles_deg: [0]
lorry: {friction: 0.5}  # published
risk: null  # it would need the share of the time for which the road is slippery

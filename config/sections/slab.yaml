# `spanlife init --section slab` puts these blocks in place of those of ../template.yaml.
section:  # box, t_beams or slab; or polygons under  parts:
  surfacing_m: 0.08  # asphalt
  slab:
    concrete: girder
    height_m: 0.9
    deck_width_m: 11.0  # the effective width
    soffit_width_m: 7.0
    edge_thickness_m: 0.25

girder:
  spans_m: [17, 21, 17]
  stiffness: aged  # the thermal restraint grows as the concrete hardens

joints:  # as many as you like
  first:
    position_m: 21.2
    permanent_moment_knm:  # of the whole section, without prestress; sagging is positive
      self weight: 1100
      surfacing and caps: 200
    secondary_moment_knm: 1700  # the statically indeterminate part of the prestress alone, before losses
    local_loss: 0.0  # a further share of the force that is lost at the coupler
    tendons:  # layers above the soffit; area and force of one tendon, after friction and before the losses over time
      - {height_m: 0.25, count: 14, area_mm2: 1200, force_kn: 1000}
      - {height_m: 0.60, count: 10, area_mm2: 1200, force_kn: 1000}  # if not coupled here, add  sn_curve: steel-duct
    rebar:  # only bars that pass through the joint
      - {height_m: 0.05, count: 35, diameter_mm: 12}

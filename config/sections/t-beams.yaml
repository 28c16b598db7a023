# `spanlife init --section t-beams` puts these blocks in place of those of ../template.yaml.
section:  # box, t_beams or slab; or polygons under  parts:
  surfacing_m: 0.08  # asphalt
  t_beams:
    concrete: girder
    height_m: 2.1
    deck_width_m: 13.0  # the effective width
    deck_thickness_m: 0.30
    edge_thickness_m: 0.22
    webs: 2
    web_thickness_m: 0.85
    web_spacing_m: 6.6

joints:  # as many as you like
  first:
    position_m: 40.0
    permanent_moment_knm:  # of the whole section, without prestress; sagging is positive
      self weight: 4600
      surfacing and caps: 900
    secondary_moment_knm: 5000  # the statically indeterminate part of the prestress alone, before losses
    local_loss: 0.0  # a further share of the force that is lost at the coupler
    tendons:  # layers above the soffit; area and force of one tendon, after friction and before the losses over time
      - {height_m: 0.35, count: 8, area_mm2: 1200, force_kn: 1000}
      - {height_m: 1.55, count: 8, area_mm2: 1200, force_kn: 1000}  # if not coupled here, add  sn_curve: steel-duct
    rebar:  # only bars that pass through the joint
      - {height_m: 0.05, count: 12, diameter_mm: 16}

# Synthetic weather. Only the name of a column gives its zone.
extends: ../../../../../config/cases/hand-check.yaml
site: {latitude_deg: 51.2, longitude_deg: 7.5, axis_azimuth_deg: 90}
temperature:
  gradients: null
  weather:
    files: [utc-in-the-name.csv]

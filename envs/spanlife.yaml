# The pinned packages under conda. Then install spanlife itself into it: pip install --no-deps .
name: spanlife
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip:
      - --require-hashes -r pins.txt

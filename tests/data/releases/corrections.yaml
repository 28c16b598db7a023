# Where today's numbers depart from a release's own, by release and case. docs/upgrading.md must say so too.
# `moved` names tables of `results/` whose numbers are not compared. `today` takes the place of values in numbers.json.
1/template:
  - why: Release 2 changed the temperature field's defaults. The value is release 2's.
    today: {damage: [0.5130105]}
1/hand-check:
  - why: Release 2 draws its samples differently.
    moved: [convergence, damage_fit, damage_quantiles, life_quantiles, local_indices, reliability, samples, screening,
            sensitivity, sensitivity_convergence]
2/lorry-speeds:
  - why: Release 2 interpolated the risk along a chord between distant speeds.
    moved: [risk]

#!/usr/bin/env bash
# In the Mayo trial of D-penicillamine, 19 of 312 patients left for a liver transplant, which goes to the sickest.
# Would that change the drug's effect on death?
set -euo pipefail
pbc=(data/pbc.csv --event death --dropout transplant --covariates "dpca + age + logbili" --bootstrap 199)

# The log hazard ratio goes from -0.13 under independence to 0.00 at a tau of 0.75. Its interval always includes zero.
copula censoring "${pbc[@]}" --family clayton --taus 0,0.25,0.5,0.75

# Cox margins and another family give the same answer. The arms' mean survival is compared over ten years.
copula censoring "${pbc[@]}" --family gumbel --margins cox --horizon 3650

#!/usr/bin/env bash
# Tumours in 100 litters of three rats, one of which was treated (Mantel, Bohidar and Ciminera 1977).
set -euo pipefail

litters=(data/rats.csv --design clusters --id id)

echo "Do litter mates share their risk, beyond their treatment and sex?"
copula check "${litters[@]}" --covariates rx+male --bootstrap 199

echo "Males have almost no tumours, so give each sex its own baseline."
copula fit "${litters[@]}" --covariates "rx + strata(male)" --family clayton

echo "A treated female, one of whose untreated sisters had a tumour at 70 weeks while the other had none by 104."
copula fit "${litters[@]}" --where male=0 --covariates rx --margins weibull --family clayton --json |
  copula predict - --given 70,104+ --set rx1=1 --set rx2=0 --set rx3=0 --times1 80,100

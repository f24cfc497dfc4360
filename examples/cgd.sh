#!/usr/bin/env bash
# Days between serious infections in a trial of interferon gamma (Fleming and Harrington 1991).
set -euo pipefail

trial=(data/cgd.csv --design recurrent --id id --member episode --time gap --covariates treated)

echo "Are one patient's gaps alike, and is that a lasting frailty or a memory of the last gap?"
copula check "${trial[@]}" --bootstrap 199

echo "The effect of treatment, under each structure."
copula fit "${trial[@]}" --margins weibull --family clayton
copula fit "${trial[@]}" --margins weibull --family clayton --structure serial

echo "The next gap of a patient on placebo, whose first two were 200 and 30 days."
copula fit "${trial[@]}" --margins weibull --family clayton --json |
  copula predict - --given 200,30 --set treated=0 --times1 50,100

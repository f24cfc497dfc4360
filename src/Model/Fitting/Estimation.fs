/// Maximising the likelihood of a family.
module internal Copula.Model.Estimation

/// Past this tau the likelihood is growing without limit.
let private perfect = 0.99995

/// The likelihood at the first stage's margins and a typical copula, before any search.
let started (family: Family) (setup: Setup) : Solution =
    let setup, family = setup.For family, Dimension.fitted setup.Dimension family

    if not family.Spec.HasDensity then
        Fail.badInput
            $"The {family.Name} family has no density, so it cannot be fitted. It can be evaluated and simulated."

    {
        Setup = setup
        Family = family
        Likelihood = setup.Likelihood family
        Point = setup.PointAt(family, family.Typical)
        Value = nan
        Ending = Ending.Failed None
    }

/// The three most likely of some starting points that span the parameters' ranges.
let private starts (solution: Solution) : Point list =
    [ for theta in solution.Family.Starts -> solution.Setup.PointAt(solution.Family, theta) ]
    |> List.map (fun point -> point, (Term.derivatives solution.Terms point).Value)
    |> List.filter (snd >> System.Double.IsFinite)
    |> List.sortByDescending snd
    |> List.truncate 3
    |> List.map fst

/// Refuses a search that gave up, or that ran to perfect dependence.
let requireReached (solution: Solution) : Solution =
    let family = solution.Family

    let isExtreme =
        solution.Theta
        |> Array.exists (fun value -> abs value > 100.0 || abs (abs value - 1.0) < 1e-4 || abs value < 1e-4)

    let tau =
        if isExtreme && System.Double.IsFinite solution.Value then
            solution.Plan.Orientation.Sign * Measures.tau family solution.Theta
        else
            0.0

    if abs tau > perfect then
        let kind = if tau > 0.0 then "concordant" else "discordant"

        Fail.noEstimate
            $"The times are perfectly {kind}, or as good as, so the {family.Name} likelihood has no maximum: tau runs to {sign tau}. Check that the two times are different columns."
    elif solution.Ending.IsFailed then
        Fail.noEstimate
            $"The {family.Name} fit did not converge{Maximiser.runaway solution.Likelihood solution.Maximum}. The family may be far from the data, or the model may have more parameters than the data can determine."
    else
        solution

let private byTau (solution: Solution) : Solution =
    let matched = solution.With [| TauInversion.estimate solution.Plan solution.Pairs solution.Family |]

    { matched with
        Value = (Term.derivatives matched.Terms matched.Point).Value
        Ending = Ending.Converged
    }

let private estimate (isThorough: bool) (hint: float[] option) (family: Family) (setup: Setup) : Solution =
    let solution = started family setup

    if setup.Plan.Method = Method.TauInversion && family.Size > 0 then
        byTau solution
    else
        let others = lazy (starts solution)

        let all =
            seq {
                yield! hint |> Option.map setup.PointWith |> Option.toList
                yield! others.Value
            }

        solution.At(Maximiser.search isThorough solution.Likelihood all)
    |> requireReached

/// `hint` holds the copula's working parameters from a like fit, to try first.
let solve (hint: float[] option) (family: Family) (setup: Setup) : Solution = estimate false hint family setup

/// The same, after also climbing from every start and from each submodel.
let solveThoroughly (family: Family) (setup: Setup) : Solution = estimate true None family setup

namespace Copula.Model

/// A family's likelihood at its estimate.
[<NoEquality; NoComparison>]
type internal Solution =
    {
        Setup: Setup
        Family: Family
        Terms: Term[]
        Point: Point
        Value: float
        Converged: bool
        Lower: float[]
        Upper: float[]
    }

    member this.Pairs: Pairs = this.Setup.Pairs
    member this.Plan: Plan = this.Setup.Plan

    /// Whether the first parameter varies with covariates.
    member this.HasLink: bool = this.Setup.Dependence.Length > 0 && this.Family.Size > 0

    /// The copula's parameters as the fitter has them: with a link, the coefficients stand for the first.
    member this.Working: float[] = this.Point.Dense[this.Setup.CopulaOffset ..]

    /// The first parameter for each linear predictor.
    member this.OfPredictors(etas: float[]) : float[] =
        this.Family.Kernels.Map(
            "link",
            (fun x _ -> [| Parameter.ofPredictor this.Family.Spec.Parameters[0] x[0] |]),
            [| etas |],
            [||]
        )[0]

    /// The copula's parameters; with a link, at the covariates' means.
    member this.Theta: float[] =
        if this.HasLink then
            Array.append (this.OfPredictors [| this.Working[0] |]) this.Working[this.Setup.Dependence.Length ..]
        else
            this.Working

    /// The copula's parameters for each unit of the data.
    member this.ThetaByUnit: Sampling.Theta =
        {
            Values = this.Theta
            FirstByRow =
                if this.HasLink then
                    Some(this.OfPredictors(Vectors.combine this.Pairs.Count this.Working 0 this.Setup.Dependence))
                else
                    None
        }

    member this.IsOnBound(i: int) : bool =
        this.Lower[i] < this.Upper[i]
        && (this.Point.Dense[i] <= this.Lower[i] || this.Point.Dense[i] >= this.Upper[i])

    /// The fitted margin of member 0 or 1.
    member this.Margin(index: int) : FittedMargin =
        let estimated =
            this.Setup.SusceptibleIndex |> Option.map (fun i -> this.Point.Dense[i])

        let share =
            if index = 0 then
                estimated |> Option.orElse this.Setup.FixedSusceptible
            else
                None

        { this.Setup.Margins[min index (this.Setup.Margins.Length - 1)].Fitted this.Point with
            Susceptible = defaultArg share 1.0
        }

    /// The fitted law of the data's units.
    member this.Population: Population =
        let pairs, models = this.Pairs, this.Setup.Margins
        let margins = Array.init pairs.Members.Length this.Margin

        {
            Settings = this.Plan.Settings
            Family = this.Family
            Theta = this.ThetaByUnit
            Orientation = this.Plan.Orientation
            Margins = margins
            Inverses =
                margins
                |> Array.mapi (fun m -> Lifetimes.inverse pairs.HasIntervals models[min m (models.Length - 1)].Data pairs.Members[m])
        }

/// Maximising the likelihood of a family.
module internal Estimation =
    /// Past this tau the likelihood is growing without limit.
    let private perfect = 0.99995

    /// A link approaches a bound without reaching it, so its coefficients stop where the parameter is within rounding.
    let private toWorking
        (setup: Setup)
        (family: Family)
        (first: float -> float)
        (coefficient: float)
        (theta: float[])
        : float[] =
        if setup.Dependence.Length = 0 || family.Size = 0 then
            theta
        else
            Array.concat
                [
                    [| first theta[0] |]
                    Array.create (setup.Dependence.Length - 1) coefficient
                    theta[1..]
                ]

    let private unsolved (setup: Setup) (family: Family) : Solution =
        if not family.Spec.HasDensity then
            Fail.badInput
                $"The {family.Name} family has no density, so it cannot be fitted. It can be evaluated and simulated."

        let bounds (own: float[]) (limit: float) (margins: float[]) : float[] =
            Array.append margins (toWorking setup family (fun _ -> limit) limit own)

        {
            Setup = setup
            Family = family
            Terms = setup.Terms family
            Point = setup.Start
            Value = nan
            Converged = false
            Lower = bounds family.Lower -infinity setup.Lower
            Upper = bounds family.Upper infinity setup.Upper
        }

    let private climb (solution: Solution) (start: Point) : Solution =
        let maximum =
            JumpSystem.maximize solution.Setup.JumpStarts solution.Terms solution.Lower solution.Upper start

        { solution with
            Point = maximum.Point
            Value = maximum.Value
            Converged = maximum.Converged
        }

    let private withCopula (setup: Setup) (working: float[]) : Point =
        { setup.Start with
            Dense = Array.append setup.Start.Dense working
        }

    /// Starting points that span the parameters' ranges, the most likely first.
    let private starts (solution: Solution) : Point list =
        let setup, family = solution.Setup, solution.Family

        let toPredictor (theta: float) : float =
            Parameter.toPredictor family.Spec.Parameters[0] theta

        family.Starts
        |> List.map (toWorking setup family toPredictor 0.0 >> withCopula setup)
        |> List.map (fun point -> point, (Term.derivatives solution.Terms point).Value)
        |> List.filter (snd >> System.Double.IsFinite)
        |> List.sortByDescending snd
        |> List.map fst

    /// The likelihood at the first stage's margins and a typical copula, before any search.
    let started (family: Family) (setup: Setup) : Solution =
        let family = Dimension.fitted setup.Dimension family
        let typical = family.Spec.Parameters |> Array.map (Parameter.spread >> List.head)

        let toPredictor (theta: float) : float =
            Parameter.toPredictor family.Spec.Parameters[0] theta

        { unsolved (setup.For family) family with
            Point = withCopula setup (toWorking setup family toPredictor 0.0 typical)
        }

    let requireTrustworthy (solution: Solution) : Solution =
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
        elif not solution.Converged then
            Fail.noEstimate
                $"The {family.Name} fit did not converge. The family may be far from the data, or the model may have more parameters than the data can determine."
        else
            solution

    let private byTau (solution: Solution) : Solution =
        let point =
            withCopula solution.Setup [| TauInversion.estimate solution.Plan solution.Pairs solution.Family |]

        { solution with
            Point = point
            Value = (Term.derivatives solution.Terms point).Value
            Converged = true
        }

    /// The maximum over the margins, from their values in `start`, with the copula's working parameters held.
    let holding (working: float[]) (start: Point) (family: Family) (setup: Setup) : Solution =
        climb
            { unsolved setup family with
                Lower = Array.append setup.Lower working
                Upper = Array.append setup.Upper working
            }
            { start with
                Dense = Array.append (Array.take setup.CopulaOffset start.Dense) working
            }

    /// `hint` holds the copula's working parameters from a like fit, to try first.
    let solve (hint: float[] option) (family: Family) (setup: Setup) : Solution =
        let setup, family = setup.For family, Dimension.fitted setup.Dimension family
        let solution = unsolved setup family

        if setup.Plan.Method = Method.TauInversion && family.Size > 0 then
            requireTrustworthy (byTau solution)
        else
            let attempts =
                seq {
                    yield! hint |> Option.map (withCopula setup) |> Option.toList
                    yield! starts solution |> List.truncate 3
                }

            let results = attempts |> Seq.map (climb solution) |> Seq.cache

            results
            |> Seq.tryFind _.Converged
            |> Option.orElseWith (fun () -> Seq.tryHead results)
            |> Option.defaultValue
                { solution with
                    Point = withCopula setup (Array.zeroCreate (solution.Lower.Length - setup.CopulaOffset))
                }
            |> requireTrustworthy

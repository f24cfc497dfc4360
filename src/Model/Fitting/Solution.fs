namespace Copula.Model

/// A family's likelihood at its estimate.
[<NoEquality; NoComparison>]
type internal Solution =
    {
        Setup: Setup
        Family: Family
        Likelihood: Objective
        Point: Point
        Value: float
        Ending: Ending
    }

    member this.Terms: Term[] = this.Likelihood.Terms
    member this.Unknowns: Unknown[] = this.Likelihood.Unknowns

    member this.Maximum: Maximum =
        {
            Point = this.Point
            Value = this.Value
            Ending = this.Ending
        }

    /// The same likelihood at another top.
    member this.At(top: Maximum) : Solution =
        { this with
            Point = top.Point
            Value = top.Value
            Ending = top.Ending
        }

    /// Where a point holds the copula's parameters. With a link, the coefficients stand for the first.
    member this.OfCopula: int[] =
        this.Likelihood.Where(fun unknown -> unknown.Place.IsParameter || unknown.Place.IsDependence)

    member this.Pairs: Pairs = this.Setup.Pairs
    member this.Plan: Plan = this.Setup.Plan

    /// Whether the first parameter varies with covariates.
    member this.HasLink: bool = this.Setup.Dependence.Length > 0 && this.Family.Size > 0

    /// Their working values.
    member this.Working: float[] = Vectors.gather this.OfCopula this.Point.Dense

    /// The same margins with other working values of the copula's parameters. Its log-likelihood is not worked out.
    member this.With(working: float[]) : Solution =
        let dense = Array.copy this.Point.Dense
        this.OfCopula |> Array.iteri (fun k i -> dense[i] <- working[k])

        { this with
            Solution.Point.Dense = dense
        }

    /// The first parameter for each linear predictor.
    member this.OfPredictors(etas: float[]) : float[] =
        (CopulaSources.link this.Family etas)[0]

    /// The copula's parameters; with a link, at the covariates' means.
    member this.Theta: float[] =
        if this.HasLink then
            Array.append
                (this.OfPredictors [| this.Working[0] |])
                (Vectors.gather (this.Likelihood.At Place.Parameter) this.Point.Dense)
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
        this.Unknowns[i].IsOnBound this.Point.Dense[i]

    /// The fitted margin of member 0 or 1.
    member this.Margin(index: int) : FittedMargin =
        this.Setup.Margins[min index (this.Setup.Margins.Length - 1)].Fitted this.Point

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
                |> Array.mapi (fun m ->
                    let model = models[min m (models.Length - 1)]
                    Lifetimes.inverse (pairs.HasIntervals && model.IsTakenAsKnown) model.Data pairs.Members[m])
        }

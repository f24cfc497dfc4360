namespace Copula.Model

/// The form that a statistic takes on the observed data. Every replicate takes it too, whatever its own times.
[<NoEquality; NoComparison>]
type internal SampleForm =
    {
        IsCensored: bool
        /// Whether the times are heavily tied, on a small grid.
        IsTied: Lazy<bool>
        /// Whether a statistic that sweeps the grid of event times takes them in groups.
        IsGrouped: Lazy<bool>
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal SampleForm =
    /// With covariates, the pairs of Cox-Snell residuals: each time as its own cumulative hazard. They have the
    /// copula of the times, and one margin for all.
    let residuals (solution: Solution) : Pairs =
        let pairs = solution.Pairs

        let residual (m: int) (one: Member) : Times =
            if one.Covariates.IsPlain then
                one.Times
            else
                let hazards = (solution.Margin m).HazardsOf(one.Times.Left, one.Covariates)
                Times.Censored(hazards |> Array.map (min 1e100), one.Times.IsEvent)

        if pairs.HasCovariates then
            pairs.WithTimes(residual 0 pairs.First, residual 1 pairs.Second)
        else
            pairs

    /// Times are grouped if their grid has more than `largest` cells.
    let ofObserved (largest: float) (solution: Solution) : SampleForm =
        let risks =
            lazy ((residuals solution).Members |> Array.map (_.Times >> RiskSets.ofTimes))

        let cells =
            lazy (risks.Value |> Array.fold (fun product risk -> product * float risk.Count) 1.0)

        let heavy = max 5 (solution.Pairs.Count / 20)

        {
            IsCensored = solution.Pairs.IsCensored
            IsTied =
                lazy
                    (cells.Value <= 40_000.0
                     && risks.Value
                        |> Array.exists (_.Events >> Array.exists (fun tied -> tied >= heavy)))
            IsGrouped = lazy (cells.Value > largest)
        }

/// What the statistics of one sample share, each made on first use.
[<Sealed>]
type internal SharedRanks(solution: Solution, form: SampleForm) =
    let residuals = lazy (SampleForm.residuals solution)

    // Uncensored ranks are turned so that the copula joins survival.
    let ranks =
        lazy
            let orientation =
                if form.IsCensored then
                    Orientation.Survival
                else
                    solution.Plan.Orientation

            match solution.Setup.Margins with
            | [| { PlugIn = Some first }; { PlugIn = Some second } |] when
                orientation = Orientation.Survival
                && solution.Plan.Margins |> Array.forall _.Kind.IsKaplanMeier
                && not (solution.Pairs.HasStrata || solution.Pairs.Absent.IsSome)
                ->
                {
                    First = first.Fit
                    Second = second.Fit
                }
            | _ -> Ranks.ofPairs orientation residuals.Value

    let exact = lazy Joint(ranks.Value, solution.Plan.IsPublished)

    let swept =
        lazy
            if form.IsGrouped.Value then
                Joint(QuantileGrid.ofRanks ranks.Value, solution.Plan.IsPublished)
            else
                exact.Value

    member _.Residuals: Pairs = residuals.Value
    member _.Exact: Joint = exact.Value
    member _.Swept: Joint = swept.Value

/// What a statistic is computed from: the observed data or one replicate, with the null model fitted to it.
[<Sealed>]
type FittedSample
    private (solution: Solution, family: Family, random: RandomStream, form: SampleForm, shared: SharedRanks) =
    internal new(solution: Solution, random: RandomStream, form: SampleForm) =
        FittedSample(solution, solution.Family, random, form, SharedRanks(solution, form))

    /// The data.
    member _.Pairs: Pairs = solution.Pairs

    /// The data, with each time of a margin that has covariates replaced by its Cox-Snell residual. Estimates that
    /// ignore covariates, as those of Nonparametric do, hold for these pairs. With delayed entry or intervals in such
    /// a margin there are none, and the test is refused.
    member _.Residuals: Pairs =
        for one in solution.Pairs.Members do
            if not one.Covariates.IsPlain && (one.Times.Entry.IsSome || one.Times.HasIntervals) then
                Fail.badInput
                    "With covariates, a sample's `Residuals` need exact or right-censored times without delayed entry."

        shared.Residuals

    /// The family under test. It is the fitted one, except in the test of independence.
    member _.Family: Family = family

    /// The fitted copula, in the orientation of the fit. With a dependence formula it is at the covariates' means.
    member _.Copula: Copula =
        {
            Of = solution.Family
            Theta = solution.Theta
            Joins = solution.Plan.Orientation
        }

    /// The maximum of the likelihood.
    member _.LogLikelihood: float = solution.Value

    /// The settings, with the margins, method and orientation that were used.
    member _.Settings: Settings = solution.Plan.Resolved

    /// Whether the observed data are censored. A replicate that happens not to be gives their answer.
    member _.IsCensored: bool = form.IsCensored

    /// Each member's average ranks over n + 1, on the scale of `CopulaOfRanks`. They are for uncensored pairs.
    member _.Ranks: float[] * float[] =
        let ranks = shared.Exact.Ranks

        let arguments (fit: StepFit) : float[] =
            PlugIns.survivalArguments (PlugIns.calibrated ranks.Count fit) fit

        arguments ranks.First, arguments ranks.Second

    /// The fitted copula on the scale of `Ranks` and `EmpiricalCopula`. Uncensored, that is the family's C itself.
    /// Under censoring it is the copula that joins the two survival functions.
    member this.CopulaOfRanks: Copula =
        let isTurned (index: int) : bool =
            form.IsCensored && not (solution.Plan.Orientation.UsesSurvival index)

        { this.Copula with
            Joins =
                Orientation.All
                |> List.find (fun way -> way.UsesSurvival 0 = isTurned 0 && way.UsesSurvival 1 = isTurned 1)
        }

    /// Where each member's Kaplan-Meier curve ends. Nothing is known of the copula below that.
    member this.LowestRanks: float * float =
        Array.last this.Joint.Ranks.First.Survival, Array.last this.Joint.Ranks.Second.Survival

    /// The data's copula where the Kaplan-Meier curves first reach each u and v, or else end: the two levels there,
    /// and Dabrowska's estimate.
    member this.EmpiricalCopula(points: float[] * float[]) : float[] * float[] * float[] =
        let steps (fit: StepFit) (levels: float[]) : int[] =
            let falls = Array.map (~-) fit.Survival

            levels
            |> Array.map (fun u -> min fit.Risk.Count (Sorting.countBelow falls (-u - 1e-12)))

        let ranks = this.Joint.Ranks
        let first, second = steps ranks.First (fst points), steps ranks.Second (snd points)
        Ranks.survivalAt ranks.First first, Ranks.survivalAt ranks.Second second, this.Joint.At(first, second)

    /// A number between 0 and 1 from this sample's own random stream, so that a seed still gives one result.
    member _.Uniform() : float = random.Uniform()

    member internal _.Solution: Solution = solution
    member internal _.Random: RandomStream = random
    member internal _.Form: SampleForm = form
    member internal _.IsPublished: bool = solution.Plan.IsPublished

    /// The ranks, for a statistic that sweeps their grid.
    member internal _.Swept: Joint = shared.Swept

    /// The ranks, for a statistic that sweeps their grid only under censoring.
    member internal _.Joint: Joint = if form.IsCensored then shared.Swept else shared.Exact

    /// Whether those ranks are heavily tied, on a small grid.
    member internal _.IsCoarse: bool =
        form.IsTied.Value || (form.IsCensored && form.IsGrouped.Value)

    member internal _.Testing(other: Family) : FittedSample =
        FittedSample(solution, other, random, form, shared)

    /// The observed data, with their own random stream. Only a grid that could not be swept is grouped.
    static member internal Observed(solution: Solution) : FittedSample =
        FittedSample(
            solution,
            Bootstrap.observedStream solution.Plan.Settings,
            SampleForm.ofObserved Ranks.largestGrid solution
        )

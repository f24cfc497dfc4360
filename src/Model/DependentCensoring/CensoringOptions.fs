namespace Copula.Model

/// The dependence that a test of dropout looks for.
[<RequireQualifiedAccess>]
type Alternative =
    /// Dependence of either sign.
    | TwoSided
    /// Those who drop out would have had the event sooner than the others.
    | Positive
    /// Those who drop out would have had the event later than the others.
    | Negative

/// The choices for an analysis of dependent censoring. Start from `CensoringOptions.defaults`.
[<NoEquality; NoComparison>]
type CensoringOptions =
    {
        /// Exponential or Weibull margins serve the tests, the estimates of tau and the effects of covariates. With the
        /// default, Cox, the effects assume no shape, and the rest take Weibull.
        Margins: Margin
        /// The dependence that the tests look for.
        Alternative: Alternative
        /// Ours, or the paper's own variances and rule for ties.
        Conventions: Conventions
        /// The verdict counts a p-value that is at most this.
        Alpha: float
        /// The Archimedean family of the estimates and the curves.
        Family: Family
        /// The values at which the family's parameters after the first are held.
        OtherParameters: float list
        /// The assumed taus of the curves. None gives those of −0.5, −0.25, …, 0.75 that the family reaches.
        Taus: float list option
        /// The times at which to give the hazards. None gives the quartiles of the event times.
        At: float list option
        /// The time to which the arms' means are restricted. None gives the last to which every arm was followed.
        Horizon: float option
        /// The confidence level of intervals and bands.
        Level: float
        /// The number of bootstrap replicates. With 0 there are no intervals, and every p-value is asymptotic.
        /// Left at its default, it is 999, and the tests stop early.
        Bootstrap: int
        /// Whether the tests stop drawing replicates once they are settled. None gives true unless `Bootstrap` is named.
        StopsEarly: bool option
        /// The same seed gives the same result on any number of threads.
        Seed: int64
        /// Threads, progress and cancellation.
        Execution: Execution
    }

/// The default options.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module CensoringOptions =
    /// Two-sided tests with Weibull margins, effects with Cox margins, and curves under Frank's family, which has dependence of both signs.
    let defaults: CensoringOptions =
        {
            Margins = Margin.cox
            Alternative = Alternative.TwoSided
            Conventions = Conventions.Calibrated
            Alpha = Settings.defaults.Alpha
            Family = Family.frank
            OtherParameters = []
            Taus = None
            At = None
            Horizon = None
            Level = Settings.defaults.Level
            Bootstrap = Settings.defaults.Bootstrap
            StopsEarly = None
            Seed = Settings.defaults.Seed
            Execution = Execution.defaults
        }

    /// What the bootstrap needs of the options.
    let internal resampling (settings: CensoringOptions) : Settings =
        { Settings.defaults with
            Bootstrap = settings.Bootstrap
            StopsEarly = settings.StopsEarly
            Seed = settings.Seed
            Execution = settings.Execution
        }

    /// Runs an analysis of about this many stages, as `Settings.running` does, with the count of replicates written out.
    let internal running
        (stages: int)
        (settings: CensoringOptions)
        (work: CensoringOptions -> 'T)
        : Result<'T, Problem> =
        Settings.running stages (Settings.counted (resampling settings)) (fun counted ->
            work
                { settings with
                    Bootstrap = counted.Bootstrap
                    StopsEarly = counted.StopsEarly
                    Execution = counted.Execution
                })

    /// Whether the tests take Weibull margins, and not exponential ones.
    let internal hasShape (margins: Margin) : bool =
        if not (List.contains margins [ Margin.exponential; Margin.weibull; Margin.cox ]) then
            Fail.badInput $"For dependent censoring `Margins` must be exponential, weibull or cox, not {margins.Name}."

        margins <> Margin.exponential

    let internal marginsInWords (settings: CensoringOptions) : string =
        if hasShape settings.Margins then
            "Weibull"
        else
            "exponential"

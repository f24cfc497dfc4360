namespace Copula.Model

/// How the copula is estimated.
[<RequireQualifiedAccess>]
type Method =
    /// The margins first, under working independence, and then the copula.
    | TwoStage
    /// Everything at once. With Kaplan-Meier or Cox margins that includes every jump.
    | MaximumLikelihood
    /// The parameter at which the family's Kendall's tau is the data's.
    | TauInversion

/// Whose conventions to follow where ours differ from the papers'.
[<RequireQualifiedAccess>]
type Conventions =
    /// Ours, chosen so that p-values and intervals keep their level.
    | Calibrated
    /// Each paper's own, to reproduce its tables.
    | Published

/// Where standard errors and intervals come from.
[<RequireQualifiedAccess>]
type Intervals =
    /// The information and the influence of the first stage; the bootstrap for a model that has no such formula.
    | Analytic
    /// The nonparametric bootstrap, which estimates everything again on resampled pairs.
    | Bootstrap

/// The distribution that a p-value comes from.
[<RequireQualifiedAccess>]
type Reference =
    /// Replicates drawn from the fitted model.
    | Bootstrap
    /// The statistic's large-sample distribution.
    | Asymptotic
    /// A scaled chi-squared with a mass at zero, fitted to the replicates.
    | ScaledChiSquared

/// The joint survival function in the concordance equations.
[<RequireQualifiedAccess>]
type JointSurvival =
    /// The family's copula of the Kaplan-Meier margins.
    | Model
    /// Dabrowska's nonparametric estimate.
    | Dabrowska

/// The choices for a fit, a test or a check. Start from `Settings.defaults`.
[<NoEquality; NoComparison>]
type Settings =
    {
        /// The margins. None gives Kaplan-Meier, or Cox where there are covariates.
        Margins: Margin option
        /// The second member's margin, if it differs from the first's.
        SecondMargin: Margin option
        /// Whether the two members have one margin, with the same parameters and coefficients.
        SharedMargins: bool
        /// None gives two-stage for Kaplan-Meier and Cox margins, and maximum likelihood for the rest. With covariates and
        /// no margins named, it gives two-stage wherever the design allows, so that the family cannot bias an effect.
        Method: Method option
        /// None gives survival for parallel times and cdf for sequential ones.
        Orientation: Orientation option
        /// Ours, or each paper's own.
        Conventions: Conventions
        /// Sequential times: whether some people never have the first event.
        Cure: bool
        /// With a cure fraction: the share who can have the first event, if it is known.
        Susceptible: float option
        /// Sequential times: model only those whose first event comes by this time.
        Truncate: float option
        /// Recurrent gaps: how the copula joins them. None gives exchangeable.
        Structure: Structure option
        /// The confidence level of intervals.
        Level: float
        /// Where standard errors and intervals come from.
        Intervals: Intervals
        /// The tests that a check runs. None gives all that apply.
        Tests: Test list option
        /// A check rejects a family whose p-value is at most this.
        Alpha: float
        /// Where a single test's p-value comes from. A check always uses the bootstrap.
        Reference: Reference
        /// How many times the fisher-z test imputes censored pairs.
        Imputations: int
        /// The joint survival function in the concordance test.
        JointSurvival: JointSurvival
        /// The number of bootstrap replicates. Left at its default, it is 999, and tests stop early.
        Bootstrap: int
        /// Whether a test stops drawing replicates once its decision is settled. None gives true unless `Bootstrap` is named.
        StopsEarly: bool option
        /// The same seed gives the same result on any number of threads.
        Seed: int64
        /// Threads, progress and cancellation.
        Execution: Execution
    }

/// The default settings.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Settings =
    /// A record cannot tell a named 999 from a default one, so the default is a count near it that nobody names.
    let private unnamed = 1009

    /// Rank-based margins, 95% intervals and up to 999 replicates.
    let defaults: Settings =
        {
            Margins = None
            SecondMargin = None
            SharedMargins = false
            Method = None
            Orientation = None
            Conventions = Conventions.Calibrated
            Cure = false
            Susceptible = None
            Truncate = None
            Structure = None
            Level = 0.95
            Intervals = Intervals.Analytic
            Tests = None
            Alpha = 0.05
            Reference = Reference.Bootstrap
            Imputations = 10
            JointSurvival = JointSurvival.Model
            Bootstrap = unnamed
            StopsEarly = None
            Seed = 1L
            Execution = Execution.defaults
        }

    /// The settings with the number of replicates, and whether tests stop early, written out.
    let counted (settings: Settings) : Settings =
        let stopsEarly = defaultArg settings.StopsEarly (settings.Bootstrap = unnamed)

        { settings with
            Bootstrap =
                if stopsEarly && settings.Bootstrap = unnamed then
                    999
                else
                    settings.Bootstrap
            StopsEarly = Some stopsEarly
        }

    /// Runs a calculation of about this many stages, with one overall fraction of progress, and catches its problem.
    let internal running (stages: int) (settings: Settings) (work: Settings -> 'T) : Result<'T, Problem> =
        Fail.catch (fun () ->
            Execution.tracked stages settings.Execution (fun execution -> work { settings with Execution = execution }))

    /// The settings for replicates that are drawn after a fit has returned, when its progress and its cancellation no
    /// longer apply.
    let internal afterFit (replicates: int) (settings: Settings) : Settings =
        { settings with
            Bootstrap = replicates
            Execution =
                { Execution.defaults with
                    Threads = settings.Execution.Threads
                }
        }

namespace Copula.Model

/// Which values of a statistic speak against the null model.
type internal Tail =
    | Upper
    | Both

/// A test's answer from its large-sample distribution.
[<NoEquality; NoComparison>]
type LargeSample =
    {
        /// The standardised statistic.
        Statistic: float
        /// Its p-value.
        PValue: float
        /// More about the observed data.
        Details: (string * float) list
        /// What the user should know before relying on the p-value.
        Warnings: string list
    }

/// All that the bootstrap needs of a test. It has no loop of its own: the engine evaluates it on every replicate.
[<NoEquality; NoComparison>]
type internal Procedure =
    {
        Description: string
        Obstacles: (Settings -> Family -> Pairs -> string option) list
        Tail: Tail
        /// On a replicate ∞ is the most extreme value.
        Value: FittedSample -> Result<float, Problem>
        Details: FittedSample -> (string * float) list
        Asymptotic: (FittedSample -> LargeSample) option
        /// Whether the statistic is a likelihood ratio, which a scaled chi-squared can approximate.
        IsLikelihoodRatio: bool
        /// Its share in a verdict.
        Weight: float
    }

    /// Why the test does not apply to this model and these data.
    member this.Obstacle(setup: Setup, family: Family) : string option =
        this.Obstacles
        |> List.tryPick (fun reason -> reason (setup.For family).Plan.Resolved family setup.Pairs)

/// Settings name statistics, and a statistic's sample holds settings. This class closes that circle.
[<Sealed>]
type internal DefinedStatistic(name: string, procedure: Procedure) =
    inherit Statistic(name)
    member _.Procedure: Procedure = procedure

/// Tests from statistics. The library draws the replicates, fits each again, and gives the p-value.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Statistic =
    let internal procedure (statistic: Statistic) : Procedure =
        (statistic :?> DefinedStatistic).Procedure

    let private change (edit: Procedure -> Procedure) (statistic: Statistic) : Statistic =
        DefinedStatistic(statistic.Name, edit (procedure statistic))

    let private guarded (name: string) (run: 'A -> 'B) : 'A -> 'B =
        Fail.naming $"The statistic '{name}'" run

    /// A statistic whose large values speak against the family.
    let upper (name: string) (value: FittedSample -> Result<float, Problem>) : Statistic =
        DefinedStatistic(
            name,
            {
                Description = "a statistic that the authors defined"
                Obstacles = []
                Tail = Upper
                Value = guarded name value
                Details = fun _ -> []
                Asymptotic = None
                IsLikelihoodRatio = false
                Weight = 1.0
            }
        )

    /// A statistic whose large and small values both speak against the family.
    let twoSided (name: string) (value: FittedSample -> Result<float, Problem>) : Statistic =
        upper name value |> change (fun current -> { current with Tail = Both })

    /// Twice a gain in log-likelihood within a larger model. Its p-value can also come from a scaled chi-squared.
    let likelihoodRatio (name: string) (value: FittedSample -> Result<float, Problem>) : Statistic =
        upper name value
        |> change (fun current ->
            { current with
                IsLikelihoodRatio = true
            })

    /// Adds a reason for which the test may not apply, such as "it needs uncensored times". A check then leaves the
    /// test out with that reason. The settings have their margins, method and orientation filled in.
    let unless (obstacle: Settings -> Family -> Pairs -> string option) (statistic: Statistic) : Statistic =
        statistic
        |> change (fun current ->
            { current with
                Obstacles =
                    current.Obstacles
                    @ [
                        fun settings family -> guarded statistic.Name (fun pairs -> obstacle settings family pairs)
                    ]
            })

    /// Adds named numbers about the observed data to the test's result.
    let withDetails (details: FittedSample -> (string * float) list) (statistic: Statistic) : Statistic =
        statistic
        |> change (fun current ->
            { current with
                Details = guarded statistic.Name details
            })

    /// Gives the test an asymptotic reference.
    let withAsymptotic (answer: FittedSample -> LargeSample) (statistic: Statistic) : Statistic =
        statistic
        |> change (fun current ->
            { current with
                Asymptotic = Some(guarded statistic.Name answer)
            })

    /// Makes the test count this many times in a verdict.
    let weighted (weight: float) (statistic: Statistic) : Statistic =
        if not (weight > 0.0 && weight < infinity) then
            invalidArg (nameof weight) "A test's weight must be positive."

        statistic |> change (fun current -> { current with Weight = weight })

    /// Sets the words with which a report's methods describe the test, such as "the distance of … (Author 2001)".
    let describedAs (description: string) (statistic: Statistic) : Statistic =
        statistic
        |> change (fun current ->
            { current with
                Description = description
            })

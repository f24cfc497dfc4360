namespace Copula.Model

/// The words of a design whose copula joins a time that nobody can observe.
[<RequireQualifiedAccess>]
type internal LatentWording =
    {
        /// That time.
        Latent: string
        /// The two times that are seen, as in "pfs and os".
        Observed: string
        /// Whether those are the times that the user gave, so that a verdict leads with them.
        Leads: bool
    }

/// What a design says of a fit, in its verdict, its summary, its methods paragraph and its plots.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Wording =
    {
        /// The two times whose dependence tau measures, by the user's names for them.
        Related: string * string
        /// How many units and events there are.
        Counts: string
        /// Each of the design's options that is in use, in a few words.
        Choices: string list
        /// What the copula joins.
        Joined: string
        /// What else a methods paragraph must say of the model.
        Assumptions: string list
        /// Which pairs the copula does not describe, as in "whose first time is censored".
        Undescribed: string option
        Latent: LatentWording option
    }

    member this.Subject: string = $"{fst this.Related} and {snd this.Related}"

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Wording =
    let ofPairs (settings: Settings) (pairs: Pairs) : Wording =
        let (first, second), counts = pairs.Names, pairs.Counts

        let kind (index: int) : string =
            if settings.Orientation.Value.UsesSurvival index then
                "survival"
            else
                "distribution"

        {
            Related =
                if first = second then
                    $"one member's {first}", "the other's"
                else
                    first, second
            Counts =
                $"{counts.Pairs} pairs: {counts.BothObserved} with both events, {counts.FirstOnly} first only, {counts.SecondOnly} second only, {counts.Neither} neither."
            Choices = []
            Joined =
                if kind 0 = kind 1 then
                    $"the {kind 0} functions of {first} and {second}"
                else
                    $"the {kind 0} function of {first} and the {kind 1} function of {second}"
            Assumptions = []
            Undescribed = None
            Latent = None
        }

    /// For any number of times to an id. `units` and `members` are what those are called, as in "clusters of" 3 "members".
    let ofMany (units: string) (members: string) (related: string * string) (clusters: Pairs) : Wording =
        let counts = clusters.Clusters.Value

        let sizes =
            [ counts.Smallest; counts.Largest ]
            |> List.distinct
            |> List.map string
            |> String.concat " to "

        {
            Related = related
            Counts =
                $"{counts.Clusters} {units} {sizes} {members}: {counts.Members} {members}, {counts.Events} with an event."
            Choices = []
            Joined = $"the survival functions of all the {members} of each id"
            Assumptions = []
            Undescribed = None
            Latent = None
        }

/// What the designs with any number of times to an id have in common.
module internal Copula.Model.ManyMembers

let size: Feature =
    { Features.ofSettings "`Size`" (fun _ -> false) with
        InScenario = fun scenario -> scenario.Size.IsSome || scenario.SmallestSize.IsSome
    }

/// Under censoring, a copula of distribution functions would need a sum over every subset of the censored members.
let private requireSurvival (orientation: Orientation) : unit =
    if orientation <> Orientation.Survival then
        Fail.badInput
            $"The copula of clusters and of recurrent gaps joins survival functions, so it cannot have the orientation {orientation.Name}. Use `Orientation = survival`, and a family that is not turned."

/// All members share one margin, and a copula of their survival functions joins them.
let settle (clusters: Pairs) (plan: Plan) : Plan =
    requireSurvival plan.Orientation

    Require.none
        [
            plan.Margins[0].Name <> plan.Margins[1].Name,
            $"With `Design = {clusters.Scheme.Name}` all members share one margin, so give `Margins` only one."
            plan.IsPublished,
            $"`Conventions = published` are those of papers on pairs, so they do not go with `Design = {clusters.Scheme.Name}`."
        ]

    { plan with
        Plan.Settings.SharedMargins = true
    }

/// The one margin. `steps` gives a Kaplan-Meier or Cox margin's part.
let layout (clusters: Pairs) (steps: MarginData -> MarginPlace -> MarginModel) : MarginLayout =
    let one = clusters.First

    let data =
        MarginData.make one.Name one.Times one.Covariates (clusters.UnitOfMembers()) "Take it out of the formula."
        |> MarginData.weighted clusters.Weights

    {
        Data = [| data |]
        Slots = [| Array.init one.Times.Count id |]
        Steps = steps data
        Rounding = None
        IsSeparable = fun _ -> true
        Typical = fun _ -> id
        Amend = fun _ -> id
        Warnings = []
    }

/// The times at which a scenario's members reach these cumulative hazards.
let times (scenario: Scenario) (etas: float[]) (hazards: float[]) : float[] =
    let events = TrueMargin.invert etas hazards scenario.Margins

    if events |> Array.exists (fun time -> not (time > 1e-147 && time < infinity)) then
        ScenarioCensoring.refuseExtreme ()

    events

/// Each cluster's covariate x, and its linear predictor.
let covariate (scenario: Scenario) (random: RandomStream) : float[] * float[] =
    let x =
        if scenario.Effect.IsSome then
            Array.map round (random.Uniforms scenario.Pairs)
        else
            Array.zeroCreate scenario.Pairs

    x, Array.map ((*) (defaultArg scenario.Effect 0.0)) x

/// Each cluster's value, for each of its members.
let byMember (sizes: int[]) (values: 'T[]) : 'T[] =
    Array.map2 Array.create sizes values |> Array.concat

/// Draws each cluster's size, up to the scenario's or else the usual one. `joined` is how many of that
/// many members one copula joins.
let sizes (usual: int) (joined: int -> int) (scenario: Scenario) (copula: Copula) : RandomStream -> int[] =
    let most = defaultArg scenario.Size usual
    let least = defaultArg scenario.SmallestSize most

    Require.none
        [
            most < 2 || most > ClusterAssembly.largest,
            $"`Size` must be from 2 to {ClusterAssembly.largest}, not {most}."
            least < 1 || least > most, $"`SmallestSize` must be from 1 to `Size`, which is {most}, not {least}."
            float most * float scenario.Pairs > 5e7, "`Pairs` times `Size` must be at most 50000000."
            scenario.SecondEffect.IsSome || scenario.Dependence.IsSome,
            "`SecondEffect` and `Dependence` are drawn only for designs of two times."
            scenario.SecondMargin.IsSome, "All members share one margin in this design, so give `Margins` only one."
        ]

    requireSurvival copula.Joins
    Dimension.require (joined most) copula.Family copula.Theta
    fun random -> Array.init scenario.Pairs (fun _ -> least + random.Index(most - least + 1))

/// A scenario's sample, from each cluster's covariate and size and its members' times.
let sample (scheme: Scheme) (scenario: Scenario) (x: float[]) (sizes: int[]) (times: Times) : Pairs =
    let seen =
        if scenario.Rounding.IsSome then
            ScenarioCensoring.rounded scenario.Rounding times
        else
            times

    Pairs.OfClusters(scheme, "time", seen, sizes)
    |> ScenarioPairs.withCovariate scenario (byMember sizes x)

/// The shape of the dependence, estimated without a family, against the families' own.
module internal Copula.Model.ShapePlots

open System
open MathNet.Numerics.Statistics

let private replicates = 200

/// At most this many of the pairs, and the end of a caption that says what was done. With covariates, each time is
/// replaced by its fitted cumulative hazard, since the copula joins the times given the covariates.
let sample (most: int) (fit: FitResult) : Pairs * string =
    let solution = fit.Model.Solution

    Ranks.obstacle solution.Plan.Orientation solution.Pairs
    |> Option.iter Fail.badInput

    if solution.HasLink then
        Fail.badInput "it needs one copula for all pairs, not a dependence formula"

    let rows, thinning =
        Layers.chosen most fit.Settings.Seed (Array.init solution.Pairs.Count id)

    let pairs = solution.Pairs.Take rows

    let isTied (one: Member) : bool =
        3 * (RiskSets.ofTimes one.Times).Count < one.Times.Events

    let note =
        if Array.exists isTied pairs.Members then
            " Most times are tied, which moves the data away from any family here: trust the tests, not this plot."
            + thinning
        else
            thinning

    let residuals (index: int) : Times =
        let one, margin = pairs.Members[index], solution.Margin index
        Times.Censored(margin.HazardsOf(one.Times.Left, one.Covariates) |> Array.map (min 1e300), one.Times.IsEvent)

    if pairs.HasCovariates then
        pairs.WithTimes(residuals 0, residuals 1), " The times are adjusted for the covariates." + note
    else
        pairs, note

let joint (fit: FitResult) (pairs: Pairs) : Joint =
    Joint(Ranks.ofPairs fit.Model.Solution.Plan.Orientation pairs, false)

/// Normal limits around each estimate, from its standard deviation over resampled pairs, and how many resamples count.
let private limits
    (fit: FitResult)
    (pairs: Pairs)
    (estimate: Joint -> float[])
    (centres: float[])
    : (float * float)[] * int =
    let settings = Settings.afterFit replicates fit.Settings

    let draws =
        Bootstrap.run settings "plots" (fun random ->
            pairs.Take(Array.init pairs.Count (fun _ -> random.Index pairs.Count))
            |> joint fit
            |> estimate)
        |> Array.choose Result.toOption

    let around (k: int) (centre: float) : float * float =
        let spread =
            ArrayStatistics.StandardDeviation(draws |> Array.map (fun draw -> draw[k]))

        let half = Special.criticalValue settings.Level * spread
        centre - half, centre + half

    Array.mapi around centres, draws.Length

/// Each Archimedean family's curve, and a sentence that names the other families.
let curves (value: float -> Copula -> float) (grid: float[]) (fits: FitResult list) : PlotSeries list * string =
    let others = fits |> List.filter (_.Family.IsArchimedean >> not)

    [
        for k, fit in List.indexed fits do
            if fit.Family.IsArchimedean then
                let copula = Fit.copula fit

                Layers.series
                    fit.Family.Name
                    PlotMark.Line
                    (PlotRole.Group k)
                    grid
                    [| for v in grid -> value v copula |]
    ],
    if others.IsEmpty then
        ""
    else
        $" There is no curve for {Text.some (others |> List.map _.Family.Name)}: only an Archimedean family has one."

/// The axis of the value of the copula, in the words of the orientation.
let levelAxis (fit: FitResult) (least: float) (greatest: float) : PlotAxis =
    let meaning =
        match fit.Model.Solution.Plan.Orientation with
        | Orientation.Survival -> "joint survival (late to early)"
        | Orientation.Cdf -> "joint distribution (early to late)"
        | _ -> "value of the copula"

    Layers.axis $"v, the {meaning}" least greatest

let lambda (fits: FitResult list) : Plot =
    let fit = fits.Head
    let pairs, note = sample (if fit.Pairs.IsCensored then 2000 else 20_000) fit
    let curve = KendallProcess.curve (joint fit pairs)

    if curve.V.Length < 3 then
        Fail.noEstimate "censoring hides almost all of it"

    let rows =
        Layers.evenly (min 200 curve.V.Length) 0.0 (float (curve.V.Length - 1))
        |> Array.map (round >> int)

    let v, from = Vectors.gather rows curve.V, pairs.Count + 1 - curve.V.Length
    let values = Array.map2 (-) v (Vectors.gather rows curve.K)

    let band, used =
        limits fit pairs (fun resample -> Vectors.gather rows (KendallProcess.acrossTies resample).[from..]) values

    let grid = Layers.evenly 101 v[0] 1.0

    let families, lacking =
        curves (fun v copula -> v - (Copula.kendallDistribution v copula).Value) grid fits

    let series =
        [
            Layers.series
                "no dependence"
                PlotMark.Line
                (PlotRole.Guide 2)
                grid
                [| for v in grid -> v * log (max v 1e-300) |]
            { Layers.series "data" PlotMark.Line PlotRole.Data v values with
                // K(v) is at least v.
                Limits =
                    (band, values)
                    ||> Array.map2 (fun (lower, upper) value -> lower, min upper (max 0.0 value))
            }
            yield! families
        ]

    let source, range =
        if pairs.IsCensored then
            "Genest and Rivest 1993; Wang and Wells 2000",
            (if from > 0 then
                 $" Censoring hides the part below {Text.rounded v[0]}."
             else
                 "")
        else
            "Genest and Rivest 1993", ""

    {
        Name = "lambda"
        Title = "The shape of the dependence"
        Caption =
            $"Each family has its own curve λ(v), which lies higher where the dependence is stronger ({source}). The black line is the data's, with a pointwise {Summary.percent fit.Settings.Level} band from {used} bootstrap samples. A family that fits stays mostly inside the band.{range}{lacking}{note}"
        XAxis = levelAxis fit v[0] 1.0
        YAxis = Layers.covering "λ(v) = v − K(v)" 0.0 (Layers.heights series)
        Series = series
    }

/// Neighbouring groups joined into about `count`, with like numbers of comparisons. Under censoring, groups of equal
/// width would leave some nearly empty.
let private balanced (count: int) (groups: CrossRatios.Group[]) : CrossRatios.Group[] =
    let size (group: CrossRatios.Group) : float = group.Concordant + group.Discordant
    let before = groups |> Array.map size |> Array.scan (+) 0.0

    let join (parts: CrossRatios.Group[]) : CrossRatios.Group =
        {
            From = parts[0].From
            To = (Array.last parts).To
            Survival =
                (parts |> Array.sumBy (fun part -> part.Survival * size part))
                / Array.sumBy size parts
            Concordant = parts |> Array.sumBy _.Concordant
            Discordant = parts |> Array.sumBy _.Discordant
        }

    Array.indexed groups
    |> Array.groupBy (fun (k, group) -> int (float count * (before[k] + 0.5 * size group) / Array.last before))
    |> Array.map (snd >> Array.map snd >> join)

let crossRatio (fits: FitResult list) : Plot =
    let fit = fits.Head
    let pairs, note = sample 2000 fit

    let groups, empty =
        CrossRatios.grouped 100 (joint fit pairs)
        |> balanced (Math.Clamp(pairs.Counts.BothObserved / 15, 3, 8))
        |> Array.partition (fun group -> group.Concordant > 0.0 && group.Discordant > 0.0)

    if groups.Length = 0 then
        Fail.noEstimate "too few pairs can be compared"

    // A half is added so that a resample with no discordant pairs still counts.
    let logRatios (sample: Joint) : float[] =
        let concordant, discordant = CrossRatios.byRiskSet sample

        groups
        |> Array.map (fun group ->
            log (0.5 + Array.sum concordant[group.From .. group.To])
            - log (0.5 + Array.sum discordant[group.From .. group.To]))

    let v = groups |> Array.map _.Survival

    let values =
        groups |> Array.map (fun group -> log (group.Concordant / group.Discordant))

    let whiskers, used = limits fit pairs logRatios values

    let least, greatest =
        max 0.005 (Array.min v - 0.05), min (Array.max v + 0.05) (0.5 + 0.5 * min 0.999 (Array.max v))

    let axis = levelAxis fit (min least (Array.min v)) greatest

    let families, lacking =
        curves (fun v copula -> log (Copula.crossRatio v copula).Value) (Layers.evenly 81 least greatest) fits

    let series =
        [
            { Layers.level "no dependence" 0.0 axis with
                Role = PlotRole.Guide 2
            }
            yield! families
            { Layers.series "data" PlotMark.Points PlotRole.Data v values with
                Limits = whiskers
            }
        ]

    let hidden =
        if empty.Length = 0 then
            ""
        else
            $""" The ratio is 0 or infinite in {Text.count empty.Length "further group"}."""

    {
        Name = "cross-ratio"
        Title = "Where the dependence is strong"
        Caption =
            $"The cross ratio is the odds that two comparable pairs are in the same order in both times (Oakes 1989). On this log scale 0 is independence. The points are the data's, in groups of like size, with {Summary.percent fit.Settings.Level} intervals from {used} bootstrap samples. A family that fits passes through most of the intervals.{hidden}{lacking}{note}"
        XAxis = axis
        YAxis = Layers.covering "Log of the cross ratio" 0.0 (Layers.heights series)
        Series = series
    }

let wang (fit: FitResult) : Plot =
    let pairs, note = sample Layers.mostPoints fit

    if not fit.Family.IsArchimedean then
        Fail.badInput "it needs an Archimedean family"

    let completed =
        Imputation.sampler
            fit.Family
            fit.Model.Solution.Theta
            false
            (joint fit pairs)
            (Bootstrap.observedStream fit.Settings)

    let u = completed.U[0]
    let undefined = (Array.filter Double.IsNaN u).Length

    let points (label: string) (group: int) (isObserved: bool) : PlotSeries =
        Layers.series label PlotMark.Points (PlotRole.Group group) completed.V u
        |> Layers.take (
            Vectors.indicesWhere u.Length (fun i ->
                (pairs.First.Times.IsEvent i && pairs.Second.Times.IsEvent i) = isObserved
                && not (Double.IsNaN u[i]))
        )

    let sentences =
        [
            $"If {fit.Family.Name} is right, this transform of the pairs spreads them evenly from bottom to top at every v (Wang 2010). A trend, a funnel or a gap speaks against it."
            if pairs.IsCensored then
                "A censored pair is drawn at random from where the family says it could be, so it cannot show much misfit."
            if undefined > 0 then
                $"""U is 0/0 for {Text.count undefined "pair"}, not shown."""
        ]

    {
        Name = "uv"
        Title = $"What {fit.Family.Name} leaves unexplained"
        Caption = String.concat " " sentences + note
        XAxis = levelAxis fit 0.0 1.0
        YAxis = Layers.axis $"U, the share of {pairs.First.Name}" 0.0 1.0
        Series =
            [ points "both observed" 0 true; points "censored, imputed" 3 false ]
            |> List.filter (fun series -> series.X.Length > 0)
    }

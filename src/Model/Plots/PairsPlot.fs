/// The pairs on the copula's scale, over the fitted density.
module internal Copula.Model.PairsPlot

open System

/// Each member's fitted distribution function, given its covariates: halfway across the step or the interval of an
/// event, and at the time itself if that is censored.
let private positions (margin: FittedMargin) (one: Member) : float[] =
    let times = one.Times

    let at (ends: float[]) : float[] =
        [| for hazard in margin.HazardsOf(ends, one.Covariates) -> 1.0 - exp -hazard |]

    Array.map2 (fun before after -> 0.5 * (before + after)) (at (times.OpenLeft())) (at (times.LastSeen()))

let private contours (copula: Copula) : PlotSeries list =
    // The nodes crowd toward the edges, where a density changes fastest.
    let grid =
        [|
            for angle in Layers.evenly 48 0.03 (Math.PI - 0.03) -> 0.5 - 0.5 * cos angle
        |]

    let logDensity (u: float) (v: float) : float =
        match Copula.logDensity u v copula with
        | Some value when value > -50.0 -> min value 50.0
        | _ -> -50.0

    let values = grid |> Array.map (fun u -> Array.map (logDensity u) grid)

    [
        for guide, density in [ 2, 0.5; 1, 1.0; 0, 2.0 ] do
            // The nudge keeps rounding noise from drawing lines where the density is 1 throughout.
            let x, y = Contours.trace grid values (log density + 1e-7)

            if x.Length > 0 then
                Layers.series $"density {Text.number density}" PlotMark.Line (PlotRole.Guide guide) x y
    ]

let make (fit: FitResult) : Plot =
    let solution = fit.Model.Solution
    let pairs = solution.Setup.Design.Described solution.Plan solution.Pairs
    let first, second = pairs.First.Times, pairs.Second.Times

    let rows, thinning =
        Layers.chosen Layers.mostPoints fit.Settings.Seed (Array.init pairs.Count id)

    let shown = pairs.Take rows

    let u, v =
        positions (solution.Margin 0) shown.First, positions (solution.Margin 1) shown.Second

    let lines = contours (Fit.copula fit)

    let pattern (group: int) (label: string, events: bool * bool) : PlotSeries =
        Layers.series label PlotMark.Points (PlotRole.Group group) u v
        |> Layers.take (
            Vectors.indicesWhere rows.Length (fun k -> (first.IsEvent rows[k], second.IsEvent rows[k]) = events)
        )

    let points =
        [
            "both observed", (true, true)
            "first censored", (false, true)
            "second censored", (true, false)
            "both censored", (false, false)
        ]
        |> List.mapi pattern
        |> List.filter (fun series -> series.X.Length > 0)

    let sentences =
        [
            "Each time is replaced by its place in its own fitted distribution, from 0 (earliest) to 1 (latest), so that only the dependence is left."
            if pairs.IsCensored then
                "A censored time truly lies further right or further up than its mark, so heavy censoring leaves those parts empty."
            if lines.IsEmpty then
                "The fitted copula is independence, which spreads the pairs evenly."
            else
                $"The grey contours show where {fit.Family.Name} expects pairs: independence has density 1 everywhere, so 2 is twice as crowded."
            if solution.HasLink then
                "The contours are for covariates at their means."
            if pairs.HasIntervals then
                "An event known only within an interval is at the interval's middle."
            if pairs.HasEntry then
                "Delayed entry hides early events, so the lower left has fewer pairs than the contours suggest."
            for which in Option.toList fit.Wording.Undescribed do
                if pairs.Count < fit.Pairs.Count then
                    $"""Not shown: {Text.count (fit.Pairs.Count - pairs.Count) "pair"} {which}."""
        ]

    {
        Name = "pairs"
        Title = $"The pairs and the {fit.Family.Name} copula"
        Caption = String.concat " " sentences + thinning
        XAxis = Layers.axis $"{pairs.First.Name}, early to late" 0.0 1.0
        YAxis = Layers.axis $"{pairs.Second.Name}, early to late" 0.0 1.0
        Series = lines @ points
    }

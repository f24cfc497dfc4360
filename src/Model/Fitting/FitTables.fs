/// The tables of a fit's summary beyond its plain estimates. Each is empty where the fit has nothing for it.
module internal Copula.Model.FitTables

let private three: float -> string = Summary.decimals 3

/// The section of effects, which a check has too.
let ratios (intervalHeading: string) (all: Ratios list) : Summary =
    let ofTime (ratios: Ratios) : Summary list =
        let title = if ratios.AreOfHazards then "Hazard ratio" else "Time ratio"

        [
            EstimateTable.ofIntervals $"{title} for {ratios.Label}" intervalHeading ratios.Estimates
            if ratios.IsLatent then
                Summary.line
                    "That time is latent: nobody can observe it, so its ratios hold only if the copula is right. They are not effects on the events that are seen."
        ]

    let meaning (ratios: Ratios) : string =
        $"""A {Findings.kind ratios} ratio above 1 means that events come {if ratios.AreOfHazards then "sooner" else "later"}."""

    Summary.section
        "Effects"
        (List.collect ofTime all
         @ [ Summary.paragraph (List.distinct (List.map meaning all)) ])

let dependenceLevels (level: float) (noun: string) (parameter: string) (levels: DependenceLevel list) : Summary =
    Summary.columns
        levels
        [
            "Level", _.Label
            $"{System.Char.ToUpperInvariant noun[0]}{noun[1..]}s", _.Pairs >> string
            parameter, _.Parameter.Value >> Summary.number
            "tau", _.Tau.Value >> three
            EstimateTable.intervalHeading level, _.Tau >> EstimateTable.limits three
        ]

let gapTimes (curve: GapTimeCurve) : Summary list =
    [
        Summary.line
            $"The chance that the second time exceeds t, given a first event by {Summary.number curve.FirstBy}. Follow-up identifies it for t below {Summary.number curve.Limit}."
        Summary.columns
            curve.Points
            [
                "t", _.Time >> Summary.number
                "Model", _.Model >> three
                "Lin-Sun-Ying", _.LinSunYing >> three
                "Monotone", _.LinSunYingMonotone >> three
                "Schaubel-Cai", _.SchaubelCai >> three
            ]
    ]

let cureSensitivity (parameters: string list) (points: CurePoint list) : Summary list =
    [
        if not points.IsEmpty then
            Summary.line
                "The data do not tell how many of the susceptible have had their first event by the end of follow-up. The dependence under other assumptions:"
        Summary.columns
            points
            [
                "Observed", fun point -> Summary.percent (System.Math.Round(point.Observed, 3))
                "Susceptible", _.Susceptible >> three
                "tau", _.Tau >> Summary.shown three
                for name in parameters do
                    name, _.Parameters >> Map >> Map.tryFind name >> Summary.optional
            ]
    ]

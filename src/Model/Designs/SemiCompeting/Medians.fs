/// The model behind the numbers that planners of trials quote: the medians of progression-free and overall survival, and
/// Kendall's tau between them. The second time and the latent first time are exponential.
module internal Copula.Model.Medians

let private exponential (mean: float) : TrueMargin =
    Fail.unwrap (TrueMargin.create [ mean ] Margin.exponential)

/// The scenario with margins under which this copula gives the medians.
let private withMargins (earlier: float, second: float) (scenario: Scenario) (copula: Copula) : Scenario =
    let dead = 1.0 - 0.5 ** (earlier / second)

    let excess (progressed: float) : float =
        progressed + dead - Copula.cdf progressed dead copula - 0.5

    let progressed = defaultArg (Roots.between 0.0 0.51 excess) 0.5

    { scenario with
        Design = SemiCompeting
        Margins = exponential (-earlier / Special.log1p -progressed)
        SecondMargin = Some(exponential (second / log 2.0))
    }

/// The scenario and the copula that give these medians and this tau where x is 0. `others` are the family's parameters
/// after the first.
let solve
    (medians: float * float)
    (observedTau: float)
    (others: float list)
    (family: Family)
    (scenario: Scenario)
    : Scenario * Copula =
    Require.none
        [
            not (fst medians > 0.0 && fst medians < 0.999 * snd medians),
            "`Medians` are those of the earlier time and of the second, so the first must be positive and the smaller."
            scenario.SecondMargin.IsSome
            || scenario.Margins.Margin <> Margin.exponential
            || scenario.Margins.Parameters <> [ 1.0 ],
            "`Medians` sets the margins, so leave out `Margins`."
            not (List.contains scenario.Design [ Parallel; Automatic; SemiCompeting ]),
            "`Medians` is only for `Design = semi-competing`."
            family.Size = 0, $"`ObservedTau` needs a family with a parameter, which {family.Name} lacks."
            others.Length <> family.Size - 1,
            $"""The {family.Name} family needs {Text.count (family.Size - 1) "parameter"} after the first."""
        ]

    let orientation =
        Designs.orientationOf { scenario with Design = SemiCompeting } family

    let copulaAt (tau: float) : Copula =
        Fail.unwrap (Copula.create (Measures.nearestTheta family (Array.ofList others) tau :: others) family)

    let reached (tau: float) : float =
        let copula = Copula.oriented orientation (copulaAt tau)
        (EarlierTime.correlations copula (MarginPath.ofScenario (withMargins medians scenario copula) 0.0))[0]

    // Near perfect dependence some families cannot be computed, so the search stops short of that.
    let furthest (side: float) : float =
        [ 0.95; 0.9; 0.85; 0.8; 0.7; 0.5 ]
        |> List.map ((*) side)
        |> List.tryFind (reached >> System.Double.IsFinite)
        |> Option.defaultValue 0.0

    let least, greatest = furthest -1.0, furthest 1.0

    match Roots.between least greatest (fun tau -> reached tau - observedTau) with
    | Some tau -> withMargins medians scenario (Copula.oriented orientation (copulaAt tau)), copulaAt tau
    | None ->
        let ends =
            List.sort [ reached least; reached greatest ] |> List.map (Summary.decimals 3)

        Fail.badInput
            $"With these medians the {family.Name} family gives an `ObservedTau` from {ends[0]} to {ends[1]}, not {Text.number observedTau}. The two times are related even if the events are not, since a death ends both."

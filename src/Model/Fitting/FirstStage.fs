/// The margins alone, under working independence.
module internal Copula.Model.FirstStage

/// The maximum of a continuous margin's own likelihood, if that can be found.
let logLikelihood (margin: Margin) (distribution: Distribution) (data: MarginData) : float option =
    let model = MarginModel.smooth margin distribution data 0

    let start =
        {
            Dense = model.Unknowns |> Array.map _.Start
            Jumps = [||]
        }

    let maximum =
        JumpSystem.maximize
            []
            (PairTerms.alone model None start)
            (model.Unknowns |> Array.map _.Lower)
            (model.Unknowns |> Array.map _.Upper)
            start

    if maximum.Converged then Some maximum.Value else None

/// What a margin takes from its data: the knots with the lowest AIC, or whether its ties are heavy.
let choose (margin: Margin) (data: MarginData) : MarginChoice =
    match margin.Kind with
    | MarginKind.Smooth smooth ->
        let aic (knots: float[]) : float =
            let distribution = smooth.At knots

            logLikelihood margin distribution data
            |> Option.fold (fun _ value -> 2.0 * (float distribution.Parameters.Length - value)) infinity

        let knots =
            match smooth.Candidates |> Option.map (fun candidates -> candidates data.Times) with
            | None -> [||]
            | Some [] -> Fail.badInput $"The {margin.Name} margin has no knots to choose from for {data.Name}."
            | Some [ only ] -> only
            | Some several -> List.minBy aic several

        { Knots = knots; IsCoarse = false }
    | _ ->
        {
            Knots = [||]
            IsCoarse = not data.Times.HasIntervals && PlugIns.isCoarse data.Times
        }

/// The continuous margins' terms, and their maximum. Only the first margin has a susceptible share.
let fit
    (execution: Execution)
    (margins: MarginModel[])
    (susceptible: int option)
    (unknowns: Unknown[])
    : Term[] * float[] =
    let start =
        {
            Dense = unknowns |> Array.map _.Start
            Jumps = [||]
        }

    let smooth =
        Vectors.indicesWhere margins.Length (fun m -> not margins[m].Margin.IsRankBased)

    if smooth.Length = 0 then
        [||], start.Dense
    else
        let terms =
            smooth
            |> Array.collect (fun m -> PairTerms.alone margins[m] (if m = 0 then susceptible else None) start)
            |> Term.shared execution margins[0].Data.Times.Count

        let maximum =
            JumpSystem.maximize [] terms (unknowns |> Array.map _.Lower) (unknowns |> Array.map _.Upper) start

        if not maximum.Converged then
            let names =
                smooth
                |> Array.map (fun m -> margins[m].Margin.Name)
                |> Array.distinct
                |> String.concat " and "

            Fail.noEstimate
                $"The {names} margins could not be fitted, even without the copula. Try other margins or fewer covariates."

        terms, maximum.Point.Dense

/// The margins alone, under working independence.
module internal Copula.Model.FirstStage

/// The likelihood of the continuous margins among these.
let private likelihood (margins: MarginModel[]) : Objective =
    let table =
        {
            Unknowns = margins |> Array.collect _.Unknowns
            Terms = [||]
            JumpStarts = []
        }

    { table with
        Terms =
            margins
            |> Array.filter (_.Margin.IsRankBased >> not)
            |> Array.collect (fun model -> PairTerms.alone model table.Start)
    }

/// The maximum of one continuous margin's likelihood, if that can be found from a fit to the `typical` times.
let maximum (margin: Margin) (distribution: Distribution) (typical: Times) (data: MarginData) : Maximum option =
    let objective =
        likelihood [| MarginModel.smooth margin distribution data typical MarginPlace.Alone |]

    Some(Maximiser.climb objective objective.Start) |> Option.filter _.IsReached

let logLikelihood (margin: Margin) (distribution: Distribution) (data: MarginData) : float option =
    maximum margin distribution data.Times data |> Option.map _.Value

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

/// The continuous margins' terms, and the margins' table with their maximum as its start.
let fit (execution: Execution) (margins: MarginModel[]) : Objective =
    let whole = likelihood margins

    let objective =
        { whole with
            Terms = Term.shared execution margins[0].Data.Times.Count whole.Terms
        }

    if objective.Terms.Length = 0 then
        objective
    else
        let top = Maximiser.climb objective objective.Start

        if not top.IsReached then
            let names =
                margins
                |> Array.map _.Margin
                |> Array.filter (_.IsRankBased >> not)
                |> Array.map _.Name
                |> Array.distinct

            Fail.noEstimate
                $"""The {String.concat " and " names} margins could not be fitted, even without the copula{Maximiser.runaway objective top}. Try other margins or fewer covariates."""

        { objective with
            Unknowns =
                Array.map2
                    (fun (unknown: Unknown) working -> { unknown with Start = working })
                    objective.Unknowns
                    top.Point.Dense
        }

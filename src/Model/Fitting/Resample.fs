/// Samples of the data's units, drawn with replacement.
module internal Copula.Model.Resample

/// The covariates whose effects the data determine, and a sample of them does not.
let private lost (data: Pairs) (drawn: Pairs) : string[] =
    let determined (pairs: Pairs) : string[][] =
        Array.append (pairs.Members |> Array.map _.Covariates) [| pairs.Dependence |]
        |> Array.map (MarginData.determined >> _.Names)

    (determined drawn, determined data)
    ||> Array.map2 Array.except
    |> Array.concat
    |> Array.distinct

/// Fits a sample of the data. What is bad input in the sample is no fault of the data, and is not worded as one.
let fitted (data: Pairs) (fit: Pairs -> 'T) (drawn: Pairs) : 'T =
    match Fail.catch (fun () -> fit drawn) with
    | Error(BadInput cause) ->
        match lost data drawn with
        | [||] -> Fail.noEstimate $"In the {data.Noun}s that were drawn, though not in the data: {cause}"
        | names ->
            Fail.noEstimate
                $"The effect of {Text.some names} rests on so few {data.Noun}s that a replicate can miss them all."
    | result -> Fail.unwrap result

/// A hazard that is constant between cuts. Piece k is (cuts[k − 1], cuts[k]].
module internal Copula.Model.Margins.Piecewise

open System
open Copula.Model

/// Quantiles of the event times. With intervals each cut is a visit at which an event was found: the data could not
/// tell apart two rates that meet between visits.
let private quantiles (events: (float * float)[]) : float list =
    let ends = events |> Array.map snd |> Array.sort
    let pieces = Math.Clamp(ends.Length / 10, 1, 6)

    let quantile (share: float) : float =
        if events |> Array.exists (fun (left, right) -> left < right) then
            ends[int (share * float ends.Length)]
        else
            Sorting.quantile ends share

    [ for k in 1 .. pieces - 1 -> quantile (float k / float pieces) ]
    |> List.distinct
    |> List.filter (fun cut -> cut > 0.0 && cut < Array.last ends)

let private requireInside (cuts: float list) (last: float) : float list =
    if
        cuts.Length > 100
        || 0.0 :: cuts @ [ last ]
           |> List.pairwise
           |> List.exists (fun (a, b) -> not (a < b))
    then
        Fail.badInput
            $"The cuts must be at most 100 increasing times between 0 and the last time, {Text.number last}, but are {Text.some (Seq.map Text.number cuts)}."

    cuts

let private basis (cuts: float list) : HazardBasis =
    let pieces = 0.0 :: cuts @ [ infinity ] |> List.pairwise |> Array.ofList

    {
        Parameters = [ for k in 1 .. pieces.Length -> Parameter.above $"rate{k}" 0.0 ]
        IsLogarithmic = false
        Values =
            fun times ->
                [|
                    for a, b in pieces -> Vectors.tabulate times.Length (fun i -> max 0.0 (min times[i] b - a))
                |]
        Slopes =
            fun times ->
                [|
                    for a, b in pieces ->
                        Vectors.tabulate times.Length (fun i -> if a < times[i] && times[i] <= b then 1.0 else 0.0)
                |]
        OfRate = List.replicate pieces.Length
    }

let margin: Margin =
    HazardBasis.margin "piecewise" (fun events _ -> [ quantiles events ]) basis

let at (cuts: float list) : Margin =
    HazardBasis.margin "piecewise" (fun _ last -> [ requireInside cuts last ]) basis

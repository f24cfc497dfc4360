/// Estimates in summaries.
module internal Copula.Model.EstimateTable

let header (level: float) : string list =
    [ "Estimate"; "Std. error"; $"{Summary.percent level} interval" ]

let interval (estimate: Estimate) : string =
    if estimate.Lower.IsNone && estimate.Upper.IsNone then
        "-"
    else
        $"{Summary.optional estimate.Lower} to {Summary.optional estimate.Upper}"

let cells (estimate: Estimate) : string list =
    [
        Summary.number estimate.Value
        Summary.optional estimate.StandardError
        interval estimate
    ]

let make (title: string) (level: float) (estimates: (string * Estimate) list) : Summary =
    Summary.table (title :: header level) [ for name, estimate in estimates -> name :: cells estimate ]

/// Estimates in summaries.
module internal Copula.Model.EstimateTable

let intervalHeading (level: float) : string = $"{Summary.percent level} interval"

let header (level: float) : string list =
    [ "Estimate"; "Std. error"; intervalHeading level ]

let limits (show: float -> string) (estimate: Estimate) : string =
    Summary.limits show estimate.Lower estimate.Upper

let interval (estimate: Estimate) : string = limits Summary.number estimate

let cells (estimate: Estimate) : string list =
    [
        Summary.number estimate.Value
        Summary.optional estimate.StandardError
        interval estimate
    ]

let make (title: string) (level: float) (estimates: (string * Estimate) list) : Summary =
    Summary.table (title :: header level) [ for name, estimate in estimates -> name :: cells estimate ]

/// A table without standard errors, for estimates whose intervals do not follow from them.
let ofIntervals (title: string) (heading: string) (estimates: (string * Estimate) list) : Summary =
    Summary.columns
        estimates
        [
            title, fst
            "Estimate", snd >> _.Value >> Summary.number
            heading, snd >> interval
        ]

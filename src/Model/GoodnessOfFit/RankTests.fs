/// When the tests that are built on ranks apply. Each function is a reason for `Statistic.unless`.
module Copula.Model.RankTests

/// The first reason that holds.
let internal firstOf (reasons: (bool * string) list) : string option =
    reasons |> List.tryFind fst |> Option.map snd

let private noRanks (orientation: Orientation) (pairs: Pairs) : string option =
    Ranks.obstacle orientation pairs
    |> Option.orElse (firstOf [ not pairs.Dependence.IsEmpty, "it needs the same dependence in every pair" ])

/// Why the pairs, or their residuals, have no ranks that tell of the copula.
let needsRanks (_: Settings) (_: Family) (pairs: Pairs) : string option = noRanks Orientation.Survival pairs

/// The same, or that some times are censored.
let needsUncensored (_: Settings) (_: Family) (pairs: Pairs) : string option =
    noRanks Orientation.Survival pairs
    |> Option.orElse (firstOf [ pairs.IsCensored, "it needs uncensored times" ])

/// Why a test of a generator does not apply. Under censoring the copula must join the survival functions.
let needsGenerator (settings: Settings) (family: Family) (pairs: Pairs) : string option =
    noRanks (defaultArg settings.Orientation Orientation.Survival) pairs
    |> Option.orElse (firstOf [ not family.IsArchimedean, "it needs an Archimedean family" ])

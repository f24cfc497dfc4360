/// The main job: fit several families, test each, and say which describes the data.
module Copula.Model.Check

/// Vuong's statistic, with the first stage in its variance. Akaike's penalty is left out: beside a larger family that
/// fits almost alike the spread is tiny, and the penalty alone would look significant.
let private compare (best: FitResult) (other: FitResult) : Comparison =
    let influence (fit: FitResult) : float[] =
        Covariance.logLikelihoodInfluence fit.Model.Solution

    let differences = Array.map2 (-) (influence best) (influence other)

    let spread =
        sqrt (
            float differences.Length
            * MathNet.Numerics.Statistics.ArrayStatistics.Variance differences
        )

    let statistic =
        if spread > 1e-6 then
            (best.LogLikelihood - other.LogLikelihood) / spread
        else
            0.0

    {
        Family = other.Family
        AicDifference = other.Aic - best.Aic
        Statistic = statistic
        PValue = Special.normalPValue statistic
    }

/// A family this far behind in score is not the best, whatever its tests say: they may have no power, as when it is
/// stuck at independence.
let private outclassed = 2.0 * Search.ruledOut

/// The most families that are tested beyond the usual ones.
let private mostLeaders = 3

/// Whether a family is so far behind one of these that it needs only the replicates that reject it.
let private isHopeless (candidates: Candidate list) (fit: FitResult) : bool =
    candidates |> List.exists (fun other -> other.Score + outclassed < fit.Aic)

/// The candidates of one check, each described once.
[<Sealed>]
type private Contest(candidates: Candidate list, described: FamilyResult list) =
    let fits =
        dict
            [
                for candidate in candidates -> candidate.Family, lazy (FitAssembly.describe candidate.Solution)
                for result in described -> result.Fit.Family, lazy result.Fit
            ]

    member _.Ranked: Candidate list = candidates |> List.sortBy _.Score
    member _.Describe(candidate: Candidate) : FitResult = fits[candidate.Family].Value

    member _.Of(result: FamilyResult) : Candidate =
        candidates |> List.find (fun candidate -> candidate.Family = result.Fit.Family)

    /// The lowest score among those that stand, where a usual family starts ahead.
    member this.Best(tested: FamilyResult list) : FamilyResult option =
        tested
        |> List.filter (fun result ->
            not result.Rejected
            && (this.Of result).Score <= this.Ranked.Head.Score + outclassed)
        |> List.sortBy (
            this.Of
            >> fun candidate -> candidate.Score + (if candidate.IsUsual then 0.0 else Search.clearLead)
        )
        |> List.tryHead

/// Tests the leaders of the search in turn, for as long as the next could become the best.
let private withLeaders (setup: Setup) (contest: Contest) (usual: FamilyResult list) : FamilyResult list =
    let couldWin (tested: FamilyResult list) (candidate: Candidate) : bool =
        match contest.Best tested |> Option.map contest.Of with
        | Some best -> best.IsUsual && candidate.Score + Search.clearLead < best.Score
        | None -> candidate.Score <= contest.Ranked.Head.Score + outclassed

    contest.Ranked
    |> List.filter (fun candidate -> not (candidate.IsUsual || candidate.IsReduced || candidate.IsRidge))
    |> List.truncate mostLeaders
    |> List.fold
        (fun tested candidate ->
            if couldWin tested candidate then
                tested
                @ FamilyTests.run
                    setup
                    (isHopeless contest.Ranked)
                    [ FitAssembly.supplemented (contest.Describe candidate) ]
            else
                tested)
        usual

/// The fit that gives the estimate, and those that the interval spans. If no family fits, the nearest three all count.
let private headline (contest: Contest) (tested: FamilyResult list) : FitResult * Headline.Contender list =
    let rejected =
        [
            for result in tested do
                if result.Rejected then
                    result.Fit.Family
        ]

    let standing =
        contest.Ranked
        |> List.filter (fun candidate -> not (List.contains candidate.Family rejected))

    match contest.Best tested with
    | Some best -> best.Fit, Headline.contenders contest.Describe standing
    | None ->
        let nearest =
            contest.Ranked
            |> List.truncate 3
            |> List.filter (fun candidate -> candidate.Score <= contest.Ranked.Head.Score + 4.0 * outclassed)

        contest.Describe nearest.Head,
        [
            for candidate in nearest ->
                {
                    Fit = contest.Describe candidate
                    Share = 1.0
                }
        ]
        @ Headline.contenders contest.Describe contest.Ranked

/// The same families on these data, and if asked with splines in place of the continuous margins.
let private mend
    (setup: Setup)
    (needsSplines: bool)
    (pairs: Pairs)
    (families: Family list)
    : Result<Headline.Contender list, Problem> =
    let flexible (margin: Margin) : Margin =
        if needsSplines && not margin.IsRankBased then
            Margin.spline
        else
            margin

    let plan =
        { setup.Plan with
            Margins = Array.map flexible setup.Plan.Margins
            Choices = None
        }

    Fail.catch (fun () ->
        let fits = Search.fitFrom None (Setup.prepare plan pairs) families

        match Search.fitted fits with
        | [] -> Fail.unwrap (Error (snd (Search.failures fits).Head).Problem)
        | candidates -> Headline.contenders (_.Solution >> FitAssembly.describe) candidates)

let private conclude
    (setup: Setup)
    (named: Family list)
    (fits: (Family * Result<Candidate, Admission.Refusal>) list)
    (contest: Contest)
    (tested: FamilyResult list)
    : CheckResult =
    let best, (leader, contenders) = contest.Best tested, headline contest tested
    let marginTests, untested = MarginTest.run leader.Model.Solution

    let needsSplines =
        not (MarginTestResult.Failing(leader.Settings.Alpha, leader.Settings.Bootstrap, marginTests).IsEmpty)

    let omission = Omission.test leader.Model.Solution
    let omitted = Result.defaultValue None omission

    let mending =
        if needsSplines || omitted.IsSome then
            let pairs =
                omitted |> Option.fold (fun _ shown -> shown.Extension.Pairs) setup.Pairs

            mend setup needsSplines pairs (contest.Ranked |> List.map _.Family)
        else
            Ok []

    let mended = Result.defaultValue [] mending

    let isReported (name: string) : bool =
        setup.Pairs.Members |> Array.exists (_.Covariates.Names >> Array.contains name)

    let result =
        {
            Families = tested |> List.sortBy _.Fit.Aic
            Failures =
                [
                    for family, refusal in Search.failures fits -> family, refusal.Problem.Message
                ]
            Best = best
            Comparisons =
                [
                    for other in tested |> List.sortBy _.Fit.Aic do
                        if best.IsSome && not other.Rejected && other.Fit.Family <> leader.Family then
                            compare leader other.Fit
                ]
            Answer =
                if mended.IsEmpty then
                    Headline.answer isReported leader contenders
                    |> Headline.allowingFor (Search.failures fits)
                else
                    { Headline.answer isReported mended.Head.Fit mended with
                        Methods = Methods.ofMended needsSplines omitted mended.Head.Fit
                    }
            MarginTests = marginTests
            Search =
                [
                    for candidate in contest.Ranked |> List.sortBy _.Aic ->
                        {
                            SearchedFamily.Family = candidate.Family
                            Aic = candidate.Aic
                            Tau =
                                candidate.Solution.Plan.Orientation.Sign
                                * Measures.tau candidate.Family candidate.Solution.Theta
                                + 0.0
                        }
                ]
            Structures = []
            Verdict = []
            Warnings = []
        }

    { result with
        Verdict = Verdict.sentences leader omitted (List.tryHead mended |> Option.map _.Fit) result
        Warnings =
            [
                yield! CheckWarnings.all leader named result @ untested
                yield! Bootstrap.failures [ omission ] |> Seq.map Omission.untested
                for problem in Bootstrap.failures [ mending ] do
                    $"The answer does not allow for the misfit that the verdict names, because no larger model could be fitted. {problem.Message}"
            ]
    }

let private check (searches: bool) (settings: Settings) (families: Family list) (pairs: Pairs) : CheckResult =
    if
        families.IsEmpty
        || (families |> List.distinctBy _.Name).Length < families.Length
    then
        Fail.badInput "A check needs at least one family, and no two of the same name."

    FisherZ.requireImputations settings
    TestCatalogue.requireNamedApart (defaultArg settings.Tests [])
    let setup = Setup.prepare (Plan.make settings pairs) pairs
    let named = Search.fit setup families
    let usual = Search.fitted named

    for _, refusal in Search.failures named do
        if refusal.Problem.IsBadInput || usual.IsEmpty then
            raise (ProblemException refusal.Problem)

    let catalogue = lazy (named @ Search.further setup families usual)
    let rivals = Search.fitted (if searches then catalogue.Value else named)

    let tested =
        Array.ofList usual
        |> Execution.parts settings.Execution (_.Solution >> Fit.describe)
        |> List.ofArray
        |> FamilyTests.run setup (isHopeless rivals)

    let isAnswered =
        tested
        |> List.exists (fun result ->
            not result.Rejected
            && (result.Fit.Tau.Value <> 0.0 || result.Fit.Family.Size = 0))

    // Named families that leave the question open cannot give the headline.
    let fits =
        if searches || not isAnswered then
            catalogue.Value
        else
            named

    let contest = Contest(Search.fitted fits, tested)

    conclude
        setup
        families
        fits
        contest
        (if searches then
             withLeaders setup contest tested
         else
             tested)

/// Fits these families, runs the tests on one set of replicates for each, and gives a verdict. If all are rejected or
/// stuck at independence, the strength of the dependence comes from a search.
let run (settings: Settings) (families: Family list) (pairs: Pairs) : Result<CheckResult, Problem> =
    Settings.running (families.Length + 2) settings (fun settings ->
        Structures.check (fun structured -> check false structured families pairs) settings families pairs)

/// Fits the catalogue, turned every way unless the settings fix an orientation. It tests the usual four families and
/// any that could displace them, and gives a verdict.
let search (settings: Settings) (pairs: Pairs) : Result<CheckResult, Problem> =
    Settings.running 7 settings (fun settings ->
        Structures.check (fun structured -> check true structured Family.usual pairs) settings Family.usual pairs)

/// One row a family: family, tau, lower, upper, logLikelihood, aic and pValue.
let toFrame (check: CheckResult) : Deedle.Frame<int, string> =
    let numbers (pick: FamilyResult -> float option) : Column =
        Numbers [| for family in check.Families -> defaultArg (pick family) nan |]

    Table.ofColumns
        [
            "family", Texts [| for family in check.Families -> family.Fit.Family.Name |]
            "tau", numbers (_.Fit.Tau.Value >> Some)
            "lower", numbers _.Fit.Tau.Lower
            "upper", numbers _.Fit.Tau.Upper
            "logLikelihood", numbers (_.Fit.LogLikelihood >> Some)
            "aic", numbers (_.Fit.Aic >> Some)
            "pValue", numbers _.PValue
        ]
    |> Table.toFrame

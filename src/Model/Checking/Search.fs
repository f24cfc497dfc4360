namespace Copula.Model

/// A family that a check has fitted.
[<NoEquality; NoComparison>]
type internal Candidate =
    {
        Solution: Solution
        Aic: float
        /// Whether the user named it, or it is one of the usual four.
        IsUsual: bool
    }

    member this.Family: Family = Dimension.whole this.Solution.Family

    /// The AIC, with a handicap for each parameter beyond the first of a family that only the search brought in.
    /// Among so many, one such family would else often lead by chance.
    member this.Score: float =
        this.Aic
        + (if this.IsUsual then
               0.0
           else
               3.0 * float (max 0 (this.Family.Size - 1)))

    /// Whether a family with several parameters has come to rest on a simpler one.
    member this.IsReduced: bool =
        let isOnBound (k: int) : bool =
            this.Solution.IsOnBound(this.Solution.Point.Dense.Length - k)

        this.Family.Size > 1 && List.forall isOnBound [ 1 .. this.Family.Size - 1 ]

/// Fitting the catalogue.
module internal Search =
    /// Those that are the same when turned half a circle, and take either sign.
    let private even: Family list =
        [ Family.frank; Family.gaussian; Family.plackett; Family.studentT ]

    /// Those that have a strong and a weak end. Galambos's and Hüsler and Reiss's families are left out, since no sample
    /// tells them from Gumbel's, and so are those that are nearly bb1.
    let private lopsided: Family list =
        [
            Family.clayton
            Family.gumbel
            Family.joe
            Family.inverseGaussian
            Family.bb1
            Family.bb8
            Family.tawn
        ]

    /// A difference in score beyond which the data rule a family out. It is odds of 20 to 1.
    let ruledOut: float = 6.0

    /// The lead that lets a family displace a usual one.
    let clearLead: float = 4.0

    /// Each family's fit, or why it has none.
    let fit (isUsual: bool) (setup: Setup) (families: Family list) : (Family * Result<Candidate, Problem>) list =
        let all = Array.ofList families

        let one (k: int) : Family * Result<Candidate, Problem> =
            all[k],
            Fail.catch (fun () ->
                let solution = Fit.solve all[k] setup

                {
                    Solution = solution
                    Aic = FitResults.aic solution
                    IsUsual = isUsual
                })

        Execution.map setup.Plan.Settings.Execution "fits" all.Length one
        |> List.ofArray

    /// The signs of dependence that Frank's fit leaves open.
    let private signs (setup: Setup) (fitted: Candidate list) : float list =
        let frank =
            fitted
            |> List.tryFind (fun own -> own.Family = Family.frank)
            |> Option.map _.Solution
            |> Option.orElseWith (fun () -> Fail.catch (fun () -> Fit.solve Family.frank setup) |> Result.toOption)

        match frank, Fail.catch (fun () -> Estimation.solve None Family.independence setup) with
        | Some fit, Ok unrelated when not fit.HasLink && fit.Value - unrelated.Value > ruledOut ->
            [ float (sign fit.Theta[0]) * fit.Plan.Orientation.Sign ]
        | _ -> [ 1.0; -1.0 ]

    /// The rest of the catalogue, in each orientation that the settings and the data leave open. A family that the
    /// design or the method does not take is no candidate.
    let further
        (setup: Setup)
        (named: Family list)
        (fitted: Candidate list)
        : (Family * Result<Candidate, Problem>) list =
        let usual = setup.Plan.Orientation

        let turns =
            if setup.Plan.Settings.Orientation.IsSome then
                [ usual ]
            else
                let possible = signs setup fitted

                Orientation.All
                |> List.filter (fun turn -> List.contains turn.Sign possible && setup.Takes turn)

        let isNamed (family: Family) : bool =
            named
            |> List.exists (fun own ->
                own.Unturned = family.Unturned
                && (List.contains family even
                    || defaultArg own.Orientation usual = defaultArg family.Orientation usual))

        even
        @ [
            for turn in turns do
                for family in lopsided -> if turn = usual then family else family.Turned turn
        ]
        |> List.filter (isNamed >> not)
        |> fit false setup
        |> List.filter (fun (_, result) ->
            match result with
            | Error(BadInput _) -> false
            | _ -> true)

    let fitted (results: (Family * Result<Candidate, Problem>) list) : Candidate list =
        results |> List.choose (snd >> Result.toOption)

    let failures (results: (Family * Result<Candidate, Problem>) list) : (Family * Problem) list =
        [
            for family, result in results do
                match result with
                | Error problem -> family, problem
                | Ok _ -> ()
        ]

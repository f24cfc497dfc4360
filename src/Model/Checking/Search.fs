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

    /// Whether a family with several parameters has run to the end of the search in its first. It then has a ridge that fits a
    /// few pairs by chance, as Tawn's does near a singular copula. It can widen an interval, but should not give the estimate.
    member this.IsRidge: bool =
        this.Family.Size > 1
        && not this.Solution.HasLink
        && this.Solution.Theta[0] >= 0.999 * this.Family.Upper[0]
        && this.Family.Upper[0] < this.Family.Greatest[0]

    /// Whether a family with several parameters has come to rest on a simpler one.
    member this.IsReduced: bool =
        let parameters = this.Solution.OfCopula

        this.Family.Size > 1
        && Array.skip (parameters.Length + 1 - this.Family.Size) parameters
           |> Array.forall this.Solution.IsOnBound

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
    let private fitBy
        (estimate: Family -> Setup -> Solution)
        (isUsual: bool)
        (setup: Setup)
        (families: Family list)
        : (Family * Result<Candidate, Admission.Refusal>) list =
        let all = Array.ofList families

        let one (k: int) : Family * Result<Candidate, Admission.Refusal> =
            all[k],
            Fit.attempt estimate all[k] setup
            |> Result.map (fun solution ->
                {
                    Solution = solution
                    Aic = FitAssembly.aic solution
                    IsUsual = isUsual
                })

        Execution.map setup.Plan.Settings.Execution (if isUsual then "fits" else "search") all.Length one
        |> List.ofArray

    /// The fit of each family that was named, or why it has none.
    let fit (setup: Setup) (families: Family list) : (Family * Result<Candidate, Admission.Refusal>) list =
        fitBy Estimation.solveThoroughly true setup families

    /// The same for families that only a search brought in. One with a single parameter, and a formula for its tau, starts
    /// at this tau.
    let fitFrom
        (tau: float option)
        (setup: Setup)
        (families: Family list)
        : (Family * Result<Candidate, Admission.Refusal>) list =
        let hint (family: Family) (tau: float) : float[] option =
            if family.Size = 1 && family.Spec.Tau.IsSome then
                let turned = (setup.For family).Plan.Orientation.Sign * tau
                let least = if List.contains family even then -0.9 else 0.05
                Some [| Measures.nearestTheta family [||] (System.Math.Clamp(turned, least, 0.9)) |]
            else
                None

        fitBy (fun family -> Estimation.solve (Option.bind (hint family) tau) family) false setup families

    /// Frank's fit, which takes either sign. With a dependence formula it has no one tau.
    let private frankOf (setup: Setup) (fitted: Candidate list) : Solution option =
        fitted
        |> List.tryFind (fun candidate -> candidate.Family = Family.frank)
        |> Option.map _.Solution
        |> Option.orElseWith (fun () -> Fail.catch (fun () -> Fit.solve Family.frank setup) |> Result.toOption)
        |> Option.filter (_.HasLink >> not)

    /// The signs of dependence that Frank's fit leaves open.
    let private signs (setup: Setup) (frank: Solution option) : float list =
        match frank, Fail.catch (fun () -> Estimation.solve None Family.independence setup) with
        | Some fit, Ok unrelated when fit.Value - unrelated.Value > ruledOut ->
            [ float (sign fit.Theta[0]) * fit.Plan.Orientation.Sign ]
        | _ -> [ 1.0; -1.0 ]

    /// The rest of the catalogue, in each orientation that the settings and the data leave open. A family that the
    /// design or the method does not take is no candidate.
    let further
        (setup: Setup)
        (named: Family list)
        (fitted: Candidate list)
        : (Family * Result<Candidate, Admission.Refusal>) list =
        let usual, frank = setup.Plan.Orientation, frankOf setup fitted

        let turns =
            if setup.Plan.Settings.Orientation.IsSome then
                [ usual ]
            else
                let possible = signs setup frank

                Orientation.All
                |> List.filter (fun turn -> List.contains turn.Sign possible && setup.Takes turn)

        let isNamed (family: Family) : bool =
            named
            |> List.exists (fun given ->
                given.Unturned = family.Unturned
                && (List.contains family even
                    || defaultArg given.Orientation usual = defaultArg family.Orientation usual))

        even
        @ [
            for turn in turns do
                for family in lopsided -> if turn = usual then family else family.Turned turn
        ]
        |> List.filter (fun family -> not (isNamed family) && (Fit.obstacle family setup).IsNone)
        |> fitFrom
            (frank
             |> Option.map (fun fit -> fit.Plan.Orientation.Sign * Measures.tau fit.Family fit.Theta))
            setup

    let fitted (results: (Family * Result<Candidate, Admission.Refusal>) list) : Candidate list =
        results |> List.choose (snd >> Result.toOption)

    let failures (results: (Family * Result<Candidate, Admission.Refusal>) list) : (Family * Admission.Refusal) list =
        [
            for family, result in results do
                match result with
                | Error refusal -> family, refusal
                | Ok _ -> ()
        ]

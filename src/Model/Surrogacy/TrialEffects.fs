namespace Copula.Model

/// One trial's log hazard ratios for the two times, and their covariance.
[<NoEquality; NoComparison>]
type internal TrialEffects =
    {
        Name: string
        /// Its patients, among all.
        Rows: int[]
        Effects: float[]
        Errors: float[][]
    }

    member this.Correlation: float =
        this.Errors[0][1] / sqrt (this.Errors[0][0] * this.Errors[1][1])

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal TrialEffects =
    /// With fewer events in an arm, estimates run off and their sandwich variances fall to zero.
    let private fewestEvents = 5

    /// A Cox model of each time, with the covariance from both models' influences (Wei, Lin and Weissfeld 1989).
    let private ofTrial (pairs: Pairs) (name: string) (rows: int[]) : Result<TrialEffects, string> =
        let treated = Vectors.gather rows pairs.First.Covariates.Columns[1]
        let times = pairs.Members |> Array.map _.Times.Take(rows)

        let isSparse (ofMember: Times, arm: float) : bool =
            (Vectors.indicesWhere rows.Length (fun i -> treated[i] = arm && ofMember.IsEvent i)).Length < fewestEvents

        if (Array.distinct treated).Length < 2 then
            Error(
                if rows.Length = 0 then
                    "no complete rows"
                else
                    "one arm only"
            )
        elif Array.allPairs times [| 0.0; 1.0 |] |> Array.exists isSparse then
            Error $"under {fewestEvents} events of one kind in an arm"
        else
            match Fail.catch (fun () -> times |> Array.map (Cox.fit (fst (Covariates.centre [| treated |])))) with
            | Ok fits when fits |> Array.forall (fun fit -> abs fit.Coefficients[0] < 12.0) ->
                let influences =
                    fits
                    |> Array.map (fun fit -> fit.Influence (Array.zeroCreate (fit.Risk.Count + 1)) [| 1.0 |])

                let trial =
                    {
                        Name = name
                        Rows = rows
                        Effects = fits |> Array.map _.Coefficients[0]
                        Errors = Array.map (Dense.multiply influences) influences
                    }

                if abs trial.Correlation < 1.0 - 1e-8 then
                    Ok trial
                else
                    Error "two times that rank the patients alike"
            | _ -> Error "an infinite hazard ratio"

    /// Each trial's effects, or what it has that leaves it out.
    let all (rows: TrialRows) : (string * Result<TrialEffects, string>)[] =
        let patients =
            {
                Labels = rows.Trials
                Of = Array.map int rows.Recorded.First.Covariates.Columns[0]
            }

        Array.map2 (fun name ofName -> name, ofTrial rows.Recorded name ofName) rows.Trials patients.Rows

/// The copula of a patient's two times, with a baseline for each trial and an effect of the arm.
module internal Copula.Model.WithinTrials

/// Unless the design is named, times of which the first is never the later are semi-competing. They are composite if
/// the first is never censored at the second event.
let inDesign (columns: Columns) (rows: TrialRows) : Pairs =
    let pairs = NearMisses.merged rows.Recorded

    if
        columns.Design = Automatic
        && not columns.Composite
        && PairDesign.isOrdered pairs
    then
        let ended = Vectors.indicesWhere pairs.Count (Wedge.endsAtSecond pairs)
        rows.Under SemiCompeting (ended.Length > 0 && ended |> Array.forall pairs.First.Times.IsEvent)
    else
        rows.Under columns.Design columns.Composite

let fit (options: SurrogateOptions) (columns: Columns) (rows: TrialRows) (trials: TrialEffects[]) : PatientLevel =
    let used = (inDesign columns rows).Take(Array.collect _.Rows trials)

    let covariates =
        { Covariates.none with
            Names = [| options.Arm |]
            Columns = used.First.Covariates.Columns[1..]
            Strata =
                Some
                    {
                        Labels = trials |> Array.map _.Name
                        Of =
                            trials
                            |> Array.mapi (fun k trial -> Array.create trial.Rows.Length k)
                            |> Array.concat
                    }
        }

    let pairs =
        { used with
            Pairs.First.Covariates = covariates
            Pairs.Second.Covariates = covariates
        }

    let settings =
        { Settings.defaults with
            Level = options.Level
            Execution = options.Execution
        }

    let fits =
        Search.fit (Setup.prepare (Plan.make settings pairs) pairs) options.Families

    match Headline.contenders (_.Solution >> FitAssembly.describe) (Search.fitted fits) with
    | [] -> Fail.unwrap (Error (snd (Search.failures fits).Head).Problem)
    | contenders ->
        let leader = contenders.Head.Fit

        let tau =
            match Headline.observed leader contenders with
            | Some observed when pairs.IsComposite -> observed.Tau
            | _ -> Headline.span options.Level leader.Tau [ for other in contenders -> other.Fit.Tau, other.Share ]

        let unfitted =
            [
                for family, refusal in Search.failures fits ->
                    $"{family.Name} could not be fitted. {refusal.Problem.Message}"
            ]

        {
            PatientLevel.Tau = tau
            Fit =
                { leader with
                    Warnings = leader.Warnings @ unfitted
                }
        }

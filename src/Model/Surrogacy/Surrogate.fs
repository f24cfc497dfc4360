/// Whether a treatment's effect on the first time predicts its effect on the second, across trials or centres.
module Copula.Model.Surrogate

/// The options for these columns of trials and arms, with 95% intervals.
let options (trial: string) (arm: string) : SurrogateOptions =
    {
        Trial = trial
        Arm = arm
        Control = None
        Families = [ Family.clayton; Family.gumbel; Family.frank ]
        Level = Settings.defaults.Level
        Execution = Execution.defaults
    }

/// A test of whether the analysis may use a column of this name, so that a reader can skip the rest.
let uses (options: SurrogateOptions) (columns: Columns) : Result<string -> bool, Problem> =
    Fail.catch (fun () -> TrialRows.layout options columns)
    |> Result.bind Columns.uses

let private wald (level: float) (value: float, error: float) : Estimate =
    let reach = Special.criticalValue level * error
    Reporting.between level value [ value - reach; value + reach ]

/// The line over the trials' first effects, no effect and the threshold.
let private along (level: float) (firsts: float list) (line: TrialModel.Line) : (float * Estimate) list =
    let least, most = List.min (0.0 :: firsts) - 0.1, List.max (0.0 :: firsts) + 0.1

    [
        for first in Layers.evenly 41 least most -> first, wald level (line.At first)
    ]

let private analyse (options: SurrogateOptions) (columns: Columns) (table: Table) : SurrogateResult =
    Require.probability "`Level`" options.Level
    let level, rows = options.Level, TrialRows.read options columns table
    let all = TrialEffects.all rows
    let trials = all |> Array.choose (snd >> Result.toOption)
    let isEnough = trials.Length >= SurrogateWords.fewestTrials

    let model =
        if isEnough then
            Some(TrialModel.fit trials) |> Option.filter _.Varies
        else
            None

    let line = model |> Option.map (TrialModel.line (Dense.zeros 2 2))
    let threshold = line |> Option.bind (TrialModel.threshold level)

    let predictions =
        if trials.Length > SurrogateWords.fewestTrials then
            Execution.map options.Execution "trials" trials.Length (fun k ->
                Fail.catch (fun () ->
                    let others = TrialModel.fit (Array.removeAt k trials)
                    wald level ((TrialModel.line trials[k].Errors others).At trials[k].Effects[0])))
        else
            [||]

    let patients =
        [
            if trials.Length > 0 && not options.Families.IsEmpty then
                Fail.catch (fun () -> WithinTrials.fit options columns rows trials)
        ]

    let patientLevel = List.tryPick Result.toOption patients

    let leftOut =
        [
            for name, effects in all do
                match effects with
                | Error reason -> name, reason
                | Ok _ -> ()
        ]

    let ofTrial (k: int) (trial: TrialEffects) : TrialResult =
        {
            Name = trial.Name
            Patients = trial.Rows.Length
            First = wald level (trial.Effects[0], sqrt (trial.Errors[0][0]))
            Second = wald level (trial.Effects[1], sqrt (trial.Errors[1][1]))
            Correlation = trial.Correlation
            Predicted = Array.tryItem k predictions |> Option.bind Result.toOption
        }

    let firsts =
        [ for trial in trials -> trial.Effects[0] ]
        @ List.map log (Option.toList threshold)

    let result: SurrogateResult =
        {
            Options = options
            Names = rows.Recorded.Names
            Arms = rows.Arms
            Trials = Array.mapi ofTrial trials |> List.ofArray
            LeftOut = leftOut
            TrialLevel =
                {
                    R2 = model |> Option.map (TrialModel.r2 level)
                    WeightedR2 = if isEnough then TrialModel.weightedR2 trials else None
                    Slope = line |> Option.map (fun fitted -> wald level (fitted.Slope, fitted.SlopeError))
                }
            Threshold = threshold
            Line = line |> Option.fold (fun _ -> along level firsts) []
            PatientLevel = patientLevel
            Verdict = []
            Warnings =
                [
                    yield! rows.Recorded.Warnings
                    for reason, alike in List.groupBy snd leftOut do
                        $"""Left out {Text.count alike.Length "trial"} with {reason}: {alike |> List.map (fst >> Table.shorten) |> String.concat ", "}."""
                    for k, prediction in Array.indexed predictions do
                        for problem in Bootstrap.failures [ prediction ] do
                            $"Trial {trials[k].Name} has no prediction from the others. {problem.Message}"
                    for problem in Bootstrap.failures patients do
                        $"There is no patient-level tau. {problem.Message}"
                    for within in Option.toList patientLevel do
                        for warning in
                            List.except (rows.Recorded.Warnings @ within.Fit.Pairs.Doubts) within.Fit.Warnings do
                            $"For the patient-level tau: {warning}"
                ]
        }

    // A doubt about which time is which bears on every number, so it comes first.
    let doubts =
        match patientLevel with
        | Some within -> within.Fit.Pairs.Doubts
        | None ->
            Fail.catch (fun () -> (WithinTrials.inDesign columns rows).Doubts)
            |> Result.defaultValue []

    { result with
        Verdict = doubts @ SurrogateWords.verdict result
    }

/// Analyses a table of patients. `columns` says where their two times are, as for a fit.
let ofTable (options: SurrogateOptions) (columns: Columns) (table: Table) : Result<SurrogateResult, Problem> =
    Fail.catch (fun () -> analyse options columns table)

/// The same for a frame.
let ofFrame
    (options: SurrogateOptions)
    (columns: Columns)
    (frame: Deedle.Frame<'Row, string>)
    : Result<SurrogateResult, Problem> =
    uses options columns
    |> Result.bind (fun isUsed -> ofTable options columns (Table.ofSomeColumns isUsed frame))

/// The sentences of a methods paragraph, for exactly what was run.
let methods (result: SurrogateResult) : string list = SurrogateWords.methods result

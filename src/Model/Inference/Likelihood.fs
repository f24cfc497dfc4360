namespace Copula.Model

/// A log-likelihood as a function of named parameters. See the Likelihood module.
[<Sealed; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type Likelihood internal (sum: Result<LikelihoodSum, Problem>) =
    member internal _.Sum: LikelihoodSum = Fail.unwrap sum
    member internal this.Display: string = Summary.text this

    /// Its parameters and their ranges.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member _.Summary: Summary =
            let row (parameter: Unknown) : string list =
                [
                    parameter.Name
                    match parameter.Treatment with
                    | Treatment.Free ->
                        $"{Summary.number parameter.Unlinked.Lower} to {Summary.number parameter.Unlinked.Upper}"
                    | Treatment.Staged value
                    | Treatment.Fixed value -> $"fixed at {Summary.number value}"
                    | Treatment.Profiled _ -> "maximised out"
                ]

            match sum with
            | Ok valid ->
                Summary.concat
                    [
                        Summary.ofLines [ $"""A likelihood of {Text.count valid.Units.Length "unit"}.""" ]
                        Summary.table [ "Parameter"; "Range" ] (List.map row (List.ofArray valid.Parameters))
                        Summary.warnings valid.Warnings
                    ]
            | Error problem -> Summary.ofLines [ $"A likelihood with a mistake: {problem.Message}" ]

/// The maximum of a likelihood. For standard errors, solve its `Likelihood.equation`.
[<Sealed; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type LikelihoodMaximum
    internal (value: float, parameters: (string * float) list, atBoundary: string list, warnings: string list) =
    /// The maximum of the log-likelihood.
    member _.LogLikelihood: float = value

    /// Where it is. Fixed and profiled parameters are here too, unless parts of a sum each have their own.
    member val Parameters: Map<string, float> = Map parameters

    /// The parameters that are at an end of their range.
    member _.AtBoundary: string list = atBoundary

    /// What the user should know before relying on it.
    member _.Warnings: string list = warnings

    member internal this.Display: string = Summary.text this

    /// The maximum and its parameters.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member _.Summary: Summary =
            Summary.concat
                [
                    Summary.ofLines [ $"Log-likelihood {Summary.decimals 4 value}." ]
                    Summary.table
                        [ "Parameter"; "Estimate" ]
                        [ for name, x in parameters -> [ name; Summary.number x ] ]
                    Summary.warnings warnings
                ]

/// Likelihoods as values. Parameters have their reported names and scales: "theta"; "shape" or a covariate's name for
/// a shared margin, and else "first.shape" and "second.shape"; "dependence.(intercept)". The jumps of Kaplan-Meier and
/// Cox margins are maximised out. A mistake in composing likelihoods is the Error of whatever next evaluates them.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Likelihood =
    let private compose (parts: unit -> LikelihoodPart list) : Likelihood =
        Likelihood(Fail.catch (fun () -> LikelihoodSum(parts ())))

    let private edit (change: Unknown -> Unknown) (likelihood: Likelihood) : LikelihoodPart list =
        [
            for part in likelihood.Sum.Parts ->
                { part with
                    Parameters = Array.map change part.Parameters
                }
        ]

    let private editFree (change: Unknown -> Unknown) : Likelihood -> LikelihoodPart list =
        edit (fun parameter ->
            if parameter.Treatment.IsFree then
                change parameter
            else
                parameter)

    let private find (name: string) (likelihood: Likelihood) : Unknown =
        Named.find "likelihood" name likelihood.Sum.Free

    /// The likelihood that `Fit.run` maximises. In two stages it is the second stage's, with the margins held at the
    /// first stage's estimates.
    let make (settings: Settings) (family: Family) (pairs: Pairs) : Result<Likelihood, Problem> =
        Fail.catch (fun () ->
            let setup = Setup.prepare (Plan.make settings pairs) pairs
            Likelihood(Ok(LikelihoodSum [ LikelihoodPart.ofSetup family setup ])))

    let private ofUnits
        (keys: unit -> UnitKey[])
        (parameters: (Parameter * float) list)
        (term: Map<string, Formula> -> RowFormulas -> Formula)
        (frame: Deedle.Frame<'Row, string>)
        : Result<Likelihood, Problem> =
        Fail.catch (fun () -> Likelihood(Ok(LikelihoodSum [ RowLikelihood.part (keys ()) parameters term frame ])))

    /// A likelihood of your own: the sum of `term parameters row` over a frame's rows, which are independent. Each
    /// parameter comes with a value to start from. The term is a formula of the parameters and of the row's numeric
    /// columns, so it is recorded once, compiled, and differentiated exactly. `Family.logMass`, `Margin.cumulativeHazard`
    /// and `Margin.logDensity` give its usual pieces.
    let ofRows
        (parameters: (Parameter * float) list)
        (term: Map<string, Formula> -> RowFormulas -> Formula)
        (frame: Deedle.Frame<'Row, string>)
        : Result<Likelihood, Problem> =
        ofUnits (fun () -> Units.ofFrame frame) parameters term frame

    /// The same where the rows that share a value in the `id` column are one unit. If they are dependent, the sum is a
    /// composite likelihood, and `equation` gives errors that allow for that.
    let ofRowsById
        (id: string)
        (parameters: (Parameter * float) list)
        (term: Map<string, Formula> -> RowFormulas -> Formula)
        (frame: Deedle.Frame<'Row, string>)
        : Result<Likelihood, Problem> =
        ofUnits (fun () -> Units.ofIds id frame) parameters term frame

    /// The free parameters, and the ranges over which they are searched.
    let parameters (likelihood: Likelihood) : Result<Parameter list, Problem> =
        Fail.catch (fun () ->
            [
                for parameter in likelihood.Sum.Free ->
                    Parameter.between parameter.Name parameter.Unlinked.Lower parameter.Unlinked.Upper
            ])

    /// Holds a parameter at a value.
    let fix (name: string) (value: float) (likelihood: Likelihood) : Likelihood =
        compose (fun () ->
            let held = Treatment.Fixed(Named.inRange (find name likelihood) value)

            likelihood
            |> editFree (fun parameter ->
                if parameter.Name = name then
                    { parameter with Treatment = held }
                else
                    parameter))

    /// The profile likelihood of these parameters: the others are maximised out wherever it is evaluated.
    let profile (names: string list) (likelihood: Likelihood) : Likelihood =
        compose (fun () ->
            let kept = [ for name in names -> (find name likelihood).Name ]

            likelihood
            |> editFree (fun parameter ->
                if List.contains parameter.Name kept then
                    parameter
                else
                    { parameter with
                        Treatment = Treatment.Profiled []
                    }))

    /// Gives a parameter another name: a new one keeps it apart in a sum, and another parameter's ties the two.
    let rename (name: string) (newName: string) (likelihood: Likelihood) : Likelihood =
        compose (fun () ->
            let old = (find name likelihood).Name

            let alike =
                likelihood.Sum.Parameters
                |> Array.filter (fun parameter -> parameter.Name = newName)

            if alike.Length > 0 && not (alike |> Array.exists _.Treatment.IsFree) then
                Fail.badInput
                    $"'{newName}' is fixed or maximised out, so '{old}' cannot be tied to it. Rename first, and then fix or profile."

            likelihood
            |> editFree (fun parameter ->
                if parameter.Name = old then
                    { parameter with Name = newName }
                else
                    parameter))

    /// The sum of log-likelihoods. Free parameters of one name are one parameter, and units of one key are one unit.
    /// Each keeps its own step margins, its own first stage, and what it has fixed or maximised out.
    let sum (likelihoods: Likelihood list) : Likelihood =
        let apart (k: int) (parameter: Unknown) : Unknown =
            match parameter.Treatment with
            | Treatment.Profiled path ->
                { parameter with
                    Treatment = Treatment.Profiled(k :: path)
                }
            | _ -> parameter

        compose (fun () ->
            if likelihoods.IsEmpty then
                Fail.badInput "A sum needs at least one likelihood."

            Units.requireComparable (likelihoods |> List.map _.Sum.Units)

            likelihoods |> List.mapi (apart >> edit) |> List.concat)

    /// Multiplies the log-likelihood by a positive number.
    let weight (factor: float) (likelihood: Likelihood) : Likelihood =
        compose (fun () ->
            if not (factor > 0.0 && factor < infinity) then
                Fail.badInput $"A likelihood's weight must be positive, not {Text.number factor}."

            [
                for part in likelihood.Sum.Parts ->
                    { part with
                        Weight = factor * part.Weight
                    }
            ])

    /// Subtracts a smooth function of the free parameters, such as `fun p -> 0.5 * p["theta"] ** 2.0`.
    let penalise (penalty: Map<string, Formula> -> Formula) (likelihood: Likelihood) : Likelihood =
        compose (fun () ->
            let free = likelihood.Sum.Free
            let names = free |> Array.map _.Name

            let formula (variables: Formula[]) : Formula =
                Fail.asking "The penalty" names (fun () -> penalty (Map(Array.zip names variables)))

            likelihood.Sum.Parts @ [ LikelihoodPart.ofPenalty free formula ])

    let private evaluate (values: Map<string, float>) (sum: LikelihoodSum) : Point * Derivatives =
        for parameter in sum.Parameters do
            let isAlone =
                sum.Parameters
                |> Array.forall (fun other -> other.Name <> parameter.Name || other.Treatment = parameter.Treatment)

            match parameter.Treatment, values.TryFind parameter.Name with
            | Treatment.Fixed held, Some value when isAlone && value <> held ->
                Fail.badInput $"'{parameter.Name}' is fixed at {Text.number held}, so it cannot be {Text.number value}."
            | _ -> ()

        sum.At(Named.values values sum.Free)

    /// The log-likelihood at a value of each free parameter.
    let at (values: Map<string, float>) (likelihood: Likelihood) : Result<float, Problem> =
        Fail.catch (fun () -> (snd (evaluate values likelihood.Sum)).Value)

    /// The maximum over the free parameters.
    let maximize (likelihood: Likelihood) : Result<LikelihoodMaximum, Problem> =
        Fail.catch (fun () ->
            let sum = likelihood.Sum
            let maximum = sum.Maximize true
            let all = Array.zip sum.Parameters maximum.Point.Dense

            let isListed (parameter: Unknown, _: float) : bool =
                parameter.Treatment.IsFree
                || (sum.Parameters |> Array.filter (fun other -> other.Name = parameter.Name)).Length = 1

            let ends =
                [
                    for parameter, value in all do
                        if parameter.Unlinked.IsOnBound value then
                            parameter.Name
                ]
                |> List.distinct

            LikelihoodMaximum(
                maximum.Value,
                [ for parameter, value in Array.filter isListed all -> parameter.Name, value ],
                ends,
                sum.Warnings
                @ sum.Doubts maximum
                @ [ for name in ends -> $"'{name}' is at an end of its range." ]
            ))

    /// Each unit's score in each free parameter, under the unit's id or row key. Where something is maximised out
    /// they are the efficient scores. They leave out a penalty, and take a first stage as known.
    let scores (values: Map<string, float>) (likelihood: Likelihood) : Result<Deedle.Frame<obj, string>, Problem> =
        Fail.catch (fun () ->
            let sum = likelihood.Sum
            let point, system = evaluate values sum

            sum.Scores(point, fst (sum.Directions(point, system)))
            |> Array.zip (sum.Free |> Array.map _.Name)
            |> Units.frame sum.Units)

    /// The observed information: minus the second derivatives in the free parameters. Its inverse is a covariance
    /// only for a true likelihood in one stage; `equation` gives one that holds for the others too.
    let information
        (values: Map<string, float>)
        (likelihood: Likelihood)
        : Result<Deedle.Frame<string, string>, Problem> =
        Fail.catch (fun () ->
            let sum = likelihood.Sum
            Frames.square (sum.Free |> Array.map _.Name) (snd (sum.Directions(evaluate values sum))))

    /// The score equations of the free parameters. Their sandwich carries the influence of any first stage.
    let equation (likelihood: Likelihood) : Equation =
        let rec block (isThorough: bool) (sum: LikelihoodSum) : EquationBlock =
            let evaluate (values: Map<string, float>) : Point * Derivatives = sum.At(Named.values values sum.Free)

            let top = lazy (sum.Maximize isThorough)

            let influence (values: Map<string, float>) (groups: int) (groupOf: int[]) : float[][] =
                let point, system = evaluate values

                sum.Influences(point, fst (sum.Directions(point, system)))
                |> Array.map (Named.byGroup groups groupOf)

            {
                Parameters = sum.Free |> Array.map _.Unlinked
                Given = Set.empty
                Units = sum.Units
                Start =
                    lazy
                        (Array.zip sum.Parameters top.Value.Point.Dense
                         |> Array.filter (fun (parameter, _) -> parameter.Treatment.IsFree)
                         |> Array.map snd)
                IsSolved = true
                RanOff = lazy (sum.RanOff top.Value)
                Value = evaluate >> snd >> sum.Gradient
                Slopes = Some(evaluate >> sum.Directions >> snd >> Array.map (Array.map (~-)))
                Influence = influence
                IsJackknifed = false
                WhyNoErrors =
                    if sum.Parts |> List.exists _.NeedsBootstrap then
                        Some
                            "a margin of the first stage has no formula for its influence. Use `Margins = spline`, or the bootstrap"
                    else
                        None
                Warnings = lazy (sum.Warnings @ sum.Doubts top.Value)
                Resampled = sum.Resampled >> block false
            }

        Equation(Fail.catch (fun () -> [ block true likelihood.Sum ]))

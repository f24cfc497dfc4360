namespace Copula.Laws

open System
open FsCheck
open FsCheck.FSharp
open Copula.Model

/// An exact or right-censored time.
type Time =
    {
        /// When follow-up ended.
        At: float
        /// Whether it ended with the event.
        IsEvent: bool
    }

    /// The time, with a plus sign if it is censored.
    override this.ToString() : string =
        this.At.ToString Globalization.CultureInfo.InvariantCulture
        + (if this.IsEvent then "" else "+")

/// A few parallel pairs. It prints as its rows, so that a counterexample can be read.
[<StructuredFormatDisplay("{Text}")>]
type Sample =
    {
        /// The two members of each pair.
        Rows: (Time * Time) list
    }

    /// The rows, as in "(1, 2+) (3, 3)".
    member this.Text: string =
        this.Rows
        |> List.map (fun (first, second) -> $"({first}, {second})")
        |> String.concat " "

    /// The same.
    override this.ToString() : string = this.Text

    /// The pairs, to fit or test.
    member this.Pairs: Pairs =
        let columns (times: Time list) : float[] * bool[] =
            times
            |> List.map (fun time -> time.At, time.IsEvent)
            |> Array.ofList
            |> Array.unzip

        let first, second = List.unzip this.Rows

        Pairs.ofArrays Parallel (columns first) (columns second)
        |> Result.defaultWith (fun problem -> invalidOp problem.Message)

    /// The pairs in an order that has nothing to do with their times.
    member this.Shuffled: Sample =
        {
            Rows =
                List.indexed this.Rows
                |> List.sortBy (fun (i, _) -> float (i + 1) * 0.618034 % 1.0)
                |> List.map snd
        }

    /// The pairs with their members exchanged.
    member this.Swapped: Sample =
        {
            Rows = this.Rows |> List.map (fun (first, second) -> second, first)
        }

    /// The pairs with every time changed.
    member this.Retimed(change: Func<float, float>) : Sample =
        let retime (time: Time) : Time =
            { time with At = change.Invoke time.At }

        {
            Rows = this.Rows |> List.map (fun (first, second) -> retime first, retime second)
        }

/// FsCheck generators. Each shrinks toward a case that is easy to work out by hand.
module Generators =
    let private uniform (lower: float) (upper: float) : Gen<float> =
        Gen.choose (0, 1_000_000)
        |> Gen.map (fun k -> lower + (upper - lower) * float k / 1e6)

    /// The value with fewer decimals.
    let private rounder (x: float) : float list =
        [ for digits in 0..3 -> Math.Round(x, digits) + 0.0 ]
        |> List.distinct
        |> List.filter ((<>) x)

    /// Each way of shrinking one item.
    let private oneAtATime (shrink: int -> 'T -> 'T list) (items: 'T list) : 'T list seq =
        seq {
            for k, item in List.indexed items do
                for smaller in shrink k item -> List.updateAt k smaller items
        }

    /// A probability from 0.01 to 0.99.
    [<CompiledName "Probability">]
    let probability: Arbitrary<float> =
        Arb.fromGenShrink (uniform 0.01 0.99, rounder >> Seq.filter (fun x -> x > 0.0 && x < 1.0))

    /// A point inside the unit square.
    [<CompiledName "Point">]
    let point: Arbitrary<float * float> = Arb.zip (probability, probability)

    /// Any orientation. It shrinks to the copula itself.
    [<CompiledName "Orientation">]
    let orientation: Arbitrary<Orientation> =
        Arb.fromGenShrink (
            Gen.elements
                [
                    Orientation.Cdf
                    Orientation.Survival
                    Orientation.CdfSurvival
                    Orientation.SurvivalCdf
                ],
            fun way ->
                seq {
                    if way <> Orientation.Cdf then
                        Orientation.Cdf
                }
        )

    /// Values of a family's parameters inside their ranges, from weak dependence to strong.
    [<CompiledName "Parameters">]
    let parameters (family: Family) : Arbitrary<float list> =
        let inRange = Family.unchecked family
        let isValid (values: float list) : bool = (Copula.create values inRange).IsOk

        let value (parameter: Parameter) : Gen<float> =
            match Double.IsFinite parameter.Lower, Double.IsFinite parameter.Upper with
            | true, true ->
                uniform 0.01 0.99
                |> Gen.map (fun share -> parameter.Lower + share * (parameter.Upper - parameter.Lower))
            | true, false -> uniform -4.0 2.0 |> Gen.map (fun x -> parameter.Lower + exp x)
            | false, true -> uniform -4.0 2.0 |> Gen.map (fun x -> parameter.Upper - exp x)
            | false, false -> uniform -15.0 15.0

        let valid =
            Gen.collectToList value family.Parameters
            |> Gen.listOfLength 200
            |> Gen.map (
                List.tryFind isValid
                >> Option.defaultWith (fun () ->
                    invalidOp $"The {family.Name} family refuses nearly all values of its parameters.")
            )

        Arb.fromGenShrink (valid, oneAtATime (fun _ -> rounder) >> Seq.filter isValid)

    /// Each member needs events at two times for most estimates to exist.
    let private isUsable (rows: (Time * Time) list) : bool =
        let first, second = List.unzip rows

        rows.Length >= 4
        && rows |> List.exists (fun (x, y) -> x.At <> y.At)
        && [ first; second ]
           |> List.forall (fun times -> (times |> List.filter _.IsEvent |> List.distinct).Length >= 2)

    let private smaller (sample: Sample) : Sample seq =
        let rows = sample.Rows

        let simpler (time: Time) : Time list =
            [
                if not time.IsEvent then
                    { time with IsEvent = true }
                for at in List.distinct [ ceil (0.5 * time.At); time.At - 1.0 ] do
                    if at >= 1.0 && at < time.At then
                        { time with At = at }
            ]

        let distinct =
            [
                for x, y in rows do
                    yield! [ x.At; y.At ]
            ]
            |> List.distinct
            |> List.sort

        seq {
            if List.last distinct > float distinct.Length then
                yield sample.Retimed(fun time -> float (1 + List.findIndex ((=) time) distinct)).Rows

            for size in List.distinct [ rows.Length / 2; rows.Length / 4; 1 ] |> List.filter ((<) 0) do
                for start in 0..size .. rows.Length - size -> List.removeManyAt start size rows

            if List.last distinct > 2.0 then
                yield sample.Retimed(fun time -> ceil (0.5 * time)).Rows

            yield!
                rows
                |> oneAtATime (fun _ (x, y) -> [ for a in simpler x -> a, y ] @ [ for b in simpler y -> x, b ])
        }
        |> Seq.filter isUsable
        |> Seq.map (fun rows -> { Rows = rows })

    /// From `least` to `most` positively dependent pairs. Each time is censored with the chance `censoring`. Times
    /// are whole numbers with about the mean `steps`, so that a small mean gives many ties.
    /// A sample shrinks to fewer pairs, fewer censored times and smaller numbers.
    [<CompiledName "Samples">]
    let samples (least: int) (most: int) (censoring: float) (steps: float) : Arbitrary<Sample> =
        if
            not (
                least >= 8
                && most >= least
                && censoring >= 0.0
                && censoring <= 0.7
                && steps >= 2.0
            )
        then
            invalidArg (nameof least) "Samples need at least 8 pairs, censoring from 0 to 0.7, and at least 2 steps."

        let exponential = uniform 1e-6 0.999999 |> Gen.map (fun u -> -(log u))

        // A gamma frailty gives a tau of ⅓, and the censoring time has a proportional hazard.
        let time (frailty: float) : Gen<Time> =
            (exponential, exponential)
            ||> Gen.map2 (fun forEvent other ->
                let event, ending =
                    log (1.0 + forEvent / frailty), other * (1.0 - censoring) / censoring

                {
                    At = ceil (steps * min event ending)
                    IsEvent = event <= ending
                })

        Gen.choose (least, most)
        |> Gen.bind (fun count -> exponential |> Gen.bind (time >> Gen.two) |> Gen.listOfLength count)
        |> Gen.filter isUsable
        |> Gen.map (fun rows -> { Rows = rows })
        |> fun generator -> Arb.fromGenShrink (generator, smaller)

    let private mixed (kinds: (float * float) list) : Arbitrary<Sample> =
        Arb.fromGenShrink (
            Gen.oneof [ for censoring, steps in kinds -> (samples 20 40 censoring steps).Generator ],
            smaller
        )

    /// From 20 to 40 uncensored pairs, with many ties, a few or none.
    [<CompiledName "Uncensored">]
    let uncensored: Arbitrary<Sample> = mixed [ 0.0, 6.0; 0.0, 30.0; 0.0, 1e5 ]

    /// The same, with about 30% of the times censored.
    [<CompiledName "Censored">]
    let censored: Arbitrary<Sample> = mixed [ 0.3, 6.0; 0.3, 30.0; 0.3, 1e5 ]

    /// Either kind.
    [<CompiledName "AnySample">]
    let anySample: Arbitrary<Sample> =
        Arb.fromGenShrink (Gen.oneof [ uncensored.Generator; censored.Generator ], smaller)

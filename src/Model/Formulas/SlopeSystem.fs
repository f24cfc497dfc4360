namespace Copula.Model

open System.Collections.Generic

/// One term, Factor × exp V[Source], of the slope of V[Target]. The factor does not change along a series.
[<NoEquality; NoComparison>]
type internal Coupling =
    {
        Target: int
        Source: int
        Factor: Formula
    }

/// A function of s as a closed system of equations dV[t]/ds = Σ factor × exp V[source]. Its Taylor series then needs
/// only the recurrence for exp. For the Laplace transforms of the usual frailties all the factors have one sign, so
/// nothing cancels at any order; the series of the formula as it is written has lost every digit by order 20.
[<NoEquality; NoComparison>]
type internal SlopeSystem =
    {
        /// The value of each V.
        Exponents: Formula[]
        /// Whether each depends on anything but s.
        HasParameters: bool[]
        /// The function itself is the target after the last exponent.
        Couplings: Coupling[]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal SlopeSystem =
    /// Π factor^power × exp Exponent. Powers are kept apart so that θ/θ is 1 at θ = 0 too.
    [<NoEquality; NoComparison>]
    type private Product =
        {
            Powers: (Formula * int) list
            Exponent: Formula
        }

    let private zero = Formula.constant 0.0
    let private one = Formula.constant 1.0

    /// No generator in use comes near this many terms.
    let private mostTerms = 200

    let private tooIntricate () : 'T =
        Fail.badInput "The generator's inverse is too intricate for its high derivatives to be derived. Simplify it."

    let private exponential (exponent: Formula) : Product = { Powers = []; Exponent = exponent }

    let private factor (value: Formula) : Product =
        {
            Powers = [ value, 1 ]
            Exponent = zero
        }

    let private times (a: Product) (b: Product) : Product =
        {
            Powers = a.Powers @ b.Powers
            Exponent = a.Exponent + b.Exponent
        }

    let private inverse (a: Product) : Product =
        {
            Powers = a.Powers |> List.map (fun (value, power) -> value, -power)
            Exponent = -a.Exponent
        }

    let private signOf (f: Formula) : Product = factor (Formula.ifNegative f -one one)

    let rec private productOf (varies: Formula -> bool) (f: Formula) : Product =
        let inner (i: int) : Product = productOf varies f.Arguments[i]

        match f.Operation with
        | Operation.Negate -> times (factor -one) (inner 0)
        | Operation.Multiply -> times (inner 0) (inner 1)
        | Operation.Reciprocal -> inverse (inner 0)
        | _ when not (varies f) -> factor f
        | Operation.Exp -> exponential f.Arguments[0]
        | Operation.Sqrt -> exponential (0.5 * log f.Arguments[0])
        | _ -> times (signOf f) (exponential (log (abs f)))

    /// The derivative in s as a sum of products, for formulas in log s.
    let private slopes (logS: Formula) (varies: Formula -> bool) : Formula -> Product list =
        Formula.memoized (fun slope f ->
            let args = f.Arguments

            let through (i: int) (partial: Product) : Product list =
                slope args[i] |> List.map (times partial)

            let by (i: int) (partial: Formula) : Product list =
                if partial.Is 0.0 then
                    []
                else
                    through i (productOf varies partial)

            let ofCall (definition: Definition) : Product list =
                match definition.Name, definition.Partials, definition.LogSlope with
                // A plain form that is a log leaves itself in the exponent, where the stable form should stand.
                | "evaluatedAs", _, _ when args[0].Operation = Operation.Log -> through 0 (exponential (args[0] - f))
                | "evaluatedAs", _, _ -> slope args[0]
                // Its own rule would bring in a second function, singular at s = 0.
                | "logBoxCox", _, _ when not (varies args[1]) ->
                    through 0 (exponential (args[0] + args[1] * exp args[0] - f))
                | _, Some partials, _ -> partials args f |> List.ofArray |> List.mapi by |> List.concat
                | _, _, Some logSlope when not (Array.exists varies args[1..]) ->
                    through 0 (exponential (logSlope args f))
                | _ -> tooIntricate ()

            let terms =
                match f.Operation with
                | _ when not (varies f) -> []
                | Operation.Variable -> [ exponential -logS ]
                | Operation.Add -> slope args[0] @ slope args[1]
                | Operation.Subtract -> slope args[0] @ by 1 -one
                | Operation.Negate -> by 0 -one
                | Operation.Multiply -> by 0 args[1] @ by 1 args[0]
                | Operation.Reciprocal -> by 0 -(f * f)
                | Operation.Exp
                | Operation.Expm1 -> through 0 (exponential args[0])
                | Operation.Log
                | Operation.Log1p -> through 0 (exponential -f)
                | Operation.Sqrt -> by 0 (0.5 / f)
                | Operation.Abs -> through 0 (signOf args[0])
                | Operation.Call -> ofCall f.Definition
                | _ -> tooIntricate ()

            if terms.Length > mostTerms then tooIntricate () else terms)

    /// The factor that does not depend on s, and the weighted parts of the exponent that do, with like parts collected.
    let private separate (varies: Formula -> bool) (product: Product) : Formula * (Formula * Formula) list =
        let terms = Calculus.Terms varies
        terms.Add(one, product.Exponent)

        let moving, still =
            terms.Weighted
            |> Seq.filter (fun (weight, _) -> not (weight.Is 0.0))
            |> List.ofSeq
            |> List.partition (snd >> varies)

        let raised (total: Formula) (value: Formula, powers: (Formula * int) list) : Formula =
            let power = List.sumBy snd powers

            List.replicate (abs power) (if power > 0 then value else 1.0 / value)
            |> List.fold (*) total

        let offset = still |> List.fold (fun sum (weight, part) -> sum + weight * part) zero

        product.Powers |> List.groupBy fst |> List.fold raised (exp offset),
        moving |> List.sortBy (fun (_, part) -> part.High)

    /// The conditions on which a formula chooses between two forms.
    let conditions (f: Formula) : Formula[] =
        let chosenOn = List<Formula>()

        f
        |> Formula.memoized (fun visit part ->
            if part.Operation = Operation.Select then
                chosenOn.Add part.Arguments[0]

            Array.iter visit part.Arguments)

        chosenOn |> Seq.distinct |> Array.ofSeq

    /// The system of f, a formula in log s, where `isNegative` says how each of its conditions falls.
    let derive (logS: Formula) (isNegative: Formula -> bool) (f: Formula) : SlopeSystem =
        let chosen =
            f
            |> Formula.memoized (fun visit part ->
                if part.Operation = Operation.Select then
                    visit part.Arguments[if isNegative part.Arguments[0] then 1 else 2]
                else
                    Formula.rebuild visit part)

        let varies = Formula.holds logS.Equals
        let slope = slopes logS varies
        let exponents = List<(Formula * Formula) list>()

        let indexOf (exponent: (Formula * Formula) list) : int =
            if not (exponents.Contains exponent) then
                exponents.Add exponent

            if exponents.Count > mostTerms then
                tooIntricate ()

            exponents.IndexOf exponent

        let sources (parts: (Formula * Formula) list) : (int * Formula) list =
            [
                for weight, part in parts do
                    for product in slope part do
                        let size, exponent = separate varies product
                        indexOf exponent, weight * size
            ]
            |> List.groupBy fst
            |> List.map (fun (source, terms) -> source, terms |> List.map snd |> List.reduce (+))

        let ofWhole = sources [ one, chosen ]
        let targets = List<(int * Formula) list>()

        while targets.Count < exponents.Count do
            targets.Add(sources exponents[targets.Count])

        targets.Add ofWhole

        let values =
            [|
                for parts in exponents -> parts |> List.fold (fun sum (weight, part) -> sum + weight * part) zero
            |]

        {
            Exponents = values
            HasParameters = values |> Array.map (Formula.holds (logS.Equals >> not))
            Couplings =
                [|
                    for target in 0 .. targets.Count - 1 do
                        for source, size in targets[target] ->
                            {
                                Target = target
                                Source = source
                                Factor = size
                            }
                |]
        }

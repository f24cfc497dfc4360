/// Fits of tied and rounded times, beside likelihoods that are written out from their definitions.
module Copula.Properties.TiedLikelihoods

open Xunit
open Copula.Model
open Copula.Properties.PlainClayton

/// Kaplan and Meier's product over the event times that pass.
let private product (times: Times) (passes: float -> bool) =
    let rows = [ 0 .. times.Count - 1 ]
    let count (holds: int -> bool) = float (List.filter holds rows).Length

    [
        for i in rows do
            if times.IsEvent i && passes times.Left[i] then
                times.Left[i]
    ]
    |> List.distinct
    |> List.fold
        (fun s t ->
            s
            * (1.0 - count (fun i -> times.Right[i] = t) / count (fun i -> times.Left[i] >= t)))
        1.0

/// The curve just before each time and just after it; for a censored time, after it and zero.
let private steps (times: Times) =
    Array.init times.Count (fun i ->
        let after = product times (fun t -> t <= times.Left[i])

        if times.IsEvent i then
            product times (fun t -> t < times.Left[i]), after
        else
            after, 0.0)

/// The times that round to this one. None rounds to zero.
let private roundedFrom step time =
    (if time < 1.5 * step then 0.0 else time - 0.5 * step), time + 0.5 * step

[<Fact>]
let ``a continuous margin takes a rounded event as its step, at its mean density`` () =
    let pairs = draw { scenario with Rounding = Some 0.3 } 0.4 1L
    let fit = fitWith (Some Margin.exponential) pairs

    let side m i =
        let times, scale =
            pairs.Members[m].Times, (snd fit.Margins[m].Parameters.Head).Value

        let start, finish = roundedFrom 0.3 times.Left[i]

        if times.IsEvent i then
            (exp (-start / scale), exp (-finish / scale)), finish - start
        else
            (exp (-times.Left[i] / scale), 0.0), 1.0

    let term i =
        let (first, width), (second, height) = side 0 i, side 1 i
        log (rectangle (theta fit) first second / (width * height))

    near 1e-8 (List.sumBy term [ 0 .. pairs.Count - 1 ]) fit.LogLikelihood

/// The tolerance is about two standard errors of what the rounding loses.
[<Fact>]
let ``members that share a margin keep their own rounding`` () =
    let exact =
        draw
            { scenario with
                Pairs = 1000
                Censoring = 0.0
            }
            0.6
            1L

    let rounded = exact.First.Times.Left |> Array.map (fun time -> floor time + 0.5)

    let tau pairs =
        (ok (
            Fit.run
                { Settings.defaults with
                    Margins = Some Margin.weibull
                    SharedMargins = true
                }
                Family.clayton
                pairs
        ))
            .Tau.Value

    near 0.03 (tau exact) (tau (exact.WithTimes(Times(rounded, rounded, None), exact.Second.Times)))

[<Fact>]
let ``heavily tied events are whole steps`` () =
    let pairs = draw { scenario with Rounding = Some 0.3 } 0.5 1L

    // A time censored at a step is halfway down it, unless it is the last time of all.
    let placed (times: Times) =
        let all = steps times

        let place i =
            match
                Seq.init times.Count id
                |> Seq.tryFind (fun j -> times.IsEvent j && times.Left[j] = times.Left[i])
            with
            | Some j when times.IsCensored i && times.Left[i] < Array.max times.Left ->
                0.5 * (fst all[j] + snd all[j]), 0.0
            | _ -> all[i]

        Array.init times.Count place

    let first, second = placed pairs.First.Times, placed pairs.Second.Times

    let plain theta =
        Array.map2 (rectangle theta) first second |> Array.sumBy log

    near 1e-5 (argMax 0.1 10.0 plain) (theta (fitWith None pairs))

/// Her (4.23) with a parametric second margin, whose parameters are taken from the fit.
[<Theory; InlineData(0.02, false); InlineData(0.4, true)>]
let ``the first of two sequential times is halfway up its step, or all of it`` (rounding: float) (isWhole: bool) =
    let pairs =
        draw
            { scenario with
                Design = Sequential
                Rounding = Some rounding
            }
            0.4
            2L

    let settings =
        { Settings.defaults with
            Margins = Some Margin.kaplanMeier
            SecondMargin = Some Margin.exponential
        }

    let fit = ok (Fit.run settings Family.clayton pairs)
    let scale, second = (snd fit.Margins[1].Parameters.Head).Value, pairs.Second.Times

    let term theta i (before, after) =
        let low, high, v = 1.0 - before, 1.0 - after, 1.0 - exp (-second.Left[i] / scale)

        match pairs.First.Times.IsEvent i, isWhole, second.IsEvent i with
        | false, _, _ -> 1.0
        | _, false, true -> density theta (0.5 * (low + high)) v
        | _, false, false -> 1.0 - givenFirst theta (0.5 * (low + high)) v
        | _, true, true ->
            let cdfAt time = 1.0 - exp (-time / scale)
            let start, finish = roundedFrom rounding second.Left[i]
            rectangle theta (high, low) (cdfAt finish, cdfAt start)
        | _, true, false -> high - low - cdf theta high v + cdf theta low v

    let first = steps pairs.First.Times
    near 1e-4 (argMax 0.1 10.0 (fun theta -> Array.mapi (term theta) first |> Array.sumBy log)) (theta fit)

/// Of two pairs with their corner in a cell, the concordant have one in the cell and one beyond it.
[<Theory; InlineData(0.0); InlineData(0.3)>]
let ``tau is inverted on the grid of heavily tied times`` (censoring: float) =
    let pairs =
        draw
            { scenario with
                Pairs = 80
                Censoring = censoring
                Rounding = Some 0.4
            }
            0.5
            3L

    let x, y = pairs.First.Times, pairs.Second.Times
    let first, second = steps x, steps y

    let precedes (times: Times) i j =
        times.IsEvent i
        && (times.Left[i] < times.Left[j]
            || (times.Left[i] = times.Left[j] && times.IsCensored j))

    let orderable =
        List.allPairs [ 0..79 ] [ 0..79 ]
        |> List.filter (fun (i, j) -> precedes x i j && (precedes y i j || precedes y j i))

    let excess theta (i, j) =
        let isConcordant = precedes y i j
        let a, b = first[i], second[(if isConcordant then i else j)]
        let agreeing = rectangle theta a b * cdf theta (snd a) (snd b)
        let opposed = rectangle theta a (snd b, 0.0) * rectangle theta (snd a, 0.0) b
        (if isConcordant then 1.0 else 0.0) - agreeing / (agreeing + opposed)

    let settings =
        { Settings.defaults with
            Method = Some Method.TauInversion
            Bootstrap = 9
        }

    near
        1e-4
        (argMax 0.1 10.0 (fun theta -> -abs(List.sumBy (excess theta) orderable)))
        (theta (ok (Fit.run settings Family.clayton pairs)))

/// What the properties share.
[<AutoOpen>]
module Copula.Properties.Support

open Xunit
open FsCheck.Xunit
open FsCheck
open Copula.Model
open Copula.Laws

/// A property that draws the same cases on every run.
type SeededAttribute() =
    // The linter takes the named argument for a comparison.
    // fsharplint:disable-next-line Hints
    inherit PropertyAttribute(Replay = "(1,3)", MaxTest = 25, QuietOnSuccess = true)

/// Checks the same cases on every run, and shrinks one that fails.
let holds cases (arbitrary: Arbitrary<'T>) (check: 'T -> unit) =
    Check.One(
        Config.QuickThrowOnFailure.WithMaxTest(cases).WithReplay(1UL, 3UL).WithQuietOnSuccess true,
        FsCheck.FSharp.Prop.forAll arbitrary check
    )

let forPairs cases (samples: Arbitrary<Sample>) (check: Pairs -> unit) = holds cases samples (_.Pairs >> check)

/// Checks samples of about two dozen pairs at each share of censoring, with many ties and with hardly any.
let forFewPairs (cases: int) (censorings: float list) (check: Pairs -> unit) : unit =
    for censoring, steps in List.allPairs censorings [ 6.0; 1e5 ] do
        forPairs cases (Generators.samples 20 28 censoring steps) check

let obeys (laws: Law seq) =
    let failures = Law.check 1 laws
    Assert.True(failures.Length = 0, String.concat "\n" failures)

let ok (result: Result<'T, Problem>) =
    result |> Result.defaultWith (fun problem -> invalidOp problem.Message)

/// Within the tolerance, which is relative for an expected value above 1.
let near tolerance (expected: float) (actual: float) =
    Assert.True(
        abs (expected - actual) <= tolerance * max 1.0 (abs expected),
        $"Expected {expected}, but got {actual}."
    )

/// Seven pairs with ties and censoring, few enough to work out by hand.
let seven =
    Pairs.ofArrays
        Parallel
        ([| 1.0; 2.0; 2.0; 2.0; 4.0; 5.0; 6.0 |], [| true; true; true; false; true; false; true |])
        ([| 2.0; 1.0; 3.0; 3.0; 3.0; 6.0; 5.0 |], [| true; true; true; true; false; true; false |])
    |> ok

/// Parallel pairs from a family at this tau.
let simulate family tau pairs censoring (seed: int) =
    Copula.ofTau tau [] family
    |> Result.bind (
        Simulation.run
            { Simulation.defaults with
                Pairs = pairs
                Censoring = censoring
            }
            (int64 seed)
    )
    |> ok

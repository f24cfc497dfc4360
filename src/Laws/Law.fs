namespace Copula.Laws

open FsCheck
open FsCheck.FSharp

/// Something that must hold in every case.
[<Sealed>]
type Law internal (name: string, cases: int, property: Property) =
    /// What holds.
    member _.Name: string = name

    /// The number of cases that `Law.check` tries. A law that simulates takes few.
    member _.Cases: int = cases

    /// The law as a property, to run with any FsCheck runner and any number of cases.
    member _.Property: Property = property

    /// What holds.
    override _.ToString() : string = name

/// Checking laws.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Law =
    /// A law from the faults of each case, or None where it does not apply. One that hardly ever applies fails.
    let internal ofFaults
        (name: string)
        (cases: int)
        (arbitrary: Arbitrary<'T>)
        (faults: 'T -> string list option)
        : Law =
        let verdict (case: 'T) : Property =
            match faults case with
            | None -> Prop.filter false true
            | Some [] -> Prop.ofTestable true
            | Some(first :: _) -> Prop.label first false

        Law(name, cases, Prop.forAll arbitrary verdict)

    /// The fault, unless a value is within the tolerance, which is relative for an expected value above 1.
    let internal near (tolerance: float) (what: string) (expected: float) (actual: float) : string list =
        [
            if
                not (
                    expected = actual
                    || abs (expected - actual) <= tolerance * max 1.0 (abs expected)
                )
            then
                $"{what} is {actual}, not {expected}."
        ]

    let internal atLeast (what: string) (least: float) (actual: float) : string list =
        [
            if not (actual >= least - 1e-12) then
                $"{what} is {actual}, below {least}."
        ]

    /// For each law that fails on the cases of this seed, its name and the smallest counterexample that was found.
    [<CompiledName "Check">]
    let check (seed: int) (laws: Law seq) : string[] =
        let failures = ResizeArray<string>()

        let runner =
            { new IRunner with
                member _.OnStartFixture _ = ()
                member _.OnArguments(_, _, _) = ()
                member _.OnShrink(_, _) = ()

                member _.OnFinished(name, result) =
                    match result with
                    | TestResult.Passed _ -> ()
                    | TestResult.Exhausted _ -> failures.Add $"{name}: too few cases could be computed."
                    | _ -> failures.Add(Runner.onFinishedToString name result)
            }

        for law in laws do
            let config =
                Config.Quick
                    .WithMaxTest(law.Cases)
                    .WithMaxRejected(4 * law.Cases)
                    .WithReplay(uint64 seed, 0x9E3779B97F4A7C15UL)

            Check.One(config.WithName(law.Name + ": ").WithRunner runner, law.Property)

        failures.ToArray()

/// The built-in tests.
module internal Copula.Model.TestCatalogue

/// Those that a check runs unless told otherwise.
let private usualEntries: (Test * Statistic) list =
    [
        Test.Embedding, Embedding.test
        Test.Of RivalTest.test, RivalTest.test
        Test.FisherZ, FisherZ.test
        Test.Concordance, ConcordanceTest.test
        Test.Shih, Shih.test
        Test.Kendall, KendallTest.test
        Test.EmpiricalCopula, EmpiricalCopulaTest.test
        Test.Rosenblatt, Rosenblatt.test
        Test.InformationRatio, InformationRatio.test
        Test.Independence, IndependenceTest.test
    ]

/// Those that run only when they are named.
let private further: Statistic list =
    [
        Rosenblatt.atPairs
        Breymann.test
        Andersen.chiSquared
        Andersen.supremum
        Fermanian.overall
        Fermanian.pointwise
        ChenHuang.test
    ]

let usual: Test list = List.map fst usualEntries
let all: Test list = usual @ List.map Test.Of further

let private statisticOf (test: Test) : Statistic =
    match test with
    | Test.Of statistic -> statistic
    | _ -> usualEntries |> List.find (fst >> (=) test) |> snd

let nameOf (test: Test) : string = (statisticOf test).Name
let procedureOf (test: Test) : Procedure = Statistic.procedure (statisticOf test)

/// Results are found by their tests' names, so a test of one's own cannot borrow another's.
let requireNamedApart (tests: Test list) : unit =
    for name, alike in tests @ all |> List.groupBy nameOf do
        if
            (alike
             |> List.distinctBy (statisticOf >> System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode))
                .Length
                >
                1
        then
            Fail.badInput $"Two different tests are called '{name}'. Give each statistic a name of its own."

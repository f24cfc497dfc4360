/// The jobs that are timed beside R.
module Copula.Bench.Jobs

open Copula.Model

let ok (result: Result<'T, Problem>) : 'T =
    result |> Result.defaultWith (fun problem -> invalidOp problem.Message)

let draw (family: Family) (tau: float) (scenario: Scenario) : Pairs =
    Copula.ofTau tau [] family |> Result.bind (Simulation.run scenario 1L) |> ok

let simulate (family: Family) (count: int) (censoring: float) : Pairs =
    draw
        family
        0.4
        { Simulation.defaults with
            Pairs = count
            Censoring = censoring
        }

let eyes (formula: string option) : Pairs =
    Deedle.Frame.ReadCsv "data/retinopathy.csv"
    |> Pairs.ofFrame
        { Columns.defaults with
            Id = Some "id"
            Member = Some "treated"
            First = Some "1"
            Covariates = formula
        }
    |> ok

/// Simulated pairs as a table, with a covariate x that has no effect.
let withCovariate (count: int) : Table =
    let table = Pairs.toTable (simulate Family.clayton count 0.3)

    Table.ofColumns (
        List.ofArray table.Columns
        @ [ "x", Numbers(Array.init count (fun i -> float (i % 7))) ]
    )

let ofCovariateTable (table: Table) : Pairs =
    Pairs.ofTable
        { Columns.defaults with
            Covariates = Some "x"
        }
        table
    |> ok

/// Simulated clusters with sizes in this range, as a table with a covariate x.
let clusterTable (count: int) (smallest: int) (largest: int) (censoring: float) : Table =
    draw
        Family.clayton
        0.1
        { Simulation.defaults with
            Design = Clusters
            Pairs = count
            SmallestSize = Some smallest
            Size = Some largest
            Effect = Some 0.1
            Censoring = censoring
        }
    |> Pairs.toTable

let ofClusterTable (table: Table) : Pairs =
    Pairs.ofTable
        { Columns.defaults with
            Design = Clusters
            Id = Some "id"
            Covariates = Some "x"
        }
        table
    |> ok

/// One job. `Run` does it and gives a number that the peer must reproduce, to within `Tolerance`.
[<NoEquality; NoComparison>]
type Job =
    {
        Key: string
        Title: string
        Peer: string
        Aim: int
        /// The replicates that one run draws.
        Units: int
        Data: Table
        Tolerance: float
        Run: unit -> float
    }

let private theta (fit: FitResult) : float = (snd fit.Parameters.Head).Value

let private bootstrap (key: string) (title: string) (peer: string) (aim: int) (test: Test) (pairs: Pairs) : Job =
    {
        Key = key
        Title = title
        Peer = peer
        Aim = aim
        Units = Settings.defaults.Bootstrap
        Data = Pairs.toTable pairs
        Tolerance = 0.05
        Run = fun () -> theta (ok (Test.run Settings.defaults test Family.clayton pairs)).Fit
    }

/// The clusters are like Sunclarco's insemination data: 181 herds with about 10,500 cows, nearly all with an event.
let private herds (key: string) (title: string) (peer: string) (aim: int) (margin: Margin) : Job =
    let table = clusterTable 181 1 115 0.05
    let clusters = ofClusterTable table

    {
        Key = key
        Title = title
        Peer = peer
        Aim = aim
        Units = 1
        Data = table
        Tolerance = 0.05
        Run =
            fun () ->
                theta (
                    ok (
                        Fit.run
                            { Settings.defaults with
                                Margins = Some margin
                            }
                            Family.clayton
                            clusters
                    )
                )
    }

/// Relapse and death in 500 patients, with one covariate.
let private semiCompeting () : Job =
    let pairs =
        draw
            Family.clayton
            0.4
            { Simulation.defaults with
                Design = SemiCompeting
                Pairs = 500
                Effect = Some 0.5
                Censoring = 0.3
            }

    let settings =
        { Settings.defaults with
            Margins = Some Margin.weibull
        }

    {
        Key = "semi-competing"
        Title = "Semi-competing Weibull regression, n = 500"
        Peer = "Copula.surv"
        Aim = 100
        Units = 1
        Data = Pairs.toTable pairs
        Tolerance = 0.01
        Run = fun () -> theta (ok (Fit.run settings Family.clayton pairs))
    }

let all () : Job list =
    let small, complete, regression =
        simulate Family.gumbel 100 0.2, simulate Family.clayton 300 0.0, eyes (Some "treated*adult")

    let large = withCovariate 100_000
    let largePairs = ofCovariateTable large

    let shared =
        { Settings.defaults with
            SharedMargins = true
        }

    let concordance () : float =
        let result =
            Test.run
                { Settings.defaults with
                    Reference = Reference.Asymptotic
                }
                Test.Concordance
                Family.gumbel
                small

        (Map.ofList (ok result).Details)["unweighted"]

    [
        { bootstrap "concordance" "Concordance test with jackknife, n = 100" "Copula.surv" 2000 Test.Concordance small with
            Units = 1
            Run = concordance
        }
        bootstrap
            "information-ratio"
            "Information-ratio replicate, retinopathy"
            "CopulaCenR"
            3000
            Test.InformationRatio
            (eyes None)
        bootstrap "kendall" "Kendall-process replicate, n = 300" "VineCopula" 200 Test.Kendall complete
        bootstrap "empirical-copula" "Empirical-copula replicate, n = 300" "copula" 1000 Test.EmpiricalCopula complete
        {
            Key = "weibull"
            Title = "Weibull regression by ML, retinopathy"
            Peer = "CopulaCenR"
            Aim = 300
            Units = 1
            Data = Pairs.toTable regression
            Tolerance = 0.01
            Run =
                fun () ->
                    theta (
                        ok (
                            Fit.run
                                { shared with
                                    Margins = Some Margin.weibull
                                }
                                Family.clayton
                                regression
                        )
                    )
        }
        {
            Key = "cox"
            Title = "Cox two-stage with errors, 100,000 pairs"
            Peer = "mets"
            Aim = 15
            Units = 1
            Data = large
            Tolerance = 0.01
            Run = fun () -> theta (ok (Fit.run shared Family.clayton largePairs))
        }
        semiCompeting ()
        herds "herds-weibull" "Weibull regression by ML, 181 herds" "Sunclarco" 300 Margin.weibull
        // mets does not shrink its plug-ins by the number of clusters, which moves θ in large ones.
        { herds "herds-cox" "Cox two-stage with errors, 181 herds" "mets" 5 Margin.cox with
            Tolerance = 0.2
        }
    ]

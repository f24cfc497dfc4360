/// A pair or a cluster keeps its key in its frame, or a stack refuses the frame.
module Copula.Properties.UnitKeys

open Xunit
open Deedle
open Copula.Model

let private wide =
    let frame = simulate Family.clayton 0.4 60 0.25 1 |> Pairs.toFrame
    frame.AddColumn("group", [ for i in 0..59 -> i / 30 ])
    frame.AddColumn("count", [ for i in 0..59 -> 1 + i % 3 ])
    frame

/// One row a member, and two members an id.
let private long =
    let frame =
        Frame.ofColumns
            [
                for name in [ "time"; "status" ] ->
                    name,
                    Series.ofValues [ for i in 0..119 -> wide.GetColumn<float>($"{name}{i % 2 + 1}").GetAt(i / 2) ]
            ]

    frame.AddColumn("group", [ for i in 0..119 -> i / 60 ])
    frame.AddColumn("count", [ for i in 0..119 -> 1 + i / 2 % 3 ])
    frame.AddColumn("number", [ for i in 0..119 -> 70 - i / 2 ])
    frame.AddColumn("label", [ for i in 0..119 -> $"0{i / 2}" ])
    frame

let private clusters =
    Copula.ofTau 0.4 [] Family.clayton
    |> Result.bind (
        Simulation.run
            { Simulation.defaults with
                Design = Clusters
                Pairs = 40
                Size = Some 3
                Censoring = 0.2
            }
            1L
    )
    |> ok

let private read name =
    let later =
        { Columns.defaults with
            Where = [ ("group", "1") ]
        }

    let ofWide columns = Pairs.ofFrame columns wide |> ok

    let ofLong columns = Pairs.ofFrame columns long |> ok

    let ofClusters columns =
        let frame = Table.toFrame (Pairs.toTable clusters)
        frame.AddColumn("group", [ for i in 0..119 -> i / 60 ])
        frame.AddColumn("count", [ for i in 0..119 -> 1 + i / 3 % 2 ])

        Pairs.ofFrame
            { columns with
                Design = Clusters
                Id = Some "id"
            }
            frame
        |> ok

    match name with
    | "where" -> ofWide later
    | "ids" -> ofLong { later with Id = Some "number" }
    | "text ids" -> ofLong { later with Id = Some "label" }
    | "counts" -> ofWide { later with Counts = Some "count" }
    | "ids and counts" ->
        ofLong
            { later with
                Id = Some "number"
                Counts = Some "count"
            }
    | "text keys" -> wide |> Frame.mapRowKeys (fun row -> $"p{row}") |> Pairs.ofFrame later |> ok
    | "clusters" -> ofClusters later
    | "clusters and counts" -> ofClusters { later with Counts = Some "count" }
    | _ -> clusters

let private exponential =
    { Settings.defaults with
        Margins = Some Margin.exponential
    }

/// The standard error of the gap between two forms of one estimator, the exponential mean, which is 0.
let private errorOfGapBy solve ofRows (pairs: Pairs) (frame: Frame<int, string>) =
    let score =
        pairs
        |> Likelihood.make exponential Family.independence
        |> ok
        |> Likelihood.equation

    let scale = (ok (Equation.parameters score)).Head.Name
    let suffix = if pairs.Clusters.IsSome then "" else "1"

    let terms (p: Map<string, float>) (row: ObjectSeries<string>) =
        [
            row.GetAs<float> $"time{suffix}"
            - p["mean"] * row.GetAs<float> $"status{suffix}"
            p["mean"] - p[scale] - p["gap"]
        ]

    ofRows [ Parameter.above "mean" 0.0, 1.0; Parameter.real "gap", 0.0 ] terms frame
    |> Result.bind (fun gap -> solve (Equation.stack [ score; gap ]))
    |> Result.map (fun (root: EquationRoot) -> defaultArg root.Estimates["gap"].StandardError 0.0)

let private errorOfGap ofRows = errorOfGapBy Equation.solve ofRows

let private cases names =
    [ for name in names -> [| box (name: string) |] ]

let withIds =
    cases
        [
            "ids"
            "text ids"
            "ids and counts"
            "clusters"
            "clusters and counts"
            "simulated clusters"
        ]

let rekeyed = withIds @ cases [ "counts"; "text keys" ]
let all = rekeyed @ cases [ "where" ]

[<Theory; MemberData(nameof all)>]
let ``the rows of the frame are the likelihood's units, in any order`` name =
    let pairs = read name
    let frame = Pairs.toFrame pairs

    let reordered =
        frame
        |> Frame.filterRows (fun _ _ -> true)
        |> Frame.sortRowsByKey
        |> Frame.realignRows (Seq.rev frame.RowKeys)

    for rows in [ frame; reordered ] do
        near 1e-6 0.0 (ok (errorOfGap Equation.ofRows pairs rows))

[<Theory; MemberData(nameof all)>]
let ``a bootstrap draws the same units for the frame and the likelihood`` name =
    let pairs = read name
    near 1e-5 0.0 (ok (errorOfGapBy (Equation.bootstrap 1L 10) Equation.ofRows pairs (Pairs.toFrame pairs)))

[<Theory; MemberData(nameof withIds)>]
let ``the frame keeps the ids`` name =
    let pairs = read name
    near 1e-6 0.0 (ok (errorOfGap (Equation.ofRowsById "id") pairs (Pairs.toFrame pairs)))

[<Theory; MemberData(nameof rekeyed)>]
let ``a frame that has lost its units is refused`` name =
    let pairs = read name

    match errorOfGap Equation.ofRows pairs (Pairs.toFrame pairs |> Frame.dropCol "unit") with
    | Result.Error(BadInput cause) -> Assert.Contains("'unit'", cause)
    | other -> Assert.Fail $"{other}"

[<Fact>]
let ``rows that counts have not repeated are refused`` () =
    match errorOfGap (Equation.ofRowsById "id") (read "ids and counts") (Pairs.toFrame (read "ids")) with
    | Result.Error(BadInput cause) -> Assert.Contains("`Counts`", cause)
    | other -> Assert.Fail $"{other}"

[<Fact>]
let ``pairs read back from their frame have the same units`` () =
    for name in [ "where"; "ids"; "counts"; "text keys" ] do
        let pairs = read name
        let again = Pairs.toFrame pairs |> Pairs.ofFrame Columns.defaults |> ok
        Assert.Equal<UnitKey[]>(Units.ofPairs pairs, Units.ofPairs again)

[<Fact>]
let ``the frame shows keys, ids and units as the data had them`` () =
    Assert.Equal<int seq>(seq { 30..59 }, (Pairs.toFrame (read "where")).RowKeys)
    Assert.Equal(40, (Pairs.toFrame (read "ids")).GetColumn<int>("id").GetAt 0)

    use text = new System.IO.StringWriter()
    (Pairs.toFrame (read "counts")).SaveCsv text
    Assert.Contains("31 (2)", text.ToString())

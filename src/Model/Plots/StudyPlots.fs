/// The size and power that a study measured.
module internal Copula.Model.StudyPlots

/// Wilson's 95% interval of a rate, which unlike the normal one keeps a width at 0 and 1.
let private wilson (rate: float) (samples: int) : float * float =
    let z, n = Special.normalQuantile 0.975, float samples
    let centre = rate + z * z / (2.0 * n)
    let half = z * sqrt (rate * (1.0 - rate) / n + z * z / (4.0 * n * n))
    (centre - half) / (1.0 + z * z / n), (centre + half) / (1.0 + z * z / n)

/// Whether what a test takes for granted holds in a cell, so that its rejection rate is its size.
let isSize (cell: StudyCell) (test: string) : bool =
    let isIndependent = cell.Truth.Family.Independence = Some cell.Truth.Theta

    if test = Test.name Test.Independence then
        isIndependent
    else
        cell.IsNullTrue || (isIndependent && cell.NullFamily.Independence.IsSome)

/// One test's rate in one cell, whose number counts from 1.
[<NoEquality; NoComparison>]
type Rate =
    {
        Number: int
        Cell: StudyCell
        Subject: string
        Rejected: float
        Samples: int
        Error: float option
    }

/// At warp speed the samples share one critical value, whose own error Wilson's interval does not know of.
let private interval (rate: Rate) : float * float =
    let lower, upper = wilson rate.Rejected rate.Samples

    match rate.Error with
    | Some error when rate.Cell.WarpSpeed ->
        let half = Special.normalQuantile 0.975 * error
        max 0.0 (min lower (rate.Rejected - half)), min 1.0 (max upper (rate.Rejected + half))
    | _ -> lower, upper

/// The rate of each test in each cell, after the verdict's if that combines several.
let rates (results: CellResult list) : Rate list =
    [
        for k, result in List.indexed results do
            let rate (subject: string) (samples: int) (error: float option) (rejected: float) : Rate =
                {
                    Number = k + 1
                    Cell = result.Cell
                    Subject = subject
                    Rejected = rejected
                    Samples = samples
                    Error = error
                }

            let ofFit =
                result.Rejections
                |> List.filter (fun (name, _) -> name <> Test.name Test.Independence && name <> Heading.trueTheta)

            if ofFit.Length > 1 then
                let samples = ofFit |> List.map (snd >> _.Samples) |> List.max

                yield!
                    result.RejectionRate
                    |> Option.map (rate Heading.verdict samples result.StandardError)
                    |> Option.toList

            for name, test in result.Rejections do
                yield!
                    test.RejectionRate
                    |> Option.map (rate name test.Samples test.StandardError)
                    |> Option.toList
    ]

/// A cell's number and true family, and those of its main settings that differ among the rates.
let private label (all: Rate list) (rate: Rate) : string =
    let parts: (StudyCell -> string) list =
        [
            fun cell ->
                if cell.NullFamily = cell.Truth.Family then
                    ""
                else
                    $"as {cell.NullFamily.Name}"
            fun cell -> $"τ {Text.rounded (System.Math.Round(Copula.tau cell.Truth, 2))}"
            fun cell -> $"n {cell.Scenario.Pairs}"
            fun cell -> $"{Summary.percent cell.Scenario.Censoring} cens."
        ]

    let varying =
        parts
        |> List.filter (fun part -> (all |> List.distinctBy (_.Cell >> part)).Length > 1)

    let settings =
        varying |> List.map (fun part -> part rate.Cell) |> List.filter ((<>) "")

    String.concat ", " ($"{rate.Number}: {rate.Cell.Truth.Family.Name}" :: settings)

let private plot
    (isSize: bool)
    (name: string)
    (title: string)
    (caption: string)
    (rows: PlotAxis)
    (rates: Rate list)
    (points: PlotSeries list)
    : Plot =
    let levels = rates |> List.map _.Cell.Settings.Alpha |> List.distinct |> List.sort

    let series =
        [ for alpha in levels -> Layers.level $"level {Text.number alpha}" alpha rows ]
        @ points

    {
        Name = name
        Title = title
        Caption =
            if isSize then
                $"{caption} The data come from the model under test, so the rate should be near the dashed line."
            else
                $"{caption} The data come from another model than the one under test, so further right is better."
        XAxis = rows
        YAxis =
            if isSize then
                Layers.covering "Share rejected" 0.0 (Seq.append (Layers.heights series) [ 2.0 * List.max levels ])
            else
                Layers.axis "Share rejected" 0.0 1.0
        Series = series
    }

/// Plots of the cells, twenty to a plot, and one of the tests if there are several.
let make (isSize: bool) (rates: Rate list) : Plot list =
    let kind, title = if isSize then "size", "Size" else "power", "Power"
    let leading = rates |> List.distinctBy _.Number
    let subjects = rates |> List.map _.Subject |> List.distinct

    let ofCells (page: int) (shown: Rate list) : Plot =
        let point (subject: string, rows: (int * Rate) list) : PlotSeries =
            { Layers.series
                  subject
                  PlotMark.Points
                  (PlotRole.Group(List.findIndex ((=) subject) subjects))
                  [| for row, _ in rows -> float row |]
                  [| for _, rate in rows -> rate.Rejected |] with
                Limits = [| for _, rate in rows -> interval rate |]
            }

        List.indexed shown
        |> List.groupBy (snd >> _.Subject)
        |> List.map point
        |> plot
            isSize
            (if page = 0 then kind else $"{kind}-{page + 1}")
            (if page = 0 then
                 $"{title} by cell"
             else
                 $"{title} by cell, continued")
            "How often each cell's samples were rejected, with a 95% interval for the error of simulation."
            (Layers.categories "Cell" (List.map (label leading) shown))
            shown

    let ofTest (row: int) (subject: string) : PlotSeries =
        let values =
            [|
                for rate in rates do
                    if rate.Subject = subject then
                        rate.Rejected
            |]

        Layers.series subject PlotMark.Points (PlotRole.Group row) (Array.create values.Length (float row)) values

    [
        yield! leading |> List.chunkBySize 20 |> List.mapi ofCells
        if subjects.Length > 1 then
            List.mapi ofTest subjects
            |> plot
                isSize
                $"{kind}-by-test"
                $"{title} by test"
                "How often each test rejected, with one mark for each cell."
                (Layers.categories "Test" subjects)
                rates
    ]

namespace Copula.Model

/// How a series is drawn.
[<RequireQualifiedAccess>]
type PlotMark =
    /// A line through the points. NaN breaks it.
    | Line
    /// A line that keeps each y until the next x.
    | Steps
    /// A symbol at each point.
    | Points
    /// A bar up to each y. The x are the evenly spaced middles of the bars.
    | Bars
    /// A circle at each point, with an area in proportion to its size.
    | Bubbles of sizes: float list

/// What a series stands for, which decides its colour, dashes and symbol.
[<RequireQualifiedAccess>]
type PlotRole =
    /// What the data say without a model.
    | Data
    /// One of several things that are compared, counted from 0.
    | Group of group: int
    /// A line of reference, counted from 0.
    | Guide of guide: int

/// One line or set of points.
[<NoEquality; NoComparison>]
type PlotSeries =
    {
        /// Its name in the legend and the frame.
        Label: string
        /// How it is drawn.
        Mark: PlotMark
        /// What it stands for.
        Role: PlotRole
        /// The points' first coordinates.
        X: float[]
        /// Their second coordinates.
        Y: float[]
        /// The lower and upper limits of each y, NaN where there is none; empty if the series has no limits.
        Limits: (float * float)[]
    }

/// One axis of a plot.
[<NoEquality; NoComparison>]
type PlotAxis =
    {
        /// What the axis measures.
        Quantity: string
        /// Its two ends.
        Span: float * float
        /// Whether it has a log scale. A value of 0 is then drawn at its start.
        IsLogarithmic: bool
        /// The names of the values 0, 1, 2 and so on; empty for an axis of numbers.
        Categories: string list
    }

/// All that is needed to draw one plot.
[<NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type Plot =
    {
        /// A short name that is safe in a file name, such as "pairs".
        Name: string
        /// The heading.
        Title: string
        /// How to read the plot.
        Caption: string
        /// The axis of x. If it has categories, it runs down the side.
        XAxis: PlotAxis
        /// The axis of y.
        YAxis: PlotAxis
        /// What is drawn, from back to front.
        Series: PlotSeries list
    }

    member internal this.Display: string = Summary.text this

    /// Its title and series. The C# package draws it.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            Summary.concat
                [
                    Summary.ofLines [ $"{this.Title} ({this.Name})"; this.Caption ]
                    Summary.table
                        [ "Series"; "Points" ]
                        [ for series in this.Series -> [ series.Label; string series.X.Length ] ]
                ]

/// The plots of a result.
[<NoEquality; NoComparison>]
type PlotSet =
    {
        /// The plots that apply.
        Plots: Plot list
        /// One sentence for each reason why others do not.
        NotDrawn: string list
    }

/// The numbers behind a plot.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Plot =
    /// One row a point: series, x, y, lower and upper. A row without x and y is a break in a line.
    let toFrame (plot: Plot) : Deedle.Frame<int, string> =
        let column (pick: PlotSeries -> int -> 'T) : 'T[] =
            [|
                for series in plot.Series do
                    yield! Array.init series.X.Length (pick series)
            |]

        let limit (pick: float * float -> float) (series: PlotSeries) (i: int) : float =
            if series.Limits.Length = 0 then
                nan
            else
                pick series.Limits[i]

        Table.ofColumns
            [
                "series", Texts(column (fun series _ -> series.Label))
                "x", Numbers(column (fun series i -> series.X[i]))
                "y", Numbers(column (fun series i -> series.Y[i]))
                "lower", Numbers(column (limit fst))
                "upper", Numbers(column (limit snd))
            ]
        |> Table.toFrame

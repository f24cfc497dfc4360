using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Copula;

/// <summary>Draws any plot. It is small, so that its text can still be read when it is scaled to a phone.</summary>
internal static class Drawing
{
    private const double Width = 440;
    private const double FontSize = 13;
    private const double TitleSize = 14;
    private const double Row = 20;

    public static string ToSvg(Model.Plot plot, bool hasTitle)
    {
        var isSideways = !plot.XAxis.Categories.IsEmpty;
        var labels = plot.Series.Where(series => IsInLegend(plot, series)).Select(Label).ToArray();
        var body = isSideways ? Math.Max(150, 60 + (24 * plot.XAxis.Categories.Length)) : 330;
        var height = body + (hasTitle ? 26 : 0) + (Row * LegendRows(labels));
        var model = new PlotModel
        {
            Title = hasTitle ? SvgCanvas.Fitted(plot.Title, TitleSize, Width - 20) : null,
            TitleFontSize = TitleSize,
            TitleHorizontalAlignment = TitleHorizontalAlignment.CenteredWithinView,
            ClipTitle = false,
            Culture = CultureInfo.InvariantCulture,
            DefaultFontSize = FontSize,
            TextColor = Pen.Ink,
            PlotAreaBorderColor = OxyColor.Parse("#999999"),
            Padding = new(6, 8, 12, 4),
            Axes =
            {
                AxisOf(plot.XAxis, "x", isSideways ? AxisPosition.Left : AxisPosition.Bottom, isSideways ? body : Width),
                AxisOf(plot.YAxis, "y", isSideways ? AxisPosition.Bottom : AxisPosition.Left, isSideways ? Width : body),
            },
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.BottomLeft,
                    LegendOrientation = LegendOrientation.Horizontal,
                    LegendFontSize = FontSize - 1,
                    LegendSymbolLength = 24,
                    LegendItemSpacing = 10,
                    LegendLineSpacing = 4,
                    LegendPadding = 3,
                    LegendMargin = 2,
                },
            },
        };
        foreach (var layer in plot.Series.SelectMany(series => Limits(plot, series)).Concat(plot.Series.Select(series => Layer(plot, series))))
        {
            (layer.XAxisKey, layer.YAxisKey) = ("x", "y");
            model.Series.Add(layer);
        }

        var canvas = new SvgCanvas();
        ((IPlotModel)model).Update(updateData: true);
        ((IPlotModel)model).Render(canvas, new(0, 0, Width, height));

        // OxyPlot would write a failure into the picture and carry on.
        return model.GetLastPlotException() is { } failure
            ? throw new CopulaException($"The {plot.Name} plot could not be drawn: {failure.Message}", ProblemKind.NoEstimate, failure)
            : FormattableString.Invariant($"""
                <svg xmlns="http://www.w3.org/2000/svg" width="{Width}" height="{height}" viewBox="0 0 {Width} {height}" role="img" fill="none" stroke-linejoin="round" font-family="Helvetica, Arial, sans-serif">
                <title>{Model.SummaryModule.escape(plot.Title)}</title>
                <desc>{Model.SummaryModule.escape(plot.Caption)}</desc>
                <rect width="100%" height="100%" fill="#ffffff"/>
                {canvas.Body}</svg>

                """);
    }

    private static bool IsInLegend(Model.Plot plot, Model.PlotSeries series) =>
        plot.Series.Length > 1 && !plot.XAxis.Categories.Contains(series.Label);

    private static string Label(Model.PlotSeries series) => SvgCanvas.Fitted(series.Label, FontSize - 1, Width - 130);

    /// <summary>About how many rows the legend takes, so that the picture can grow by as much.</summary>
    private static int LegendRows(string[] labels)
    {
        var (rows, used) = (0, Width);
        foreach (var width in labels.Select(label => SvgCanvas.WidthOf(label, FontSize - 1) + 38))
        {
            (rows, used) = used + width > Width - 70 ? (rows + 1, width) : (rows, used + width);
        }

        return rows;
    }

    /// <summary>The ends of an axis, with a little room beyond its span.</summary>
    private static (double Least, double Greatest) Ends(Model.PlotAxis axis)
    {
        const double Room = 0.025;
        var (least, greatest) = axis.Span;
        return axis.IsLogarithmic
            ? (least * Math.Pow(least / greatest, Room), greatest * Math.Pow(greatest / least, Room))
            : (least - (Room * (greatest - least)), greatest + (Room * (greatest - least)));
    }

    private static Axis AxisOf(Model.PlotAxis core, string key, AxisPosition position, double length)
    {
        Axis axis = core.IsLogarithmic ? new LogarithmicAxis() : new LinearAxis();
        (axis.Key, axis.Position, (axis.Minimum, axis.Maximum)) = (key, position, Ends(core));
        (axis.Title, axis.ClipTitle) = (SvgCanvas.Fitted(core.Quantity, FontSize, length - 80), false);
        (axis.AxisTitleDistance, axis.IntervalLength) = position == AxisPosition.Left ? (12, 42) : (6, 54);
        (axis.MinorTickSize, axis.MajorTickSize, axis.TicklineColor, axis.LabelFormatter) = (0, 4, OxyColor.Parse("#999999"), Tick);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, OxyColor.Parse("#ededed"));
        if (core.Categories.ToArray() is { Length: > 0 } names)
        {
            (axis.Title, axis.MajorStep, axis.MinorStep, axis.StartPosition, axis.EndPosition) = (null, 1, 1, 1, 0);
            axis.LabelFormatter = k => SvgCanvas.Fitted(names.ElementAtOrDefault((int)Math.Round(k)) ?? "", FontSize, 240);
        }

        return axis;
    }

    private static string Tick(double value) =>
        (value + 0.0).ToString(Math.Abs(value) is 0 or (>= 1e-4 and < 1e6) ? "0.########" : "0.#####e0", CultureInfo.InvariantCulture).Replace('-', '−');

    /// <summary>The corners of a line: a step line has two for each point.</summary>
    private static IEnumerable<DataPoint> Corners(Model.Plot plot, Model.PlotSeries series, Func<int, double> y) =>
        series.X.Select(x => plot.XAxis.IsLogarithmic && x == 0 ? Ends(plot.XAxis).Least : x).SelectMany(
            IEnumerable<DataPoint> (x, i) => series.Mark.IsSteps && i > 0 ? [new(x, y(i - 1)), new(x, y(i))] : [new(x, y(i))]);

    private static XYAxisSeries Layer(Model.Plot plot, Model.PlotSeries series)
    {
        var (pen, title) = (Pen.Of(series.Role), IsInLegend(plot, series) ? Label(series) : null);
        if (series.Mark.IsBars)
        {
            var half = (series.X[1] - series.X[0]) / 2;
            var bars = new RectangleBarSeries { Title = title, FillColor = OxyColor.FromAColor(170, pen.Colour), StrokeColor = OxyColors.White, StrokeThickness = 0.5 };
            foreach (var (x, y) in series.X.Zip(series.Y).Where(bar => bar.Second > 0))
            {
                bars.Items.Add(new(x - half, 0, x + half, y));
            }

            return bars;
        }

        if (series.Mark is Model.PlotMark.Bubbles { sizes: var sizes })
        {
            var bubbles = new ScatterSeries { Title = title, MarkerType = MarkerType.Circle, MarkerFill = OxyColor.FromAColor(90, pen.Colour) };
            bubbles.Points.AddRange(sizes.Select((size, i) => new ScatterPoint(series.X[i], series.Y[i], 11 * Math.Sqrt(size / sizes.Max()))));
            return bubbles;
        }

        var symbols = plot.Series.Where(other => other.Mark.IsPoints).Sum(other => other.X.Length);
        var line = new LineSeries
        {
            Title = title,
            Color = pen.Colour,
            StrokeThickness = series.Mark.IsPoints ? 0 : pen.Thickness,
            Dashes = pen.Dashes,
            MinimumSegmentLength = 0.3,
            MarkerType = !series.Mark.IsPoints ? MarkerType.None : pen.Symbol is null ? MarkerType.Circle : MarkerType.Custom,
            MarkerOutline = pen.Symbol,
            MarkerSize = symbols > 300 ? 2.2 : 3.4,
            MarkerFill = OxyColor.FromAColor((byte)(symbols > 100 ? 170 : 255), pen.Colour),
        };
        line.Points.AddRange(Corners(plot, series, i => series.Y[i]));
        return line;
    }

    /// <summary>A whisker for each symbol, or a band around a line.</summary>
    private static IEnumerable<XYAxisSeries> Limits(Model.Plot plot, Model.PlotSeries series)
    {
        var (colour, limits) = (Pen.Of(series.Role).Colour, series.Limits);
        if (limits.Length == 0)
        {
            yield break;
        }

        if (series.Mark.IsPoints)
        {
            var whiskers = new LineSeries { Color = colour, StrokeThickness = 1.4, MinimumSegmentLength = 0 };
            whiskers.Points.AddRange(series.X.Zip(limits).SelectMany(IEnumerable<DataPoint> (at) => [new(at.First, at.Second.Item1), new(at.First, at.Second.Item2), DataPoint.Undefined]));
            yield return whiskers;
        }
        else
        {
            var band = new AreaSeries { Fill = OxyColor.FromAColor(34, colour), Color = OxyColors.Transparent, Color2 = OxyColors.Transparent, MinimumSegmentLength = 0.3 };
            band.Points.AddRange(Corners(plot, series, i => limits[i].Item1).Where(point => point.IsDefined()));
            band.Points2.AddRange(Corners(plot, series, i => limits[i].Item2).Where(point => point.IsDefined()));
            yield return band;
        }
    }
}

using System.Globalization;
using System.Text;
using OxyPlot;

namespace Copula;

/// <summary>
/// Takes OxyPlot's drawing as SVG. OxyPlot's own exporter gives every plot the same ids, which clash within one page,
/// and measures text in one font. This one needs no ids, and leaves room for the widest of the usual fonts.
/// </summary>
internal sealed class SvgCanvas : ClippingRenderContext
{
    /// <summary>Stands for "{" on the way through OxyPlot, which would read x_{1} as a subscript. Visible text never has it.</summary>
    private const char Brace = '\u0001';

    private readonly StringBuilder _body = new();

    public string Body => _body.ToString();

    /// <summary>Text for OxyPlot, shortened in the middle if it is wider than this.</summary>
    public static string Fitted(string text, double fontSize, double width)
    {
        var runes = Model.SummaryModule.printable(text).EnumerateRunes().ToArray();
        var shown = string.Concat(runes);
        for (var kept = Math.Min(runes.Length - 1, 200); kept > 0 && WidthOf(shown, fontSize) > width; kept--)
        {
            shown = $"{string.Concat(runes[..(kept / 2)])}…{string.Concat(runes[^(kept - (kept / 2))..])}";
        }

        return shown.Replace('{', Brace);
    }

    public static double WidthOf(string text, double fontSize) => fontSize * text.EnumerateRunes().Sum(rune => rune.Value switch
    {
        ' ' or '.' or ',' or ':' or '\'' or 'i' or 'j' or 'l' or 'I' => 0.31,
        'f' or 'r' or 't' or '(' or ')' or '-' => 0.4,
        'm' or 'w' or 'M' or 'W' or '%' or '@' or '…' or >= 0x2e80 => 1,
        >= 'a' and <= 'z' => 0.63,
        >= '0' and <= '9' => 0.64,
        _ => 0.78,
    });

    public override OxySize MeasureText(string text, string? fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(WidthOf(text, fontSize), 1.2 * fontSize);

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string? fontFamily, double fontSize, double fontWeight, double rotation,
        HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        if (string.IsNullOrEmpty(text))
        {
            return;
        }

        var anchor = horizontalAlignment switch { HorizontalAlignment.Left => "start", HorizontalAlignment.Right => "end", _ => "middle" };
        var baseline = fontSize * verticalAlignment switch { VerticalAlignment.Top => 0.95, VerticalAlignment.Bottom => -0.25, _ => 0.35 };
        var turn = rotation == 0 ? "" : $" transform=\"rotate({Of(rotation)} {Of(p.X)} {Of(p.Y)})\"";
        Add($"<text x=\"{Of(p.X)}\" y=\"{Of(p.Y + baseline)}\" font-size=\"{Of(fontSize)}\" text-anchor=\"{anchor}\"{turn}{Paint("fill", fill)}>{Model.SummaryModule.escape(text.Replace(Brace, '{'))}</text>");
    }

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray, LineJoin lineJoin)
    {
        if (points.Count > 1 && stroke.IsVisible() && thickness > 0)
        {
            Add($"<polyline points=\"{Of(points)}\"{Style(OxyColors.Undefined, stroke, thickness, dashArray)}/>");
        }
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray, LineJoin lineJoin)
    {
        if (points.Count > 2 && (fill.IsVisible() || (stroke.IsVisible() && thickness > 0)))
        {
            Add($"<polygon points=\"{Of(points)}\"{Style(fill, stroke, thickness, dashArray)}/>");
        }
    }

    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        Add($"<circle cx=\"{Of(rect.Center.X)}\" cy=\"{Of(rect.Center.Y)}\" r=\"{Of(rect.Width / 2)}\"{Style(fill, stroke, thickness, null)}/>");

    // An inner svg element clips what it holds.
    protected override void SetClip(OxyRect clippingRectangle)
    {
        var (x, y, width, height) = (Of(clippingRectangle.Left), Of(clippingRectangle.Top), Of(clippingRectangle.Width), Of(clippingRectangle.Height));
        Add($"<svg x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" viewBox=\"{x} {y} {width} {height}\">");
    }

    protected override void ResetClip() => Add("</svg>");

    private static string Of(double x) => x.ToString("0.#", CultureInfo.InvariantCulture);

    private static string Of(IEnumerable<ScreenPoint> points) => string.Join(' ', points.Select(point => $"{Of(point.X)},{Of(point.Y)}"));

    private static string Paint(string part, OxyColor colour) => !colour.IsVisible() ? "" : string.Create(
        CultureInfo.InvariantCulture,
        $" {part}=\"#{colour.R:x2}{colour.G:x2}{colour.B:x2}\"{(colour.A == 255 ? "" : FormattableString.Invariant($" {part}-opacity=\"{colour.A / 255.0:0.##}\""))}");

    private static string Style(OxyColor fill, OxyColor stroke, double thickness, double[]? dashes) =>
        Paint("fill", fill)
        + (stroke.IsVisible() && thickness > 0 ? $"{Paint("stroke", stroke)} stroke-width=\"{Of(thickness)}\"" : "")
        + (dashes is { Length: > 0 } ? $" stroke-dasharray=\"{string.Join(' ', dashes.Select(dash => Of(dash * thickness)))}\"" : "");

    private void Add(string element) => _body.Append(element).Append('\n');
}

using Deedle;

namespace Copula;

/// <summary>One plot of a report.</summary>
[Shown.TypeFormatterSource]
public sealed class Plot : IShown
{
    internal Plot(Model.Plot core) => Core = core;

    /// <summary>A short name, such as "pairs". It is also the name of the plot's file.</summary>
    public string Name => Core.Name;

    /// <summary>The heading.</summary>
    public string Title => Core.Title;

    /// <summary>How to read the plot.</summary>
    public string Caption => Core.Caption;

    internal Model.Plot Core { get; }

    /// <summary>The numbers that are drawn, one row a point: series, x, y, lower and upper.</summary>
    public Frame<int, string> ToFrame() => Model.PlotModule.toFrame(Core);

    /// <summary>The plot as an SVG file, with its title, on a white background.</summary>
    public string ToSvg() => Drawing.ToSvg(Core, hasTitle: true);

    /// <summary>Its title and series.</summary>
    public override string ToString() => Core.ToString();

    string IShown.ToHtml() => ToSvg();
}

using System.Globalization;

namespace Copula;

/// <summary>A margin to draw from.</summary>
public sealed class TrueMargin
{
    /// <summary>A parametric margin at these parameters, in the order in which a fit gives them. With none, each is 1.</summary>
    /// <exception cref="CopulaException">The margin is not parametric, or a parameter is missing or out of range.</exception>
    public TrueMargin(Margin margin, params double[] parameters)
    {
        (Margin, Core) = (margin.Required(), Model.TrueMarginModule.create(parameters.Required().ToFSharpList(), margin.Core).OrThrow());
    }

    internal TrueMargin(Model.TrueMargin core) => (Margin, Core) = (Margin.Of(core.Margin), core);

    /// <summary>The exponential with mean 1.</summary>
    public static TrueMargin UnitExponential { get; } = new(Margin.Exponential);

    /// <summary>The kind of margin.</summary>
    public Margin Margin { get; }

    /// <summary>The parameters, in the order in which a fit gives them.</summary>
    public IReadOnlyList<double> Parameters => Core.Parameters.ToReadOnly();

    internal Model.TrueMargin Core { get; }

    /// <summary>The margin in a text such as "weibull:2:1", which has shape 2 and scale 1.</summary>
    /// <exception cref="CopulaException">The text does not name a margin and its parameters.</exception>
    public static TrueMargin Parse(string text) => Parse(text, Margin.Parse);

    /// <summary>The text that Parse reads.</summary>
    public override string ToString() => string.Join(":", [Margin.Name, .. Parameters.Select(value => value.ToString(CultureInfo.InvariantCulture))]);

    internal static TrueMargin Parse(string text, Func<string, Margin> find)
    {
        var parts = text.Required().Split(':');
        double Number(string part) => double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new CopulaException($"'{part}' is not a number. Write a margin as in weibull:2:1.");
        return new(find(parts[0]), [.. parts.Skip(1).Select(Number)]);
    }
}

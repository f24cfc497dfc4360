using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Copula;

/// <summary>A copula's parameters and measures, and its values at one point.</summary>
public sealed record CopulaSummary : Result
{
    internal CopulaSummary()
    {
    }

    /// <summary>The family's name.</summary>
    public required string Family { get; init; }

    /// <summary>What the family's C joins.</summary>
    public required Orientation Orientation { get; init; }

    /// <summary>The first parameter, if the family has one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Theta { get; init; }

    /// <summary>The second parameter, if the family has one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Delta { get; init; }

    /// <summary>The third parameter, if the family has one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Gamma { get; init; }

    /// <summary>Kendall's tau.</summary>
    public required double Tau { get; init; }

    /// <summary>Spearman's rho.</summary>
    public required double Rho { get; init; }

    /// <summary>The coefficient of lower tail dependence.</summary>
    public required double LowerTail { get; init; }

    /// <summary>The coefficient of upper tail dependence.</summary>
    public required double UpperTail { get; init; }

    /// <summary>The point (u, v) of the values below. Without one they are all null.</summary>
    public IReadOnlyList<double>? At { get; init; }

    /// <summary>Pr(U ≤ u, V ≤ v).</summary>
    public double? Cdf { get; init; }

    /// <summary>Pr(V ≤ v | U = u).</summary>
    public double? CdfGivenFirst { get; init; }

    /// <summary>Pr(U ≤ u | V = v).</summary>
    public double? CdfGivenSecond { get; init; }

    /// <summary>The log of the density, where that is a finite number.</summary>
    public double? LogDensity { get; init; }

    private protected override JsonTypeInfo JsonType => ResultJson.Default.CopulaSummary;

    private protected override Model.Summary Brief => Shown.Table(
        [Family, $"orientation {Names.Of(Orientation)}"],
        new (string Name, double? Value)[]
        {
            ("theta", Theta), ("delta", Delta), ("gamma", Gamma), ("Kendall's tau", Tau), ("Spearman's rho", Rho),
            ("lower tail dependence", LowerTail), ("upper tail dependence", UpperTail),
            ("C(u, v)", Cdf), ("Pr(V <= v | U = u)", CdfGivenFirst), ("Pr(U <= u | V = v)", CdfGivenSecond), ("log density", LogDensity),
        }.Where(row => row.Value is not null).Select(row => new[] { row.Name, Model.SummaryModule.digits(7, row.Value!.Value) }));

    /// <summary>The result as a short table.</summary>
    public override string ToString() => Display;

    internal static CopulaSummary Of(BivariateCopula copula, (double U, double V)? at)
    {
        var parameters = copula.Parameters.Cast<double?>().ToArray();
        var (lower, upper) = copula.Tails;
        var summary = new CopulaSummary
        {
            Family = copula.Family.Name,
            Orientation = copula.Orientation,
            Theta = parameters.ElementAtOrDefault(0),
            Delta = parameters.ElementAtOrDefault(1),
            Gamma = parameters.ElementAtOrDefault(2),
            Tau = copula.Tau,
            Rho = copula.Rho,
            LowerTail = lower,
            UpperTail = upper,
        };
        if (at is not var (u, v))
        {
            return summary;
        }

        var logDensity = copula.LogDensity(u, v);
        return summary with
        {
            At = [u, v],
            Cdf = copula.Cdf(u, v).OrNull(),
            CdfGivenFirst = copula.CdfGivenFirst(u, v).OrNull(),
            CdfGivenSecond = copula.CdfGivenSecond(u, v).OrNull(),
            LogDensity = logDensity?.OrNull(),
            Warnings = logDensity switch
            {
                null => [$"The {copula.Family.Name} family has no density."],
                double.NegativeInfinity => ["The density is 0 at this point, so it has no logarithm."],
                { } value when !double.IsFinite(value) => ["The density has no finite value at this point."],
                _ => [],
            },
        };
    }
}

using System.Text.Json.Serialization;

namespace Copula;

/// <summary>An estimate with its standard error and confidence interval, which are null where they do not exist.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="Lower">The lower confidence limit.</param>
/// <param name="Upper">The upper confidence limit.</param>
public sealed record Estimate([property: JsonPropertyName("estimate")] double Value, double? StandardError, double? Lower, double? Upper)
{
    internal static Estimate Of(Model.Estimate core) => new(core.Value, core.StandardError.OrNull(), core.Lower.OrNull(), core.Upper.OrNull());

    internal static IReadOnlyDictionary<string, Estimate> Named(IEnumerable<Tuple<string, Model.Estimate>> estimates) =>
        estimates.ToNamed(item => item.Item1, item => Of(item.Item2));

    internal static IReadOnlyDictionary<string, IReadOnlyDictionary<string, Estimate>> Ratios(IEnumerable<Model.Ratios> all, bool areOfHazards) =>
        all.Where(ratios => ratios.AreOfHazards == areOfHazards).ToNamed(ratios => ratios.Time, ratios => Named(ratios.Estimates));
}

using System.Text.Json.Serialization.Metadata;

namespace Copula;

/// <summary>The families and their parameters, as a result that can be printed.</summary>
public sealed record FamilyList : Result
{
    internal FamilyList()
    {
    }

    /// <summary>Every family.</summary>
    public static FamilyList All { get; } = new()
    {
        Families = Family.All.ToNamed(family => family.Name, family => Model.FamilyModule.ranges(family.Core).ToNamed(range => range.Item1, range => range.Item2)),
    };

    /// <summary>For each family, the range of each parameter in words.</summary>
    public required IReadOnlyDictionary<string, IReadOnlyDictionary<string, string>> Families { get; init; }

    private protected override JsonTypeInfo JsonType => ResultJson.Default.FamilyList;

    private protected override Model.Summary Brief => Shown.Items("The families and their parameters:", Families.Select(family => $"{family.Key}: {string.Join("; ", family.Value.Select(range => $"{range.Key} {range.Value}").DefaultIfEmpty("no parameters"))}"));

    /// <summary>The result as a short table.</summary>
    public override string ToString() => Display;
}

using System.Text.Json.Serialization;

namespace Copula;

/// <summary>How many pairs there are, by which of their events were observed. In clusters, every two members are a pair.</summary>
/// <param name="Pairs">All the pairs used.</param>
/// <param name="BothObserved">Both events were observed, exactly or within an interval.</param>
/// <param name="FirstOnly">Only the first member's event was observed.</param>
/// <param name="SecondOnly">Only the second member's event was observed.</param>
/// <param name="Neither">Both members are right-censored.</param>
public sealed record Counts(int Pairs, int BothObserved, int FirstOnly, int SecondOnly, int Neither)
{
    /// <summary>The number of clusters, or of people with recurrent gaps; null for pairs.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Clusters { get; init; }

    /// <summary>Their members, or gaps; null for pairs.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Members { get; init; }

    /// <summary>The members whose event was observed; null for pairs.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Events { get; init; }

    /// <summary>The members of the smallest cluster; null for pairs.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Smallest { get; init; }

    /// <summary>The members of the largest; null for pairs.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Largest { get; init; }

    internal static Counts Of(Model.Pairs pairs)
    {
        var (core, clusters) = (pairs.Counts, pairs.Clusters?.Value);
        return new(core.Pairs, core.BothObserved, core.FirstOnly, core.SecondOnly, core.Neither)
        {
            Clusters = clusters?.Clusters,
            Members = clusters?.Members,
            Events = clusters?.Events,
            Smallest = clusters?.Smallest,
            Largest = clusters?.Largest,
        };
    }
}

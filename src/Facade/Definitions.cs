using System.Text.Json;

namespace Copula;

/// <summary>Families, margins and statistics of your own. A plan or a saved fit holds only their names, so it needs them to be opened.</summary>
public sealed record Definitions
{
    /// <summary>The families.</summary>
    public IReadOnlyList<Family> Families { get; init; } = [];

    /// <summary>The margins.</summary>
    public IReadOnlyList<Margin> Margins { get; init; } = [];

    /// <summary>The statistics.</summary>
    public IReadOnlyList<Statistic> Statistics { get; init; } = [];

    internal bool IsEmpty => Families.Count + Margins.Count + Statistics.Count == 0;

    /// <summary>Those of a cell that their names alone would not bring back.</summary>
    internal static Definitions In(StudyCell cell) => new()
    {
        Families = [.. new[] { cell.Family, cell.NullFamily }.OfType<Family>().Where(family => !Model.FamilyModule.all.Contains(family.Core.Unturned))],
        Margins = [.. new[] { cell.Margins.Margin, cell.SecondMargin?.Margin, cell.FittedMargins, cell.SecondFittedMargin }.OfType<Margin>().Except(Margin.All)],
        Statistics = [.. (cell.Statistics ?? []).Except(Statistic.All)],
    };

    internal static Definitions In(StudyPlan plan)
    {
        var all = plan.Cells.Select(In).ToArray();
        return new() { Families = [.. all.SelectMany(definitions => definitions.Families)], Margins = [.. all.SelectMany(definitions => definitions.Margins)], Statistics = [.. all.SelectMany(definitions => definitions.Statistics)] };
    }

    /// <summary>The options of plans, with these found by name before the built-in ones.</summary>
    internal JsonSerializerOptions Json()
    {
        var (families, margins, statistics) = (Families.ToFSharpList(), Margins.ToFSharpList(), Statistics.ToFSharpList());
        if (IsEmpty)
        {
            return StudyJson.Options;
        }

        var turned = families.SelectMany(family => Enum.GetValues<Orientation>().Select(turn => family.Core.Turned(turn.ToModel())).Prepend(family.Core.Unturned)).ToArray();
        Margin FindMargin(string name) => margins.FirstOrDefault(margin => margin.Name == name) ?? Margin.Parse(name);
        var options = new JsonSerializerOptions(StudyJson.Options);
        options.Converters.Insert(0, new TextConverter<Family>(name => turned.FirstOrDefault(family => family.Name == name) is { } family ? Family.Of(family) : Family.Parse(name), family => family.Name));
        options.Converters.Insert(0, new TextConverter<Margin>(FindMargin, margin => margin.Name));
        options.Converters.Insert(0, new TextConverter<TrueMargin>(text => TrueMargin.Parse(text, FindMargin), margin => margin.ToString()));
        options.Converters.Insert(0, new TextConverter<Statistic>(name => statistics.FirstOrDefault(statistic => statistic.Name == name) ?? Statistic.Parse(name), statistic => statistic.Name));
        return options;
    }
}

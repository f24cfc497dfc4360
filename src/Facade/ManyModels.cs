namespace Copula;

/// <summary>Chen and Fan's (2005) comparison of many families, none of which need be true.</summary>
public sealed class ManyModels
{
    private ManyModels(Model.ManyModelsResult core)
    {
        Ratios = core.Rivals.ToNamed(rival => rival.Item1.Family.Name, rival => rival.Item2);
        Statistic = core.Statistic;
        PValue = core.PValue;
    }

    /// <summary>For each rival, its gain in log-likelihood over that gain's standard error.</summary>
    public IReadOnlyDictionary<string, double> Ratios { get; }

    /// <summary>The largest of the ratios, or 0 if no rival gains.</summary>
    public double Statistic { get; }

    /// <summary>A small one says that some rival is closer to the data than the benchmark. It allows for how many were tried.</summary>
    public double PValue { get; }

    /// <summary>Fits the benchmark and each rival, and compares them.</summary>
    /// <exception cref="CopulaException">There is no rival, or a family cannot be fitted.</exception>
    public static ManyModels Run(Pairs pairs, Family benchmark, IEnumerable<Family> rivals, TestOptions? options = null) => new(Model.ManyModels.run(
        (options ?? new()).ToModel(null, default),
        benchmark.Required().Core,
        rivals.ToFSharpList().Select(rival => rival.Core).ToFSharpList(),
        pairs.Required().Core).OrThrow());
}

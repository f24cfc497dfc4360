using System.Text.Json.Serialization;

namespace Copula;

/// <summary>A test of fit as a value: any built-in one, found by its name, or one of your own.</summary>
[JsonConverter(typeof(StatisticName))]
public sealed partial record Statistic
{
    internal Statistic(Model.Test core) => Core = core;

    /// <summary>Every built-in test.</summary>
    public static IReadOnlyList<Statistic> All => Model.TestModule.all.Select(test => new Statistic(test)).ToReadOnly();

    /// <summary>The name on the command line and in JSON.</summary>
    public string Name => Model.TestModule.name(Core);

    /// <summary>What the test measures, and its source.</summary>
    public string Description => Model.TestModule.description(Core);

    internal Model.Test Core { get; }

    internal Test Choice => Cases.TryChoice<Test>(Core) ?? Test.Other;

    /// <summary>The built-in test of this name.</summary>
    /// <exception cref="CopulaException">There is none.</exception>
    public static Statistic Parse(string name) => new(Model.TestModule.ofName(name.Required()).OrThrow());

    /// <summary>A listed test as a value.</summary>
    /// <exception cref="CopulaException">It is <see cref="Test.Other"/>, which names no test.</exception>
    public static Statistic Of(Test test) => new(Cases.Of<Model.Test>(test));

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>The tests of both lists; null if neither is given.</summary>
    internal static IReadOnlyList<Statistic>? Join(IReadOnlyList<Test>? tests, IReadOnlyList<Statistic>? statistics) =>
        tests is null && statistics is null ? null : (tests ?? []).Select(Of).Concat((statistics ?? []).ToFSharpList(nameof(statistics))).ToReadOnly();
}

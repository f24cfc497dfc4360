using Deedle;

namespace Copula;

/// <summary>Paired event times, with their censoring and covariates.</summary>
[Shown.TypeFormatterSource]
public sealed partial class Pairs : IShown
{
    internal Pairs(Model.Pairs core) => Core = core;

    /// <summary>The pairs by which of their events were observed.</summary>
    public Counts Counts => Counts.Of(Core);

    /// <summary>Whether the times run side by side or one after the other.</summary>
    public Design Design => Cases.Choice<Design>(Core.Design);

    /// <summary>What was left out or assumed in reading the pairs.</summary>
    public IReadOnlyList<string> Warnings => Core.Warnings.ToReadOnly();

    /// <summary>What must be said before any result: that the design was recognised from the data, or that they look like those of another design. It is also the first of the warnings.</summary>
    public string? Recognised => Core.Recognised?.Value;

    internal Model.Pairs Core { get; }

    /// <summary>The pairs in a frame.</summary>
    /// <exception cref="CopulaException">A column is missing or holds a value that cannot be used.</exception>
    public static Pairs FromFrame<TRow>(Frame<TRow, string> frame, Columns? columns = null) =>
        new(Model.PairsModule.ofFrame((columns ?? new()).ToModel(), frame.Required()).OrThrow());

    /// <summary>Right-censored pairs: each member's times, and whether each is an observed event.</summary>
    /// <exception cref="CopulaException">The lengths differ, or a time is negative.</exception>
    public static Pairs FromArrays(double[] time1, bool[] status1, double[] time2, bool[] status2, Design design = Design.Parallel) =>
        new(Model.PairsModule.ofArrays(design.ToModel(), time1.Required(), status1.Required(), time2.Required(), status2.Required()).OrThrow());

    /// <summary>Right-censored pairs that are parallel, or semi-competing if that is unmistakable.</summary>
    /// <exception cref="CopulaException">The lengths differ, or a time is negative.</exception>
    public static Pairs FromArrays(double[] time1, bool[] status1, double[] time2, bool[] status2) =>
        new(Model.PairsModule.ofArrays(Model.Design.Automatic, time1.Required(), status1.Required(), time2.Required(), status2.Required()).OrThrow());

    /// <summary>
    /// The times and covariates, one row a pair or a cluster's member. A pair keeps its integer row key. Otherwise the rows are keyed
    /// from 0, and a last column, unit, tells <see cref="Equation"/> which pair or cluster each belongs to. Ids are kept in the column id.
    /// </summary>
    public Frame<int, string> ToFrame() => Model.PairsModule.toFrame(Core);

    /// <summary>Fits each family, tests it, and says which describes the data.</summary>
    /// <exception cref="CopulaException">The options do not suit the data, or no family could be fitted.</exception>
    public CheckResult Check(CheckOptions? options = null, IProgress<Progress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var families = options.Families.ToFSharpList(nameof(options.Families)).Select(family => family.Core).ToFSharpList();
        var settings = options.ToModel(progress, cancellation);
        return CheckResult.Of((options.Searches ? Model.Check.search(settings, Core) : Model.Check.run(settings, families, Core)).OrThrow());
    }

    /// <summary>Fits one family.</summary>
    /// <exception cref="CopulaException">The options do not suit the data, or the fit failed.</exception>
    public FitResult Fit(Family family, FitOptions? options = null, IProgress<Progress>? progress = null, CancellationToken cancellation = default) =>
        FitResult.Of(Model.Fit.run((options ?? new()).ToModel(progress, cancellation), family.Required().Core, Core).OrThrow());

    /// <summary>Runs one test of one family.</summary>
    /// <exception cref="CopulaException">The test does not apply, or could not be computed.</exception>
    public TestResult Test(Family family, Test test, TestOptions? options = null, IProgress<Progress>? progress = null, CancellationToken cancellation = default) =>
        TestWith(family, Statistic.Of(test), options, progress, cancellation);

    /// <summary>Tests one family with any statistic.</summary>
    /// <exception cref="CopulaException">The test does not apply, or could not be computed.</exception>
    public TestResult TestWith(Family family, Statistic statistic, TestOptions? options = null, IProgress<Progress>? progress = null, CancellationToken cancellation = default)
    {
        var result = Model.TestModule.run((options ?? new()).ToModel(progress, cancellation), statistic.Required().Core, family.Required().Core, Core).OrThrow();
        return TestResult.Of(result, FitResult.Of(result.Fit));
    }

    /// <summary>How many there are, and their events.</summary>
    public override string ToString() => Core.ToString();

    string IShown.ToHtml() => Core.Html();
}

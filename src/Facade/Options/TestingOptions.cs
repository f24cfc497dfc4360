namespace Copula;

/// <summary>The choices that one test and a check have in common.</summary>
public abstract record TestingOptions : FitOptions
{
    private protected TestingOptions()
    {
    }

    /// <summary>How many times the fisher-z test imputes censored pairs.</summary>
    public int Imputations { get; init; } = Defaults.Imputations;

    /// <summary>The joint survival function in the concordance test.</summary>
    public JointSurvival JointSurvival { get; init; }
}

/// <summary>The choices for one test.</summary>
public sealed record TestOptions : TestingOptions
{
    /// <summary>Where the p-value comes from.</summary>
    public Reference Reference { get; init; }

    /// <summary>The level at which the test rejects, and so at which its replicates may stop.</summary>
    public double Alpha { get; init; } = Defaults.Alpha;
}

/// <summary>The choices for a check.</summary>
public sealed record CheckOptions : TestingOptions
{
    /// <summary>The families to compare. If they are not set, the check searches the catalogue and tests these and its leaders.</summary>
    public IReadOnlyList<Family> Families
    {
        get;
        init => (field, Searches) = (value, false);
    } = Family.Usual;

    /// <summary>The tests to run. By default the usual ones that apply.</summary>
    public IReadOnlyList<Test>? Tests { get; init; }

    /// <summary>More tests to run, as values. Without <see cref="Tests"/> they are the only ones.</summary>
    public IReadOnlyList<Statistic>? Statistics { get; init; }

    /// <summary>A family is rejected if its p-value is at most this.</summary>
    public double Alpha { get; init; } = Defaults.Alpha;

    internal bool Searches { get; private init; } = true;
}

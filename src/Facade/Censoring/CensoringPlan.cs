using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using static Copula.Model.SummaryModule;

namespace Copula;

/// <summary>A planned study.</summary>
/// <param name="Events">The share of the patients who will have the event.</param>
/// <param name="Dropouts">The share who will drop out. The rest are censored administratively.</param>
public sealed record CensoringDesign(double Events, double Dropouts)
{
    private static readonly Model.CensoringDesign Defaults = Model.CensoringDesignModule.create(0, 0);

    /// <summary>The margins that the tests will assume: exponential or, by default, Weibull.</summary>
    [JsonConverter(typeof(MarginName))]
    public Margin Margins { get; init; } = Margin.Parse(Defaults.Margins.Name);

    /// <summary>The Kendall's tau to detect. Without it the plan has the efficiencies alone.</summary>
    public double? Tau { get; init; }

    /// <summary>The dependence that the tests will look for.</summary>
    public Alternative Alternative { get; init; }

    /// <summary>The level of the tests.</summary>
    public double Alpha { get; init; } = Defaults.Alpha;

    /// <summary>The chance of detecting that tau.</summary>
    public double Power { get; init; } = Defaults.Power;

    /// <summary>The tests' Pitman efficiencies, and the patients that they need to detect the tau.</summary>
    /// <exception cref="CopulaException">A value is out of range.</exception>
    public CensoringPlan Plan()
    {
        var core = Model.Censoring.plan(new(Events, Dropouts, Margins.Required().Core, Tau.ToOption(), Alternative.ToModel(), Alpha, Power)).OrThrow();
        return new() { Core = core, Warnings = core.Warnings.ToReadOnly(), Settings = this, Families = Approaches.ByFamily(core.Clayton, core.Amh, FamilyPlan.Of) };
    }
}

/// <summary>How well a planned study can detect dependent dropout.</summary>
public sealed record CensoringPlan : Result
{
    internal CensoringPlan()
    {
    }

    /// <summary>The study.</summary>
    public required CensoringDesign Settings { get; init; }

    /// <summary>The plan if the dependence is of the family "clayton", and if it is of "amh".</summary>
    public required IReadOnlyDictionary<string, FamilyPlan> Families { get; init; }

    internal Model.CensoringPlan Core { get; init; } = null!;

    private protected override JsonTypeInfo JsonType => ResultJson.Default.CensoringPlan;

    private protected override Model.Summary Brief => Shown.Concat(Core.Summary(), Shown.Paragraph(
        "An efficiency is how many times more patients the second test needs than the first, against weak dependence. The complete test sees both times of every patient.",
        Settings.Tau is { } tau
            ? $"The patients are those needed to detect a tau of {digits(4, tau)} with {percent(Settings.Power)} power at the {percent(Settings.Alpha)} level (alternative: {Names.Of(Settings.Alternative)}). "
                + $"That assumes that the dependence is of the family named, that the event, dropout and administrative times are {Settings.Margins} with one shape, and that there is no fixed end date."
            : "Given a tau to detect, the plan also has the number of patients."));

    /// <summary>The result as a short table.</summary>
    public override string ToString() => Display;
}

/// <summary>The efficiencies of one family's tests, as ratios of the sample sizes that give equal power against weak dependence.</summary>
/// <param name="ParametricEfficiency">How many times more patients the semiparametric test needs than the parametric.</param>
/// <param name="CompleteEfficiency">How many times more the parametric test needs than a test that saw both times of every patient.</param>
/// <param name="SampleSizes">The patients that each test needs to detect the tau.</param>
public sealed record FamilyPlan(double ParametricEfficiency, double CompleteEfficiency, ByApproach<SampleSize> SampleSizes)
{
    internal static FamilyPlan Of(Model.FamilyPlan core) => new(
        core.ParametricEfficiency, core.CompleteEfficiency, core.SampleSizes.Select(size => new SampleSize(size.Patients.OrNull(), size.PitmanPatients)));
}

/// <summary>The patients that one test needs.</summary>
/// <param name="Patients">From the statistic's large-sample mean at the tau to detect. Null if the test cannot detect it.</param>
/// <param name="PitmanPatients">From the Pitman efficiency, which holds as tau goes to 0.</param>
public sealed record SampleSize(double? Patients, double PitmanPatients);

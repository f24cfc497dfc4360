namespace Copula;

public sealed partial record FitResult
{
    /// <summary>
    /// Sequential times: the second time's survival, given a first event by the truncation time or else by the median of
    /// those observed. Null for parallel times, and with a warning for more than 5000 first events.
    /// </summary>
    public GapTimeCurve? GapTimes { get; init; }

    /// <summary>With a cure fraction and a Kaplan-Meier or Cox first margin: the dependence under other susceptible shares.</summary>
    public IReadOnlyList<CurePoint> CureSensitivity { get; init; } = [];

    /// <summary>This fit with <see cref="GapTimes"/> given a first event by another time, at these second times or at a few round ones.</summary>
    /// <exception cref="CopulaException">The times are not sequential, or lie outside the region that follow-up identifies.</exception>
    public FitResult WithGapTimes(double firstBy, params double[] times) => Of(Model.GapTimes.given(firstBy, times.ToFSharpList(), Core).OrThrow());
}

/// <summary>The survival of the second of two sequential times, among those whose first event comes by a given time.</summary>
/// <param name="FirstBy">The time by which the first event comes.</param>
/// <param name="Limit">The longest follow-up less FirstBy. The data identify the curve only before this time.</param>
/// <param name="Points">The estimates at each second time.</param>
public sealed record GapTimeCurve(double FirstBy, double Limit, IReadOnlyList<GapTimePoint> Points)
{
    internal static GapTimeCurve Of(Model.GapTimeCurve core) => new(
        core.FirstBy,
        core.Limit,
        core.Points.Select(point => new GapTimePoint(point.Time, point.Model, point.LinSunYing, point.LinSunYingMonotone, point.SchaubelCai)).ToReadOnly());
}

/// <summary>Four estimates of Pr(T2 &gt; Time | T1 ≤ FirstBy).</summary>
/// <param name="Time">The second time.</param>
/// <param name="Model">From the fitted model, averaged over the data's covariates.</param>
/// <param name="LinSunYing">Lin, Sun and Ying's (1999) nonparametric estimate, which can rise.</param>
/// <param name="LinSunYingMonotone">Its least value so far.</param>
/// <param name="SchaubelCai">Schaubel and Cai's (2004) nonparametric estimate.</param>
public sealed record GapTimePoint(double Time, double Model, double LinSunYing, double LinSunYingMonotone, double SchaubelCai);

/// <summary>The dependence under one assumed cure fraction.</summary>
/// <param name="Susceptible">The share who can have the first event.</param>
/// <param name="Observed">The share of those who have had it by the end of follow-up.</param>
/// <param name="Tau">Kendall's tau; null if this fit failed.</param>
/// <param name="Parameters">The copula's parameters; empty if this fit failed.</param>
public sealed record CurePoint(double Susceptible, double Observed, double? Tau, IReadOnlyDictionary<string, double> Parameters)
{
    internal static CurePoint Of(Model.CurePoint core) =>
        new(core.Susceptible, core.Observed, core.Tau.OrNull(), core.Parameters.ToNamed(item => item.Item1, item => item.Item2));
}

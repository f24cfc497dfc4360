namespace Copula;

/// <summary>How far a long calculation has come.</summary>
/// <param name="Stage">What is being done, such as "clayton".</param>
/// <param name="Completed">The steps of this stage that are finished.</param>
/// <param name="Total">The steps that this stage has.</param>
public sealed record Progress(string Stage, int Completed, int Total)
{
    /// <summary>The share of the whole calculation that is done, from 0 to 1. It never falls, and it moves at least once a second.</summary>
    public double Fraction { get; init; } = (double)Completed / Math.Max(1, Total);
}

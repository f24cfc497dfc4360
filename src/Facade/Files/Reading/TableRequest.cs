namespace Copula.Reading;

/// <summary>What a caller wants from a file.</summary>
internal sealed record TableRequest(DataFile File, Func<string, bool> IsUsed)
{
    /// <summary>The column whose cells are labels, so that 1.1 and 1.10 stay apart.</summary>
    public string? IdColumn { get; init; }

    /// <summary>The user's codes for a missing value. However many cells hold one, the numbers beside them stay numbers.</summary>
    public IEnumerable<string> Missing { get; init; } = [];

    /// <summary>The conditions that choose rows. In a column that they test, 7 and 007 stay apart.</summary>
    public IEnumerable<(string Column, string Value)> Where { get; init; } = [];

    /// <summary>Whether the rows are covariates to predict for. Such a row needs no number, and may be called Average.</summary>
    public bool IsProfiles { get; init; }

    public CancellationToken Cancellation { get; init; }
}

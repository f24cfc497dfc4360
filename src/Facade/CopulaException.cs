namespace Copula;

/// <summary>Why there is no answer.</summary>
public enum ProblemKind
{
    /// <summary>The data or the options are wrong.</summary>
    BadInput,

    /// <summary>The input is valid, but no trustworthy estimate could be reached.</summary>
    NoEstimate,
}

/// <summary>The one exception that bad input or a failed estimate raises. Its message names the cause.</summary>
public sealed class CopulaException : Exception
{
    internal CopulaException(string message, ProblemKind kind = ProblemKind.BadInput, Exception? inner = null)
        : base(message, inner) => Kind = kind;

    /// <summary>Whether the input was wrong or the estimate failed.</summary>
    public ProblemKind Kind { get; }

    /// <summary>The settings that would mend the problem, if they are known for sure.</summary>
    public Remedy? Remedy { get; internal init; }
}

/// <summary>What was found, and what to add to the options because of it.</summary>
/// <param name="Finding">A sentence, without the advice.</param>
/// <param name="Settings">Each field's name, and its value.</param>
public sealed record Remedy(string Finding, IReadOnlyList<(string Field, string Value)> Settings);

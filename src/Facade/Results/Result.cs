using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Copula;

/// <summary>How a front end writes an option that a message names, such as <c>--margins spline</c>. Null leaves it as it is.</summary>
/// <param name="field">The option's field, such as Margins.</param>
/// <param name="value">Its value in the message; empty if it has none.</param>
public delegate string? OptionSpelling(string field, string value);

/// <summary>What every result has.</summary>
[Shown.TypeFormatterSource]
[Microsoft.FSharp.Core.StructuredFormatDisplay("{Display}")]
public abstract record Result : IShown
{
    private protected Result()
    {
    }

    /// <summary>The version of the JSON format.</summary>
    [JsonPropertyOrder(-2)]
    public int FormatVersion { get; } = 1;

    /// <summary>What the user should know before relying on the result.</summary>
    [JsonPropertyOrder(-1), Messages]
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What F# Interactive prints in place of every property.</summary>
    internal string Display => Layout.Spelled(Spell).ToString();

    internal Model.Summary Layout => Brief.WithWarnings(Warnings);

    private protected abstract JsonTypeInfo JsonType { get; }

    /// <summary>What the terminal, ToString, a notebook and the report show.</summary>
    private protected abstract Model.Summary Brief { get; }

    /// <summary>What the terminal shows, where that is more.</summary>
    private protected virtual Model.Summary Printed => Brief;

    /// <summary>The user's names for things, which its messages can hold.</summary>
    private protected virtual IEnumerable<string> Labels => [];

    private OptionSpelling? Spelling { get; init; }

    /// <summary>The same result, whose text, JSON and report spell the options in its messages this way.</summary>
    public Result WithSpelling(OptionSpelling spelling) => this with { Spelling = spelling.Required() };

    /// <summary>One of its messages, such as a warning, with the options spelt as <see cref="WithSpelling"/> said.</summary>
    public string Spell(string message) => Spelling is null ? message : Model.Message.spell(Spelling.Invoke, Labels, message.Required());

    /// <summary>The result as the command line prints it: without the warnings, and with more of a long table than ToString has.</summary>
    public string ToText() => Printed.WithWarnings([]).Spelled(Spell).ToString();

    /// <summary>The result as JSON, as the command line's --json prints it.</summary>
    public virtual string ToJson() => JsonSerializer.Serialize(this, Spelling is null ? JsonType : MessagesAttribute.Spelling(JsonType, Spell));

    string IShown.ToHtml() => Layout.Spelled(Spell).ToHtml();
}

using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Copula;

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
    [JsonPropertyOrder(-1)]
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What F# Interactive prints in place of every property.</summary>
    internal string Display => Brief.ToString();

    private protected abstract JsonTypeInfo JsonType { get; }

    /// <summary>What ToString and a notebook show.</summary>
    private protected abstract Model.Summary Brief { get; }

    /// <summary>The result as JSON, as the command line's --json prints it.</summary>
    public virtual string ToJson() => JsonSerializer.Serialize(this, JsonType);

    string IShown.ToHtml() => Brief.ToHtml();
}

using System.Text.Json;
using System.Text.Json.Serialization;

namespace Copula;

[JsonSourceGenerationOptions(WriteIndented = true, NewLine = "\n", PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(CensoringPlan))]
[JsonSerializable(typeof(CensoringResult))]
[JsonSerializable(typeof(CheckResult))]
[JsonSerializable(typeof(CopulaSummary))]
[JsonSerializable(typeof(FamilyList))]
[JsonSerializable(typeof(PredictionResult))]
internal sealed partial class ResultJson : JsonSerializerContext;

/// <summary>A value that JSON gives as text.</summary>
internal class TextConverter<T>(Func<string, T> parse, Func<T, string> show) : JsonConverter<T>
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => parse(reader.GetString() ?? "");

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) => writer.WriteStringValue(show(value));
}

internal sealed class NameConverter<T>() : TextConverter<T>(Names.Parse<T>, choice => Names.Of(choice)) where T : struct, Enum;

internal sealed class MarginName() : TextConverter<Margin>(Margin.Parse, margin => margin.Name);

internal sealed class FamilyName() : TextConverter<Family>(Family.Parse, family => family.Name);

internal sealed class StatisticName() : TextConverter<Statistic>(Statistic.Parse, test => test.Name);

using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Copula;

[JsonSourceGenerationOptions(WriteIndented = true, NewLine = "\n", PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(CensoringPlan))]
[JsonSerializable(typeof(CensoringResult))]
[JsonSerializable(typeof(CheckResult))]
[JsonSerializable(typeof(CopulaSummary))]
[JsonSerializable(typeof(FamilyList))]
[JsonSerializable(typeof(PredictionResult))]
[JsonSerializable(typeof(SurrogateResult))]
internal sealed partial class ResultJson : JsonSerializerContext;

/// <summary>Marks a list of messages, or messages by name. No other text in a result names options.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class MessagesAttribute : Attribute
{
    /// <summary>The same JSON, but that each message passes through <paramref name="spell"/> as it is written.</summary>
    public static JsonTypeInfo Spelling(JsonTypeInfo type, Func<string, string> spell)
    {
        void Modify(JsonTypeInfo owner)
        {
            foreach (var property in owner.Properties.Where(property => property.AttributeProvider?.IsDefined(typeof(MessagesAttribute), inherit: false) == true))
            {
                var get = property.Get!;
                property.Get = result => get(result) switch
                {
                    IReadOnlyDictionary<string, string> named => named.ToNamed(message => message.Key, message => spell(message.Value)),
                    var listed => ((IEnumerable<string>?)listed)?.Select(spell).ToArray(),
                };
            }
        }

        return new JsonSerializerOptions(type.Options) { TypeInfoResolver = type.Options.TypeInfoResolver!.WithAddedModifier(Modify) }.GetTypeInfo(type.Type);
    }
}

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

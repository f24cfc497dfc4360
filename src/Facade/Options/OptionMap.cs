using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace Copula;

/// <summary>
/// Carries options between a C# record and the F# record whose fields have the same names, so that an option is declared once
/// in each language and listed nowhere else.
/// </summary>
internal static class OptionMap
{
    private const BindingFlags Public = BindingFlags.Public | BindingFlags.Instance;

    /// <summary>Each field comes from <paramref name="given"/>, or else from the options' property of its name, or else from the defaults.</summary>
    /// <param name="options">The C# record.</param>
    /// <param name="defaults">The F# record.</param>
    /// <param name="declaredBy">Where two records are one in C#: the type whose own properties count.</param>
    /// <param name="given">Fields that have another name or form in C#.</param>
    public static TModel ToModel<TModel>(object options, TModel defaults, Type? declaredBy = null, params (string Field, object? Value)[] given) where TModel : class
    {
        var constructor = typeof(TModel).GetConstructors().Single();
        var values = constructor.GetParameters().Select(parameter =>
        {
            var name = char.ToUpperInvariant(parameter.Name![0]) + parameter.Name[1..];
            var index = Array.FindIndex(given, one => one.Field == name);
            return index >= 0 ? ToModel(given[index].Value, parameter.ParameterType, name)
                : Property(options, declaredBy, name) is { } property ? ToModel(property.GetValue(options), parameter.ParameterType, name)
                : typeof(TModel).GetProperty(name)!.GetValue(defaults);
        });
        return (TModel)constructor.Invoke([.. values]);
    }

    /// <summary>Sets each property of a new C# record from the F# field of its name, but for those that are to be left.</summary>
    public static TOptions FromModel<TOptions>(object core, TOptions options, Type? declaredBy = null, params string[] left) where TOptions : class
    {
        foreach (var field in core.GetType().GetProperties(Public).Where(field => !left.Contains(field.Name)))
        {
            Property(options, declaredBy, field.Name)?.SetValue(options, FromModel(field.GetValue(core), Property(options, declaredBy, field.Name)!.PropertyType));
        }

        return options;
    }

    private static PropertyInfo? Property(object options, Type? declaredBy, string name) =>
        declaredBy is null ? options.GetType().GetProperty(name, Public) : declaredBy.GetProperty(name, Public | BindingFlags.DeclaredOnly);

    private static bool Is(Type type, Type generic) => type.IsGenericType && type.GetGenericTypeDefinition() == generic;

    private static object? ToModel(object? value, Type type, string name) => value switch
    {
        _ when Is(type, typeof(FSharpOption<>)) => value is null ? null : type.GetConstructors()[0].Invoke([ToModel(value, type.GenericTypeArguments[0], name)]),
        null => throw new CopulaException($"'{name}' cannot be null."),
        _ when type.IsInstanceOfType(value) => value,
        Enum choice => Cases.Of(type, choice),
        ITuple tuple => type.GetConstructors()[0].Invoke([.. type.GenericTypeArguments.Select((part, k) => Item(tuple[k], part, name))]),
        IEnumerable items when Is(type, typeof(FSharpList<>)) => items.Cast<object?>().Reverse().Aggregate(
            type.GetProperty("Empty")!.GetValue(null), (tail, item) => type.GetMethod("Cons")!.Invoke(null, [Item(item, type.GenericTypeArguments[0], name), tail])),
        _ => value.GetType().GetProperty("Core", BindingFlags.NonPublic | BindingFlags.Instance)!.GetValue(value),
    };

    private static object? Item(object? value, Type type, string name) => ToModel(value ?? throw new CopulaException($"'{name}' cannot hold null."), type, name);

    private static object? FromModel(object? value, Type type) => (value, Nullable.GetUnderlyingType(type) ?? type) switch
    {
        (null, _) => null,
        _ when Is(value.GetType(), typeof(FSharpOption<>)) => FromModel(value.GetType().GetProperty("Value")!.GetValue(value), type),
        (_, { IsEnum: true } choices) => Enum.GetValues(choices).Cast<Enum>().First(choice => value.Equals(Cases.Of(value.GetType(), choice))),
        (Model.Margin margin, _) => Margin.Of(margin),
        (Model.TrueMargin margin, _) => new TrueMargin(margin),
        (Model.Family family, _) => Family.Of(family),
        _ => value,
    };
}

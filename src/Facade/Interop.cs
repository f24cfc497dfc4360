using System.Collections.ObjectModel;
using System.Runtime.CompilerServices;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace Copula;

/// <summary>Conversions between F# types and those that the facade shows.</summary>
internal static class Interop
{
    /// <summary>A null argument is bad input like any other.</summary>
    public static T Required<T>(this T? value, [CallerArgumentExpression(nameof(value))] string name = "") where T : class =>
        value ?? throw new CopulaException($"'{name}' cannot be null.");

    public static T OrThrow<T>(this FSharpResult<T, Model.Problem> result) => result.IsOk
        ? result.ResultValue
        : throw new CopulaException(
            result.ErrorValue.Message, result.ErrorValue.IsBadInput ? ProblemKind.BadInput : ProblemKind.NoEstimate);

    public static FSharpOption<T>? ToOption<T>(this T? value) where T : class => value is null ? null : new(value);

    public static FSharpOption<T>? ToOption<T>(this T? value) where T : struct => value is null ? null : new(value.Value);

    /// <summary>Null for a number that does not exist or is not finite.</summary>
    public static double? OrNull(this FSharpOption<double>? value) => value?.Value.OrNull();

    public static double? OrNull(this double value) => double.IsFinite(value) ? value : null;

    public static FSharpList<T> ToFSharpList<T>(this IEnumerable<T> items, [CallerArgumentExpression(nameof(items))] string name = "")
    {
        var list = ListModule.OfSeq(items.Required(name));
        return typeof(T).IsValueType || list.All(item => item is not null) ? list : throw new CopulaException($"'{name}' cannot hold null.");
    }

    public static FSharpList<Tuple<T, T>> ToTuples<T>(this IEnumerable<(T, T)> items, [CallerArgumentExpression(nameof(items))] string name = "") =>
        items.Required(name).Select(item => item is (not null, not null) ? item.ToTuple() : null!).ToFSharpList(name);

    public static IReadOnlyList<T> ToReadOnly<T>(this IEnumerable<T> items) => Array.AsReadOnly(items.ToArray());

    /// <summary>A dictionary that keeps the order of its items.</summary>
    public static IReadOnlyDictionary<string, TValue> ToNamed<T, TValue>(
        this IEnumerable<T> items, Func<T, string> name, Func<T, TValue> value)
    {
        var named = new Dictionary<string, TValue>();
        foreach (var item in items)
        {
            named[name(item)] = value(item);
        }

        return new ReadOnlyDictionary<string, TValue>(named);
    }

    public static IReadOnlyDictionary<string, double> ToNamed(this FSharpMap<string, double> values) => values.ToNamed(value => value.Key, value => value.Value);

    public static FSharpMap<string, double> ToMap(this IReadOnlyDictionary<string, double> values) =>
        new(values.Required().Select(value => Tuple.Create(value.Key, value.Value)));

    public static Model.Parameter ToModel(this Parameter parameter) => new(parameter.Name, parameter.Lower, parameter.Upper);

    public static FSharpList<Tuple<Model.Parameter, double>> ToStarts(this IEnumerable<(Parameter Parameter, double Start)> unknowns) =>
        unknowns.Required().Select(one => Tuple.Create(one.Parameter.Required(nameof(unknowns)).ToModel(), one.Start)).ToFSharpList();

    public static IReadOnlyList<Parameter> ToParameters(this IEnumerable<Model.Parameter> parameters) =>
        parameters.Select(parameter => new Parameter(parameter.Name, parameter.Lower, parameter.Upper)).ToReadOnly();

    /// <summary>A collection expression would call a method that the FSharp.Core of F# Interactive lacks.</summary>
    public static FSharpList<T> ListOf<T>(params T[] items) => ListModule.OfArray(items);

    public static Model.Execution Execution(int? threads, IProgress<Progress>? progress, CancellationToken cancellation) => new(
        threads.ToOption(),
        progress is null ? Model.ExecutionModule.defaults.Progress
            : FuncConvert.FromAction<Model.Progress>(step => progress.Report(new(step.Stage, step.Completed, step.Total) { Fraction = step.Fraction })),
        cancellation);
}

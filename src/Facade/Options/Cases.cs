using System.Reflection;

namespace Copula;

/// <summary>Converts between an enumeration and the F# union whose cases have the same names.</summary>
internal static class Cases
{
    public static TCase Of<TCase>(Enum choice) where TCase : class => (TCase)Of(typeof(TCase), choice);

    public static object Of(Type union, Enum choice) => Case(union, choice) ?? throw new CopulaException($"{choice} is not a {choice.GetType().Name}.");

    public static TChoice Choice<TChoice>(object core) where TChoice : struct, Enum => TryChoice<TChoice>(core)!.Value;

    public static TChoice? TryChoice<TChoice>(object core) where TChoice : struct, Enum =>
        Enum.GetValues<TChoice>().Where(choice => core.Equals(Case(core.GetType(), choice))).Select(choice => (TChoice?)choice).FirstOrDefault();

    public static Model.Alternative ToModel(this Alternative choice) => Of<Model.Alternative>(choice);

    public static Model.Design ToModel(this Design choice) => Of<Model.Design>(choice);

    public static Model.Structure ToModel(this Structure choice) => Of<Model.Structure>(choice);

    public static Model.Orientation ToModel(this Orientation choice) => Of<Model.Orientation>(choice);

    public static Model.Method ToModel(this Method choice) => Of<Model.Method>(choice);

    public static Model.Conventions ToModel(this Conventions choice) => Of<Model.Conventions>(choice);

    public static Model.Intervals ToModel(this Intervals choice) => Of<Model.Intervals>(choice);

    public static Model.Reference ToModel(this Reference choice) => Of<Model.Reference>(choice);

    public static Model.JointSurvival ToModel(this JointSurvival choice) => Of<Model.JointSurvival>(choice);

    private static object? Case(Type union, Enum choice) => union.GetProperty(choice.ToString(), BindingFlags.Public | BindingFlags.Static)?.GetValue(null);
}

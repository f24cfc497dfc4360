using System.Text.Json;

namespace Copula;

/// <summary>The names that the command line and JSON use for choices, such as "two-stage".</summary>
public static class Names
{
    /// <summary>The name of a choice.</summary>
    public static string Of(Enum choice)
    {
        return choice.Required() switch
        {
            Method.MaximumLikelihood => "ml",
            Method.TauInversion => "tau",
            Reference.ScaledChiSquared => "scaled-chi2",
            _ => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString()),
        };
    }

    /// <summary>The names of all the choices of a kind.</summary>
    public static IReadOnlyList<string> All<T>() where T : struct, Enum => Enum.GetValues<T>().Select(choice => Of(choice)).ToReadOnly();

    /// <summary>The choice of this name.</summary>
    /// <exception cref="CopulaException">No choice has the name.</exception>
    public static T Parse<T>(string name) where T : struct, Enum
    {
        foreach (var choice in Enum.GetValues<T>())
        {
            if (string.Equals(Of(choice), name.Required().Trim(), StringComparison.OrdinalIgnoreCase))
            {
                return choice;
            }
        }

        throw new CopulaException($"'{name}' is not one of {string.Join(", ", All<T>())}.");
    }
}

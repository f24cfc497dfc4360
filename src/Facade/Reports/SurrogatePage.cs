using static Copula.Shown;

namespace Copula;

/// <summary>What the page of an analysis of surrogacy adds to its summary.</summary>
internal static class SurrogatePage
{
    public static Document Of(SurrogateResult result)
    {
        var (first, second) = result.Core.Names;
        var page = new Document($"Is {first} a surrogate for {second}?", result);
        page.Sections(
            ("Estimates", Paragraph(
                $"The trial-level R² is the share of the differences between trials in the true effect on {second} that the true effect on {first} explains.",
                "The weighted R² takes the estimates as exact. Their errors are correlated, so it can be too high or too low.",
                "The slope is that of one log hazard ratio on the other.")),
            ("Trials", Lines("A hazard ratio below 1 is a benefit. A prediction's limits allow for the errors of that trial's own estimates.")));
        return page;
    }
}

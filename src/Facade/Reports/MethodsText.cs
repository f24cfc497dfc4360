using static Copula.Markup;

namespace Copula;

/// <summary>The sentences of a methods paragraph, for exactly what was run. A null is a sentence that does not apply.</summary>
internal static class MethodsText
{
    /// <summary>The tests that ran on any family.</summary>
    public static IEnumerable<Statistic> TestsOf(CheckResult check) =>
        check.Families.Values.SelectMany(family => family.Tests.Values).Select(test => test.Source).Distinct().OrderBy(test => test.Choice);

    public static IEnumerable<string?> OfFit(FitResult fit, IEnumerable<string> families)
    {
        var (settings, (first, second)) = (fit.Settings, fit.Core.Pairs.Names);
        var joined = settings.Orientation switch
        {
            _ when settings.Structure == Structure.Serial => "the survival functions of each gap and the one before it, as a Markov chain,",
            _ when settings.Structure is not null => "the survival functions of all the gaps of each id",
            _ when fit.Data.Clusters is not null => "the survival functions of all the members of each cluster",
            Orientation.Survival => $"the survival functions of {first} and {second}",
            Orientation.Cdf => $"the distribution functions of {first} and {second}",
            Orientation.CdfSurvival => $"the distribution function of {first} and the survival function of {second}",
            _ => $"the survival function of {first} and the distribution function of {second}",
        };
        var margins = settings.Margins.Zip(settings.Covariates, Margin).ToArray();
        return
        [
            $"We joined {joined} by the {List(families)} {(families.Count() > 1 ? "copulas in turn" : "copula")}, and took censoring to be independent of the event times.",
            fit.Core.Pairs.ObservationText?.Value,
            settings.Weighted ? "Each term of the likelihood had its sampling weight, and standard errors came from the sandwich formula." : null,
            settings.Truncate is { } limit ? $"The model was for those whose first event came by {Number(limit)}." : null,
            !settings.Cure ? null : fit.Margins[0].Parameters.GetValueOrDefault("susceptible") is { StandardError: null } share
                ? $"Only a share of subjects, fixed at {Number(share.Value)}, could have the first event."
                : "Only a share of subjects, which we estimated, could have the first event.",
            settings.SharedMargins ? $"{(fit.Data.Clusters is null ? "The two" : "All the")} times shared one margin, which was {margins[0]}."
                : margins[0] == margins[1] ? $"Each time had its own margin, which was {margins[0]}."
                : $"The first margin was {margins[0]}, and the second {margins[1]}.",
            settings.Dependence.Length > 0 ? $"The copula's first parameter varied with {settings.Dependence}." : null,
            settings.Method switch
            {
                Method.TwoStage => fit.Core.Pairs.StagesText,
                Method.TauInversion => "We estimated the copula by matching Kendall's tau of the data (Genest and Rivest 1993).",
                _ => "We estimated the margins and the copula together by maximum likelihood.",
            },
            settings.Intervals == Intervals.Bootstrap
                ? $"Standard errors and {Percent(settings.Level)} percentile intervals came from {Whole(settings.Bootstrap)} bootstrap samples of the {(fit.Data.Clusters is null ? "pairs" : "clusters")}."
                : $"Standard errors and {Percent(settings.Level)} intervals came from large-sample theory{(settings.Method == Method.TwoStage ? ", and allow for the first stage" : "")}.",
            settings.Conventions == Conventions.Published ? "Ties and plug-in margins followed the conventions of the original papers." : null,
        ];
    }

    public static IEnumerable<string?> OfTests(CheckResult check)
    {
        var (settings, tests) = (check.Settings, TestsOf(check).ToArray());
        var ofFit = tests.Where(test => test.Choice != Test.Independence).Select(test => Describe(test, [(check.Data.BothObserved < check.Data.Pairs, settings.Imputations, settings.JointSurvival)])).ToArray();
        return
        [
            ofFit.Length == 0 ? null : $"Where they applied, we ran these tests of fit: {string.Join("; ", ofFit)}.",
            ofFit.Length == 0 ? null : $"P-values came from {Whole(settings.Bootstrap)} samples drawn from each fitted model, censored as the data were, and fitted again (Yilmaz 2009).",
            ofFit.Length < 2 ? null : "A family's overall p-value came from the sum of 1/√p over its tests, with more weight on those that rest on the likelihood, calibrated on the same samples.",
            ofFit.Length == 0 ? null : $"We rejected a family at a p-value of {Number(settings.Alpha)} or less, and chose the lowest AIC among the rest.",
            ofFit.Length == 0 ? "We chose the family with the lowest AIC." : null,
            check.Search.Count > check.Families.Count ? $"We fitted {Whole(check.Search.Count)} families in all, and let one displace the Clayton, Gumbel, Frank and Joe families only if those were rejected or its AIC was lower by 4, and by 3 more for each further parameter." : null,
            check.Answer.Plausible.Count > 1 ? "The interval for tau spans the families whose AIC was within 6 of the lowest." : null,
            check.MarginTests.Count > 0 ? "Each parametric margin was tested against a spline (Royston and Parmar 2002) by a bootstrapped likelihood ratio." : null,
            check.Comparisons.Count == 0 ? null : "We compared it with the others by their likelihood ratio (Chen and Fan 2005).",
            tests.Contains(Statistic.Of(Test.Independence)) ? $"Independence was tested by the likelihood ratio, on {Whole(settings.Bootstrap)} samples drawn with independent times." : null,
        ];
    }

    private static string Margin(string name, string covariates) => name switch
    {
        "km" => "a step function of no assumed shape",
        "cox" => "a proportional hazards model (Cox 1972)",
        "spline" => "a spline for the log cumulative hazard (Royston and Parmar 2002)",
        "piecewise" => "a piecewise constant hazard",
        _ => $"of the {name} form",
    } + (covariates.Length > 0 ? $" with covariates {covariates}" : "");

    /// <summary>A test, its sources and the options that it ran with. A study can have several values of each.</summary>
    public static string Describe(Statistic test, IReadOnlyList<(bool IsCensored, int Imputations, JointSurvival Joint)> runs)
    {
        var imputations = string.Join(" or ", runs.Where(run => run.IsCensored).Select(run => Whole(run.Imputations)).Distinct());
        return $"{test.Name}, {test.Description}" + test.Choice switch
        {
            Test.FisherZ when imputations.Length > 0 => $", with {imputations} imputations of censored pairs",
            Test.Concordance when runs.Any(run => run.Joint == JointSurvival.Dabrowska) => " with the joint survival estimate of Dabrowska (1988)",
            _ => "",
        };
    }
}

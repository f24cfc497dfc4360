namespace Copula;

/// <summary>The literature. A report lists exactly the works that its text cites by author and year.</summary>
internal static class References
{
    private static readonly (string Authors, int? Year, string Names, string Work)[] All =
    [
        ("Aalen and Johansen", 1978, "Aalen, O. O. and Johansen, S.", "An empirical transition matrix for non-homogeneous Markov chains based on censored observations. Scandinavian Journal of Statistics 5, 141–150"),
        ("Andersen et al.", 2005, "Andersen, P. K., Ekstrøm, C. T., Klein, J. P., Shu, Y. and Zhang, M.-J.", "A class of goodness of fit tests for a copula based on bivariate right-censored data. Biometrical Journal 47, 815–824"),
        ("Chen and Fan", 2005, "Chen, X. and Fan, Y.", "Pseudo-likelihood ratio tests for semiparametric multivariate copula model selection. Canadian Journal of Statistics 33, 389–414"),
        ("Cox", 1972, "Cox, D. R.", "Regression models and life-tables. Journal of the Royal Statistical Society B 34, 187–220"),
        ("Dabrowska", 1988, "Dabrowska, D. M.", "Kaplan-Meier estimate on the plane. Annals of Statistics 16, 1475–1489"),
        ("Emura, Lin and Wang", 2010, "Emura, T., Lin, C.-W. and Wang, W.", "A goodness-of-fit test for Archimedean copula models in the presence of right censoring. Computational Statistics and Data Analysis 54, 3033–3043"),
        ("Fine, Jiang and Chappell", 2001, "Fine, J. P., Jiang, H. and Chappell, R.", "On semi-competing risks data. Biometrika 88, 907–919"),
        ("Genest and Rivest", 1993, "Genest, C. and Rivest, L.-P.", "Statistical inference procedures for bivariate Archimedean copulas. Journal of the American Statistical Association 88, 1034–1043"),
        ("Genest, Quessy and Rémillard", 2006, "Genest, C., Quessy, J.-F. and Rémillard, B.", "Goodness-of-fit procedures for copula models based on the probability integral transformation. Scandinavian Journal of Statistics 33, 337–366"),
        ("Genest, Rémillard and Beaudoin", 2009, "Genest, C., Rémillard, B. and Beaudoin, D.", "Goodness-of-fit tests for copulas: a review and a power study. Insurance: Mathematics and Economics 44, 199–213"),
        ("Giacomini, Politis and White", 2013, "Giacomini, R., Politis, D. N. and White, H.", "A warp-speed method for conducting Monte Carlo experiments involving bootstrap estimators. Econometric Theory 29, 567–589"),
        ("Kaplan and Meier", 1958, "Kaplan, E. L. and Meier, P.", "Nonparametric estimation from incomplete observations. Journal of the American Statistical Association 53, 457–481"),
        ("Lin, Sun and Ying", 1999, "Lin, D. Y., Sun, W. and Ying, Z.", "Nonparametric estimation of the gap time distribution for serial events with censored data. Biometrika 86, 59–70"),
        ("Oakes", 1989, "Oakes, D.", "Bivariate survival models induced by frailties. Journal of the American Statistical Association 84, 487–493"),
        ("Rivest and Wells", 2001, "Rivest, L.-P. and Wells, M. T.", "A martingale approach to the copula-graphic estimator for the survival function under dependent censoring. Journal of Multivariate Analysis 79, 138–155"),
        ("Saïd, Ghazzali and Rivest", null, "Saïd, M., Ghazzali, N. and Rivest, L.-P.", "Score tests for dependent censoring with survival data. Manuscript, Université Laval"),
        ("Schaubel and Cai", 2004, "Schaubel, D. E. and Cai, J.", "Nonparametric estimation of gap time survival functions for ordered multivariate failure time data. Statistics in Medicine 23, 1885–1900"),
        ("Shih", 1998, "Shih, J. H.", "A goodness-of-fit test for association in a bivariate survival model. Biometrika 85, 189–200"),
        ("Shih and Louis", 1995, "Shih, J. H. and Louis, T. A.", "Inferences on the association parameter in copula models for bivariate survival data. Biometrics 51, 1384–1399"),
        ("Turnbull", 1976, "Turnbull, B. W.", "The empirical distribution function with arbitrarily grouped, censored and truncated data. Journal of the Royal Statistical Society B 38, 290–295"),
        ("Wang", 2010, "Wang, A.", "Goodness-of-fit tests for Archimedean copula models. Statistica Sinica 20, 441–453"),
        ("Wang and Wells", 2000, "Wang, W. and Wells, M. T.", "Model selection and semiparametric inference for bivariate failure-time data. Journal of the American Statistical Association 95, 62–72"),
        ("White", 1982, "White, H.", "Maximum likelihood estimation of misspecified models. Econometrica 50, 1–25"),
        ("Yilmaz", 2009, "Yilmaz, Y. E.", "Estimation and Goodness of Fit for Multivariate Survival Models Based on Copulas. PhD thesis, University of Waterloo"),
        ("Zheng and Klein", 1995, "Zheng, M. and Klein, J. P.", "Estimates of marginal survival for dependent competing risks based on an assumed copula. Biometrika 82, 127–138"),
    ];

    public static IEnumerable<string> CitedIn(string text)
    {
        // Longer citations are taken out first, so that "Emura, Lin and Wang 2010" does not count as "Wang 2010".
        var (rest, cited) = (text.Replace("(", "", StringComparison.Ordinal), new HashSet<string>());
        foreach (var citation in All.Select(work => $"{work.Authors} {work.Year}".TrimEnd()).OrderByDescending(citation => citation.Length))
        {
            if (rest.Contains(citation, StringComparison.Ordinal))
            {
                cited.Add(citation);
                rest = rest.Replace(citation, "", StringComparison.Ordinal);
            }
        }

        return All.Where(work => cited.Contains($"{work.Authors} {work.Year}".TrimEnd())).Select(work => $"{work.Names}{(work.Year is null ? "" : $" ({work.Year}).")} {work.Work}.");
    }
}

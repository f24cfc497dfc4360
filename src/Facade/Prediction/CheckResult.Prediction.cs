namespace Copula;

public sealed partial record CheckResult
{
    /// <summary>What prediction needs of the check: its plausible fits and its landmark estimates.</summary>
    /// <exception cref="CopulaException">The answer rests on terms that the check added to the model.</exception>
    public SavedFit ToSaved() => new(Model.SavedCheck.ofCheck(Core).OrThrow());

    /// <summary>Probabilities or outlooks, with intervals that allow for not knowing the family.</summary>
    /// <exception cref="CopulaException">A time or a covariate is missing or cannot be used, or the check cannot predict.</exception>
    public PredictionResult Predict(PredictionOptions? options = null) => ToSaved().Predict(options);

    /// <summary>The result as JSON, followed by what <see cref="SavedFit"/> and <c>copula predict</c> open.</summary>
    public override string ToJson()
    {
        // The two parts take about as long, mostly in the JIT.
        var (result, saved) = ("", "");
        var threads = Core.Families.Head.Fit.Settings.Execution.Threads?.Value ?? -1;
        Parallel.Invoke(new ParallelOptions { MaxDegreeOfParallelism = threads }, () => result = base.ToJson(), () => saved = Model.SavedCheck.toJson(Core));
        return SavedFit.Append(result, "prediction", saved);
    }
}

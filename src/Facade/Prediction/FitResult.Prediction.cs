namespace Copula;

public sealed partial record FitResult
{
    /// <summary>What prediction needs of the fit.</summary>
    public SavedFit ToSaved() => new(Model.SavedFitModule.ofFit(Core));

    /// <summary>Joint, marginal and conditional survival, with confidence intervals.</summary>
    /// <exception cref="CopulaException">A time or a covariate is missing or cannot be used.</exception>
    public PredictionResult Predict(PredictionOptions? options = null) => ToSaved().Predict(options);

    /// <summary>The result as JSON, followed by the model that <see cref="SavedFit"/> and <c>copula predict</c> open.</summary>
    public override string ToJson() => SavedFit.Append(base.ToJson(), "model", Model.SavedFitModule.toJson(ToSaved().Core));
}

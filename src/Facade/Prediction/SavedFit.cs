namespace Copula;

/// <summary>What prediction needs of a fit or a check: the model, its estimates and their covariance, without the pairs.</summary>
[Shown.TypeFormatterSource]
public sealed class SavedFit : IShown
{
    /// <summary>Several times the size of the largest model that can be fitted.</summary>
    private const int MaximumLength = 64 << 20;

    internal SavedFit(Model.SavedFit core) => Core = core;

    internal Model.SavedFit Core { get; }

    /// <summary>Opens the text of <see cref="FitResult.ToJson"/> or of <c>copula fit --json</c>, or the same of a check.</summary>
    /// <exception cref="CopulaException">It is damaged, is of a newer format, or needs a definition of your own.</exception>
    public static SavedFit FromJson(string json) => FromJson(json, new());

    /// <summary>The same, for a fit with a family or margins of your own.</summary>
    /// <exception cref="CopulaException">It is damaged or of a newer format, or a definition is missing or is not the one that was fitted.</exception>
    public static SavedFit FromJson(string json, Definitions own) => new(Model.SavedFitModule.ofJsonWith(
        own.Required().Families.ToFSharpList().Select(family => family.Core.Unturned).ToFSharpList(),
        own.Margins.ToFSharpList().Select(margin => margin.Core).ToFSharpList(),
        json.Required()).OrThrow());

    /// <summary>Opens a file that holds a saved fit.</summary>
    /// <exception cref="CopulaException">It cannot be read, is damaged, is of a newer format, or needs a definition of your own.</exception>
    public static SavedFit Read(string path) => Read(path, new());

    /// <summary>The same, for a fit with a family or margins of your own.</summary>
    /// <exception cref="CopulaException">It cannot be read, is damaged or of a newer format, or a definition is missing or is not the one that was fitted.</exception>
    public static SavedFit Read(string path, Definitions own) =>
        Read(path.Required(), own, () => Directory.Exists(path) ? throw new IOException("It is a folder.") : File.OpenRead(path));

    /// <summary>Opens a saved fit from a stream, which stays open.</summary>
    /// <exception cref="CopulaException">It cannot be read, is damaged, is of a newer format, or needs a definition of your own.</exception>
    public static SavedFit Read(Stream stream) => Read("the saved fit", new(), () => stream.Required(), leaveOpen: true);

    /// <summary>Probabilities, or the outlook after a history, with confidence intervals.</summary>
    /// <exception cref="CopulaException">A time or a covariate is missing or cannot be used.</exception>
    public PredictionResult Predict(PredictionOptions? options = null)
    {
        var asked = (options ?? new()).ToModel(Core);
        return PredictionResult.Of(Model.PredictionModule.run(asked, Core).OrThrow(), () => Model.Plots.ofOutlook(asked, Core));
    }

    /// <summary>Your own function of the fitted law, with its interval, for each row of covariates.</summary>
    /// <param name="function">It must be smooth in the probabilities that it asks for, and safe on several threads.</param>
    /// <param name="options">Set, Rows and Level.</param>
    /// <exception cref="CopulaException">A time or a covariate is missing or cannot be used.</exception>
    public IReadOnlyList<PredictedValue> OfFunction(Func<PairLaw, double> function, PredictionOptions? options = null)
    {
        var required = function.Required();
        var bridged = Microsoft.FSharp.Core.FuncConvert.FromFunc<Model.PairLaw, double>(law => required(new(law)));
        return Model.PredictionModule.ofFunction(bridged, (options ?? new()).ToModel(Core), Core).OrThrow().Select(PredictedValue.Of).ToReadOnly();
    }

    /// <summary>A result's JSON, followed by one key of a saved model's.</summary>
    internal static string Append(string json, string key, string saved)
    {
        using var document = System.Text.Json.JsonDocument.Parse(saved);
        return $"{json[..^1].TrimEnd()},\n  \"{key}\": {document.RootElement.GetProperty(key).GetRawText()}\n}}";
    }

    private static SavedFit Read(string name, Definitions own, Func<Stream> open, bool leaveOpen = false)
    {
        var text = new System.Text.StringBuilder();
        try
        {
            using var reader = new StreamReader(open(), leaveOpen: leaveOpen);
            var buffer = new char[1 << 16];
            for (int count; (count = reader.Read(buffer)) > 0;)
            {
                if (text.Append(buffer, 0, count).Length > MaximumLength)
                {
                    throw new IOException($"It is over {MaximumLength >> 20} MB, so it is not a saved fit.");
                }
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            throw new CopulaException($"Cannot read {name}: {failure.Message}", inner: failure);
        }

        return FromJson(text.ToString(), own);
    }

    /// <summary>The model in a line.</summary>
    public override string ToString() => Core.ToString();

    string IShown.ToHtml() => Core.Html();
}

using Deedle;

namespace Copula;

/// <summary>Covariates for several pairs, one row a pair. The column x is for both members, and x1 or x2 for one.</summary>
public sealed class CovariateRows
{
    private readonly Func<Func<string, bool>, Model.Table> _read;

    private CovariateRows(Func<Func<string, bool>, Model.Table> read) => _read = read;

    /// <summary>The rows of a data file. It is copied now; a prediction then reads only the columns that its model uses.</summary>
    /// <exception cref="CopulaException">The file cannot be opened, or is too large.</exception>
    public static CovariateRows Read(DataFile file)
    {
        var content = TableFile.Content(file.Required());
        return new(isUsed => TableFile.Read(new(file.With(content), isUsed) { IsProfiles = true }));
    }

    /// <summary>The rows of a frame.</summary>
    public static CovariateRows FromFrame<TRow>(Frame<TRow, string> frame)
    {
        var table = Model.TableModule.ofFrame(frame.Required());
        return new(_ => table);
    }

    internal Model.Table For(Model.SavedFit fit) => _read(name => Model.PredictionModule.uses(fit, name));
}

using System.Reflection;

namespace Copula;

/// <summary>A result as one self-contained HTML page, and its plots.</summary>
[Shown.TypeFormatterSource]
public sealed class Report : IShown
{
    private readonly Model.PlotSet _plots;
    private readonly Func<Model.PlotSet, Document> _write;
    private readonly long[] _seeds;

    private Report(Model.PlotSet plots, long[] seeds, Func<Model.PlotSet, Document> write) =>
        (_plots, _seeds, _write, Plots) = (plots, seeds, write, plots.Plots.ToNamed(plot => plot.Name, plot => new Plot(plot)));

    /// <summary>The plots that apply, by name, in the order of the page.</summary>
    public IReadOnlyDictionary<string, Plot> Plots { get; }

    /// <summary>The report of a check, a fit, an analysis of dependent censoring or a study.</summary>
    /// <exception cref="CopulaException">The result is of another kind.</exception>
    public static Report Of(Result result) => result.Required() switch
    {
        CheckResult check => new(Model.Plots.ofCheck(check.Core), [check.Settings.Seed], plots => PairsPages.Of(check, plots)),
        FitResult fit => new(
            fit.GapTimes is { } gaps ? Model.Plots.ofFitFirstBy(gaps.FirstBy, fit.Core) : Model.Plots.ofFit(fit.Core), [fit.Settings.Seed], plots => PairsPages.Of(fit, plots)),
        CensoringResult censoring => new(Model.Plots.ofCensoring(censoring.Core), [censoring.Settings.Seed], plots => CensoringPage.Of(censoring, plots)),
        StudyResult study => new(Model.Plots.ofStudy(study.Cells.Select(cell => cell.Core).ToFSharpList()), [.. study.Cells.Select(cell => cell.Seed).Distinct()], plots => StudyPage.Of(study, plots)),
        _ => throw new CopulaException($"There is no report of a {result.GetType().Name}."),
    };

    /// <summary>The page. It has no script and loads nothing.</summary>
    /// <param name="command">The command or code that made the result, which the page shows at its end.</param>
    public string ToHtml(string? command = null)
    {
        var page = _write(_plots);
        if (References.CitedIn(page.Body).ToArray() is { Length: > 0 } references)
        {
            page.Heading("References");
            page.Items(null, references);
        }

        var version = typeof(Report).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        page.Heading("To reproduce this");
        page.Paragraph($"Copula {version}, {(_seeds.Length > 1 ? "seeds" : "seed")} {Markup.List(_seeds.Select(Markup.Whole))}. The same data, settings, seed and version give the same result on any number of threads.");
        if (command is not null)
        {
            page.Code(command);
        }

        return page.ToHtml();
    }

    /// <summary>Writes the page to a file, whole or not at all.</summary>
    /// <param name="path">The file.</param>
    /// <param name="command">The command or code that made the result, which the page shows at its end.</param>
    /// <exception cref="CopulaException">The file cannot be written.</exception>
    public void Save(string path, string? command = null) => OutputFile.Write(path.Required(), writer => writer.Write(ToHtml(command)));

    /// <summary>Writes each plot as NAME.svg in a folder, which is made if it is missing.</summary>
    /// <exception cref="CopulaException">The folder or a file cannot be written.</exception>
    public void SavePlots(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder.Required());
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CopulaException($"Cannot make the folder {folder}: {failure.Message}", inner: failure);
        }

        foreach (var plot in Plots.Values)
        {
            OutputFile.Write(Path.Combine(folder, $"{plot.Name}.svg"), writer => writer.Write(plot.ToSvg()));
        }
    }

    /// <summary>The names of its plots.</summary>
    public override string ToString() => $"A report with the plots {string.Join(", ", Plots.Keys)}.";

    string IShown.ToHtml() => Shown.Lines(ToString()).ToHtml();
}

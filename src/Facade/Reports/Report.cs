using System.Globalization;
using System.Reflection;

namespace Copula;

/// <summary>A result as one self-contained HTML page, and its plots.</summary>
[Shown.TypeFormatterSource]
public sealed class Report : IShown
{
    private readonly Model.PlotSet _plots;
    private readonly long[] _seeds;
    private readonly Func<(Document Page, IEnumerable<string?> Methods)> _write;

    private Report(Result result, Model.PlotSet plots, long[] seeds, Func<(Document, IEnumerable<string?>)> write)
    {
        var spelled = plots.Plots.Select(plot => new Model.Plot(plot.Name, plot.Title, result.Spell(plot.Caption), plot.XAxis, plot.YAxis, plot.Series));
        (_plots, _seeds, _write) = (new(spelled.ToFSharpList(), plots.NotDrawn), seeds, write);
        Plots = _plots.Plots.ToNamed(plot => plot.Name, plot => new Plot(plot));
    }

    /// <summary>The plots that apply, by name, in the order of the page.</summary>
    public IReadOnlyDictionary<string, Plot> Plots { get; }

    /// <summary>The report of a check, a fit, an outlook, an analysis of dependent censoring or of surrogacy, or a study.</summary>
    /// <exception cref="CopulaException">The result is of another kind.</exception>
    public static Report Of(Result result) => result.Required() switch
    {
        CheckResult check => new(check, Model.Plots.ofCheck(check.Core), [check.Settings.Seed], () => (PairsPages.Of(check), MethodsText.Of(check))),
        FitResult fit => new(
            fit,
            fit.GapTimes is { } gaps ? Model.Plots.ofFitFirstBy(gaps.FirstBy, fit.Core) : Model.Plots.ofFit(fit.Core),
            [fit.Settings.Seed],
            () => (PairsPages.Of(fit), Model.Methods.ofFit(Interop.ListOf(fit.Family), fit.Core))),
        CensoringResult censoring => new(censoring, Model.Plots.ofCensoring(censoring.Core), [censoring.Settings.Seed], () => (CensoringPage.Of(censoring), MethodsText.Of(censoring))),
        PredictionResult { Core.Outlooks.IsEmpty: false } outlook => new(outlook, outlook.Plots(), [], () => (OutlookPage(outlook), MethodsText.Of(outlook))),
        SurrogateResult surrogate => new(surrogate, Model.SurrogatePlots.ofResult(surrogate.Core), [], () => (SurrogatePage.Of(surrogate), Model.Surrogate.methods(surrogate.Core))),
        StudyResult study => new(
            study, Model.Plots.ofStudy(study.Cells.Select(cell => cell.Core).ToFSharpList()), [.. study.Cells.Select(cell => cell.Seed).Distinct()], () => (StudyPage(study), MethodsText.Of(study.Cells))),
        _ => throw new CopulaException($"There is no report of a {result.GetType().Name}."),
    };

    /// <summary>The page. It has no script and loads nothing.</summary>
    /// <param name="command">The command or code that made the result, which the page shows at its end.</param>
    public string ToHtml(string? command = null)
    {
        var (page, methods) = _write();
        page.Figures(_plots);
        page.Heading("Methods");
        page.Add(Shown.Paragraph(methods));
        if (References.CitedIn(page.Body).ToArray() is { Length: > 0 } references)
        {
            page.Heading("References");
            page.Add(Shown.Items("The works that this page cites:", references));
        }

        var version = typeof(Report).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        page.Heading("To reproduce this");
        var seeds = Model.SummaryModule.list(_seeds.Select(seed => seed.ToString(CultureInfo.InvariantCulture)));
        page.Add(Shown.Lines(_seeds.Length == 0 ? $"Copula {version}." : $"Copula {version}, {(_seeds.Length > 1 ? "seeds" : "seed")} {seeds}. The same data, settings, seed and version give the same result on any number of threads."));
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

    private static Document OutlookPage(PredictionResult outlook)
    {
        var page = new Document("The outlook after a history", outlook);
        page.Sections();
        return page;
    }

    private static Document StudyPage(StudyResult study)
    {
        var page = new Document(study.Title ?? "A simulation study", study);
        page.Sections(
            ("Data", Shown.Lines("Each cell is one setting, in which samples were simulated from a known copula and then analysed as real data would be.")),
            ("Tests", Shown.Lines("Where the model under test is true, the percentage rejected is a test's size, and elsewhere its power. A verdict combines several tests of fit.")),
            ("Estimates", Shown.Lines("Bias is the mean error, and coverage is how often the interval held the truth.")));
        return page;
    }
}

namespace Copula;

/// <summary>Finds the options that read CDISC's table of times to events: one row for each subject and parameter, in which a CNSR of 0 is an event.</summary>
internal static class Adtte
{
    public const string Subject = "USUBJID";

    private const string Parameter = "PARAMCD";
    private const int MostListed = 10;

    private static readonly string[] Standard = [Subject, Parameter, "AVAL", "CNSR"];

    /// <summary>Whether the layout leaves out something that such a table needs, and says nothing against its being one.</summary>
    public static bool MayHelp(Columns columns) =>
        (columns.Time1 ?? columns.Left1 ?? columns.Left) is null && columns is { Id: null } or { Time: null } or { Status: null } or { Member: null };

    /// <summary>The one column that must be read to say which parameters there are.</summary>
    public static bool IsParameter(string name) => name.Equals(Parameter, StringComparison.OrdinalIgnoreCase);

    /// <summary>The failure with the settings that would read the table, or null if it is no ADTTE table or they would not mend it.</summary>
    public static CopulaException? Explain(Model.Table table, Columns given, CopulaException failure)
    {
        bool Has(string? name) => table.Available.Contains(name?.Trim(), StringComparer.OrdinalIgnoreCase);
        if (Has(given.Id) && Has(given.Time ?? "time") && Has(given.Status ?? "status") && given.Member is not null)
        {
            return null;
        }

        // Overall survival is the end point for which another is most often a surrogate.
        var codes = Parameters(table);
        string[] chosen = [.. codes.Where(code => !IsDuration(code)).OrderBy(code => code is not ("PFS" or "OS")).Take(2).OrderBy(code => code == "OS")];
        if (codes.Length < 2)
        {
            return null;
        }

        var isChosen = (given.First ?? given.Second) is not null || Chooses(given.Where) || given.Design is Design.Clusters or Design.Recurrent;
        var finding = $"This is a CDISC ADTTE table, with the parameters {string.Join(", ", codes.Take(MostListed))}{(codes.Length > MostListed ? ", …" : ".")}";
        if (!isChosen && chosen.Length < 2)
        {
            return new($"{finding} It has no two that start at one origin, since a duration of response starts at the response.", inner: failure);
        }

        (string Field, string Value)[] settings = [.. Missing(given), .. isChosen ? [] : new[] { (nameof(Columns.First), chosen[0]), (nameof(Columns.Second), chosen[1]) }];
        return new($"{finding} Set {string.Join(", ", settings.Select(setting => $"`{setting.Field} = {setting.Value}`"))}.", inner: failure) { Remedy = new(finding, settings) };
    }

    /// <summary>A duration of response starts at the response, and the other end points at randomisation.</summary>
    private static bool IsDuration(string code) => code.Contains("DOR", StringComparison.OrdinalIgnoreCase) || code.ToUpperInvariant() is ['D', 'U', 'R', ..] or "DOCR" or "DOCB" or "DOSD";

    private static bool Chooses(IEnumerable<(string Column, string Value)> conditions) =>
        conditions.Any(condition => condition.Column.TrimStart().StartsWith(Parameter, StringComparison.OrdinalIgnoreCase));

    /// <summary>None, unless it is an ADTTE table.</summary>
    private static string[] Parameters(Model.Table table) =>
        Array.TrueForAll(Standard, name => table.Available.Contains(name, StringComparer.OrdinalIgnoreCase)) && Array.Find(table.Columns, column => IsParameter(column.Item1))?.Item2 is Model.Column.Texts cells
            ? [.. cells.texts.Where(code => !Model.TableModule.isMissing(code) && code.Length <= 40).Distinct(StringComparer.OrdinalIgnoreCase)]
            : [];

    private static (string Field, string Value)[] Missing(Columns columns) =>
    [
        .. new (string Field, string? Given, string Value)[]
        {
            (nameof(columns.Id), columns.Id, Subject),
            (nameof(columns.Time), columns.Time, columns.Origin is null ? "AVAL" : "ADT"),
            (nameof(columns.Status), columns.Status, "CNSR"),
            (nameof(columns.Event), columns.Event ?? (columns.Events.Count > 0 || columns.Status?.ToUpperInvariant() is not (null or "CNSR") ? "" : null), "0"),
            (nameof(columns.Member), columns.Member, Parameter),
        }.Where(setting => setting.Given is null).Select(setting => (setting.Field, setting.Value)),
    ];
}

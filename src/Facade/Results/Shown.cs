namespace Copula;

/// <summary>A value that a notebook shows as a small piece of HTML. Its class needs <see cref="Shown.TypeFormatterSourceAttribute"/> too.</summary>
internal interface IShown
{
    string ToHtml();
}

/// <summary>.NET Interactive finds these classes by the names of the attribute and of their members, so nothing here refers to it.</summary>
internal static class Shown
{
    public static Model.Summary Summary(this Model.ISummarised value) => value.Summary;

    public static string Html(this Model.ISummarised value) => value.Summary.ToHtml();

    public static Model.Summary Lines(params IEnumerable<string> lines) => Model.SummaryModule.ofLines(lines.ToFSharpList());

    public static Model.Summary Table(string[] header, IReadOnlyList<string[]> rows) =>
        Model.SummaryModule.ofRows(header.ToFSharpList(), rows.Count, Microsoft.FSharp.Core.FuncConvert.FromFunc((int i) => rows[i].ToFSharpList()));

    public static Model.Summary Warnings(IEnumerable<string> warnings) => Lines(warnings.Select(warning => $"Warning: {warning}"));

    public static Model.Summary Concat(params IEnumerable<Model.Summary> parts) => Model.SummaryModule.concat(parts.ToFSharpList());

    [AttributeUsage(AttributeTargets.Class)]
    public sealed class TypeFormatterSourceAttribute : Attribute
    {
        public Type FormatterSourceType { get; } = typeof(Formatters);

        public string[] PreferredMimeTypes { get; } = ["text/html", "text/plain"];
    }

    public sealed class Formatters
    {
        private readonly Formatter[] _all = [new("text/html", value => ((IShown)value).ToHtml()), new("text/plain", value => value.ToString())];

        public IEnumerable<object> CreateTypeFormatters() => _all;
    }

    public sealed class Formatter(string mimeType, Func<object, string?> render)
    {
        public string MimeType => mimeType;

        public Type Type { get; } = typeof(IShown);

        public bool Format(object value, TextWriter writer)
        {
            writer.Write(render(value));
            return true;
        }
    }
}

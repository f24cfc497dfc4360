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

    /// <summary>A null is a sentence that does not apply.</summary>
    public static Model.Summary Paragraph(params IEnumerable<string?> sentences) => Model.SummaryModule.paragraph(sentences.OfType<string>().ToFSharpList());

    public static Model.Summary Items(string introduction, IEnumerable<string> messages) => Model.SummaryModule.items(introduction, messages.ToFSharpList());

    public static Model.Summary Table(string[] header, IEnumerable<string[]> rows) =>
        Model.SummaryModule.table(header.ToFSharpList(), rows.Select(row => row.ToFSharpList()).ToFSharpList());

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

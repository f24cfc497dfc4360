using Deedle;

namespace Copula;

/// <summary>The mark between a number's whole part and its decimals.</summary>
public enum DecimalMark
{
    /// <summary>1,234.5</summary>
    Point,

    /// <summary>1.234,5</summary>
    Comma,
}

/// <summary>A table in a file or a stream: delimited or aligned text, an Excel workbook, Parquet, Feather or a SAS transport file, each plain or gzipped. The content decides which, not the name.</summary>
public sealed record DataFile
{
    /// <summary>The file at this path.</summary>
    public DataFile(string path) => Name = Path = path.Required();

    /// <summary>The rest of this stream, which is left open. Messages call it by the name.</summary>
    public DataFile(Stream stream, string name = "the input") =>
        (Stream, Name) = (stream.Required().CanRead ? stream : throw new CopulaException("The stream of data cannot be read."), name.Required());

    /// <summary>A workbook's sheet or a transport file's data set, by name or by number from 1. By default the first that has the columns in use.</summary>
    public string? Sheet { get; init; }

    /// <summary>The encoding of text without a byte-order mark, such as "windows-1251". By default UTF-8, UTF-16 or Windows-1252, as the bytes show.</summary>
    public string? Encoding { get; init; }

    /// <summary>The decimal mark, for a file in which 1,234 or 1.234 has two readings.</summary>
    public DecimalMark? DecimalMark { get; init; }

    internal string Name { get; }

    internal string? Path { get; private init; }

    internal Stream? Stream { get; private init; }

    /// <summary>The named columns as a frame, for the F# interface or for changes before <see cref="Pairs.FromFrame"/>, and what was left out or assumed in reading them.</summary>
    /// <exception cref="CopulaException">The file cannot be read, or a column is missing.</exception>
    public (Frame<int, string> Frame, IReadOnlyList<string> Warnings) ReadFrame(params string[] columns)
    {
        var names = columns.ToFSharpList();
        var table = Read(name => names.Any(column => name.Equals(column.Trim(), StringComparison.OrdinalIgnoreCase)));
        return (Model.TableModule.toFrame(Model.TableModule.select(names, table).OrThrow()), table.Warnings.ToReadOnly());
    }

    /// <summary>Refuses a path for output if writing there would replace this file, under any of its names.</summary>
    /// <exception cref="CopulaException">The path leads to this file.</exception>
    public void Protect(string outputPath) => OutputFile.RequireApart(outputPath.Required(), Path);

    /// <summary>The columns whose names pass the test.</summary>
    internal Model.Table Read(Func<string, bool> isUsed) => TableFile.Read(new(this, isUsed));

    /// <summary>The same file, whose content is these bytes.</summary>
    internal DataFile With(byte[] content) => this with { Path = null, Stream = new MemoryStream(content) };
}

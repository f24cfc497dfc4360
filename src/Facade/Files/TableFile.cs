using System.Runtime.CompilerServices;
using System.Text;
using Copula.Reading;

namespace Copula;

/// <summary>The one reader of data files: it finds a file's form from its first bytes.</summary>
internal static class TableFile
{
    private const string Parquet = "Parquet";
    private const int SignatureLength = 512;
    private const int SampleLength = 1 << 19;

    /// <summary>Text that may be longer than this is measured before any of it is kept.</summary>
    private const int SurveyedFrom = 40_000_000;

    private const int LargestGzipRatio = 1032;

    public static Model.Table Read(TableRequest request) => Using(request.File, source =>
    {
        var start = source.CanSeek ? source.Position : 0;
        using var content = new PeekedStream(source, SignatureLength, request.Cancellation);
        if (content.Head.StartsWith(GunzipStream.Signature))
        {
            return ReadGzip(source, start, content, request);
        }

        if (source.CanSeek && source.Length - start > SurveyedFrom)
        {
            Survey(source, start, isGzip: false, request.Cancellation);
        }

        return ReadContent(content, source.CanSeek && start == 0 ? source : null, request);
    });

    /// <summary>The file's bytes, to be read when it is known which columns are in use.</summary>
    public static byte[] Content(DataFile file) => Using(file, source => Limits.InMemory(source).ToArray());

    private static T Using<T>(DataFile file, Func<Stream, T> read)
    {
        try
        {
            using var opened = file.Path is null ? null : Open(file.Path);
            return read(opened ?? file.Stream!);
        }
        catch (Exception failure) when (failure is UnreadableException or IOException or UnauthorizedAccessException)
        {
            var cause = failure is FileNotFoundException or DirectoryNotFoundException ? "there is no such file." : failure.Message;
            throw new CopulaException($"Cannot read {file.Name}: {cause}", inner: failure);
        }
    }

    /// <summary>Sharing lets a file be read while Excel has it open.</summary>
    private static FileStream Open(string path) =>
        path.Length == 0 || path.Contains('\0', StringComparison.Ordinal) ? throw new CopulaException($"'{path}' is not the name of a file.")
        : Directory.Exists(path) ? throw new UnreadableException("it is a folder. Name a file in it.")
        : new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    private static bool IsWorkbook(ReadOnlySpan<byte> head) => head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The name of a format that holds columns, or null. The signature is followed by no letter, as it would be in a header that starts so.</summary>
    private static string? ColumnFormat(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < 32 and not (9 or 10 or 13), ..] ? Parquet : head.StartsWith("ARROW1\0\0"u8) ? "Feather" : null;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Model.Table ReadGzip(Stream source, long start, Stream compressed, TableRequest request)
    {
        if (source.CanSeek && source.Length - start > SurveyedFrom / LargestGzipRatio)
        {
            Survey(source, start, isGzip: true, request.Cancellation);
        }

        using var gzip = new GunzipStream(compressed);
        using var content = new PeekedStream(gzip, SignatureLength, request.Cancellation);
        return ReadContent(content, null, request);
    }

    /// <summary>Refuses a text that is past a limit, in constant memory, and leaves the source where it was.</summary>
    private static void Survey(Stream source, long start, bool isGzip, CancellationToken cancellation)
    {
        if (source.Length - start > Limits.Size)
        {
            throw new UnreadableException(Limits.TooLarge);
        }

        var position = source.Position;
        source.Position = start;
        using var gzip = isGzip ? new GunzipStream(source) : null;
        using var content = new PeekedStream(gzip ?? source, SignatureLength, cancellation);
        var isText = !(IsWorkbook(content.Head) || ColumnFormat(content.Head) is not null || content.Head.StartsWith(SasTransport.Signature) || OtherFormats.Refusal(content.Head, null) is not null);
        var block = new byte[1 << 16];
        for (int count, feeds = 0, returns = 0, unbroken = 0; isText && (count = content.Read(block)) > 0;)
        {
            var lines = feeds + returns;
            feeds += block.AsSpan(0, count).Count((byte)'\n');
            returns += block.AsSpan(0, count).Count((byte)'\r');
            unbroken = feeds + returns > lines ? 0 : unbroken + count;
            if (Math.Max(feeds, returns) > Limits.Rows || unbroken > Limits.RowLength)
            {
                throw new UnreadableException(unbroken > Limits.RowLength ? Limits.RowTooLong(Math.Max(feeds, returns) + 1) : Limits.TooManyRows);
            }
        }

        source.Position = position;
    }

    /// <summary>A workbook or a file of columns is read from the seekable stream, if there is one with the same content.</summary>
    private static Model.Table ReadContent(PeekedStream content, Stream? seekable, TableRequest request)
    {
        if (IsWorkbook(content.Head))
        {
            return Workbook.Read(seekable ?? content, request);
        }

        if (content.Head.StartsWith(SasTransport.Signature))
        {
            return SasTransport.Read(content, request);
        }

        if (OtherFormats.Refusal(content.Head, request.File.Path) is { } refusal)
        {
            throw new UnreadableException(refusal);
        }

        if (request.File.Sheet is not null)
        {
            throw new UnreadableException($"it is {ColumnFormat(content.Head) ?? "text"}, which has no sheets. Leave out `Sheet`.");
        }

        if (ColumnFormat(content.Head) is { } format)
        {
            return TypedTable.Read(seekable ?? content, request, format, format == Parquet ? ParquetFile.Read : FeatherFile.Read);
        }

        var encoding = Encodings.Of(content.Head, request.File.Encoding);
        using var converted = encoding is null ? null : Encoding.CreateTranscodingStream(content, encoding, Encoding.UTF8, leaveOpen: true);
        using var text = new PeekedStream(converted ?? content, SampleLength, request.Cancellation);
        return ReadText(text, request);
    }

    private static Model.Table ReadText(PeekedStream text, TableRequest request)
    {
        var isWhole = text.Head.Length < SampleLength;
        while (text.Head.StartsWith(Encoding.UTF8.Preamble))
        {
            text.Skip(Encoding.UTF8.Preamble.Length);
        }

        if (text.Head.TrimEnd((byte)0).Count((byte)0) > 1 + (text.Head.Length / 500))
        {
            throw new UnreadableException("it is not text or a workbook. Save the table as CSV or xlsx.");
        }

        var lastBreak = text.Head.LastIndexOfAny((byte)'\n', (byte)'\r');
        var sample = (isWhole || lastBreak < 0 ? text.Head : text.Head[..lastBreak]).ToArray();
        var (header, fault) = ((Header?)null, (string?)null);
        foreach (var separator in Separators(sample))
        {
            var rows = new TextRows(new MemoryStream(sample), separator);
            header = Header.Better(header, Header.Find(rows, separator, request.IsUsed));
            fault ??= rows.Fault;
        }

        if (header is null || (header.Matches == 0 && header.Names.Length == 1 && fault is not null))
        {
            throw new UnreadableException(fault ?? (isWhole ? "it is empty." : "there is no header near its start."));
        }

        return TableBuilder.Build(new TextRows(text, header.Separator), header, request, []);
    }

    /// <summary>The one that Excel's "sep=" line gives, or else the comma and the others that occur.</summary>
    private static string Separators(ReadOnlySpan<byte> sample)
    {
        var first = sample.TrimStart((byte)'"');
        if (first.Length > 4 && Ascii.EqualsIgnoreCase(first[..4], "sep="u8) && first[4] is 9 or (>= 32 and < 127 and not (byte)'"'))
        {
            return ((char)first[4]).ToString();
        }

        var separators = "";
        foreach (var separator in "\t;,| ")
        {
            separators += sample.Contains((byte)separator) || separator == ',' || (separator == ' ' && separators == "\t,") ? separator.ToString() : "";
        }

        return separators;
    }
}

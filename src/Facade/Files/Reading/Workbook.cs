using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace Copula.Reading;

/// <summary>Reads one sheet of an xlsx or xls file: the first visible one with most of the columns in use, with a warning if another has as many.</summary>
internal static class Workbook
{
    // Not inlined, so that reading text never loads the library.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Model.Table Read(Stream stream, TableRequest request)
    {
        try
        {
            using var copy = stream.CanSeek ? null : Limits.InMemory(stream);
            stream = copy ?? stream;
            CheckSize(stream);
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using var book = ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true });
            List<string> warnings = [];
            var sheet = Choose(Sheets(book, request), request.File.Sheet, warnings);
            book.Reset();
            for (var k = 1; k < sheet.Number; k++)
            {
                book.NextResult();
            }

            var header = sheet.Header ?? throw new UnreadableException(sheet.Fault ?? $"the sheet '{sheet.Name}' is empty.");
            var table = TableBuilder.Build(new SheetRows(book, request.Cancellation), header, request, warnings);
            UnsavedFormulas.Refuse(stream, sheet.Name, header, request.IsUsed);
            return table;
        }
        catch (InvalidPasswordException)
        {
            throw new UnreadableException("the workbook has a password. Save a copy without one.");
        }
        catch (Exception failure) when (failure is not (UnreadableException or CopulaException or OperationCanceledException))
        {
            // The library meets a damaged file with exceptions of every type.
            throw new CopulaException($"Cannot read {request.File.Name}: it is damaged, or is not an Excel workbook. Save it again as xlsx or CSV.", inner: failure);
        }
    }

    /// <summary>An xlsx file is a zip archive, which states how large its parts are. Only its sheets are read as streams.</summary>
    private static void CheckSize(Stream stream)
    {
        stream.Position = 0;
        double inMemory = stream.Length;
        if (stream.ReadByte() == 'P')
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            bool Has(ZipArchiveEntry entry, string part) => entry.FullName.Contains(part, StringComparison.OrdinalIgnoreCase);
            if (!archive.Entries.Any(entry => Has(entry, "workbook.")))
            {
                throw new UnreadableException("it is a zip archive or an OpenDocument file, not an Excel workbook. Unpack it, or save it as xlsx or CSV.");
            }

            inMemory = archive.Entries.Where(entry => Has(entry, "sharedStrings") || Has(entry, "styles") || Has(entry, "workbook.")).Sum(entry => (double)entry.Length);
            if (archive.Entries.Sum(entry => (double)entry.Length) > Limits.Size)
            {
                throw new UnreadableException(Limits.TooLarge);
            }
        }

        stream.Position = inMemory <= Limits.Held ? 0 : throw new UnreadableException(Limits.TooMuchHeld);
    }

    private static List<Sheet> Sheets(IExcelDataReader book, TableRequest request)
    {
        List<Sheet> sheets = [];
        for (var more = book.ResultsCount > 0; more; more = book.NextResult())
        {
            var rows = new SheetRows(book, request.Cancellation);
            sheets.Add(new(sheets.Count + 1, book.Name ?? "", book.VisibleState is null or "visible", Header.Find(rows, Header.Sheet, request.IsUsed), rows.Fault));
        }

        return sheets.Count > 0 ? sheets : throw new UnreadableException("the workbook has no sheets.");
    }

    private static Sheet Choose(List<Sheet> sheets, string? wanted, List<string> warnings)
    {
        static string List(IEnumerable<Sheet> some) => string.Join(", ", some.Take(40).Select(sheet => $"'{sheet.Name}'"));
        if (wanted is not null)
        {
            return sheets.Find(sheet => sheet.Name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase))
                ?? sheets.Find(sheet => int.TryParse(wanted, out var number) && number == sheet.Number)
                ?? throw new UnreadableException($"there is no sheet '{wanted}'. The sheets are: {List(sheets)}.");
        }

        var filled = sheets.FindAll(sheet => sheet.IsVisible && sheet.Header is not null);
        var most = filled.Max(sheet => sheet.Header?.Matches);
        var best = filled.FindAll(sheet => sheet.Header!.Matches == most);
        if (sheets.Find(sheet => sheet is { IsVisible: true, Header: null, Fault: not null }) is { } unread)
        {
            if (most is null or 0)
            {
                return unread;
            }

            best.Add(unread);
        }

        if (best.Count > 1)
        {
            warnings.Add($"The sheet '{best[0].Name}' was read, and not {List(best.Skip(1))}. Choose one with `Sheet`.");
        }

        return best.Count > 0 ? best[0] : sheets[0];
    }

    private sealed record Sheet(int Number, string Name, bool IsVisible, Header? Header, string? Fault);
}

using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Copula.Reading;

/// <summary>
/// Finds formulas that were never calculated, as programs write them. The library that reads a sheet gives such a cell
/// as a blank, which would pass for a missing value or an open interval.
/// </summary>
internal static class UnsavedFormulas
{
    /// <summary>Refuses an xlsx file that has one under the header, in a column in use.</summary>
    public static void Refuse(Stream stream, string sheet, Header header, Func<string, bool> isUsed)
    {
        stream.Position = 0;
        if (stream.ReadByte() != 'P')
        {
            return;
        }

        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        ZipArchiveEntry? Part(string ending) => archive.Entries.FirstOrDefault(entry => ("/" + entry.FullName.Replace('\\', '/')).EndsWith("/" + ending, StringComparison.OrdinalIgnoreCase));
        var (book, relations) = (Elements(Part("workbook.xml")), Elements(Part("workbook.xml.rels")));
        var id = Value(book.Find(element => element.Name.LocalName == "sheet" && Value(element, "name") == sheet), "id");
        if (Value(relations.Find(element => id is not null && Value(element, "Id") == id), "Target") is not { } target || Part(target.TrimStart('/', '.')) is not { } part || !MayHaveFormulas(part))
        {
            return;
        }

        // Some writers save 0 for every formula, and ask the next program that opens the file to calculate it.
        var mayHavePlaceholders = book.Exists(element => Value(element, "fullCalcOnLoad") is "1" or "true");
        (int Row, string Name)? first = null;
        foreach (var (row, column, result) in Formulas(part))
        {
            var name = row > header.RowNumber && header.Names.ElementAtOrDefault(column) is { Length: > 0 } heading && isUsed(heading) ? heading : null;
            mayHavePlaceholders &= result is null or "0";
            first ??= name is null ? null : (row, name);
            _ = name is null || result is not null ? 0 : throw Unsaved(row, name);
        }

        if (mayHavePlaceholders && first is { } zero)
        {
            throw Unsaved(zero.Row, zero.Name);
        }
    }

    private static UnreadableException Unsaved(int row, string name) =>
        new($"row {row} of column '{name}' is a formula with no saved result. Open the workbook in a spreadsheet program and save it, so that it is calculated.");

    private static string? Value(XElement? element, string name) => element?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

    private static List<XElement> Elements(ZipArchiveEntry? part)
    {
        using var reader = part is null ? null : XmlReader.Create(part.Open(), new() { CloseInput = true });
        return reader is null ? [] : [.. XDocument.Load(reader).Descendants()];
    }

    /// <summary>A search of the bytes for a closing f is far quicker than parsing, and most sheets of data have none.</summary>
    private static bool MayHaveFormulas(ZipArchiveEntry part)
    {
        using var content = part.Open();
        var block = new byte[1 << 16];
        for (int count; (count = content.ReadAtLeast(block.AsSpan(2), block.Length - 2, throwOnEndOfStream: false)) > 0; block.AsSpan(count, 2).CopyTo(block))
        {
            if (block.AsSpan(0, count + 2) is var text && (text.IndexOf("/f>"u8) >= 0 || text.IndexOf(":f>"u8) >= 0))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Rows count from 1 and columns from 0. An empty text is a result, but an empty number is not.</summary>
    private static IEnumerable<(int Row, int Column, string? Result)> Formulas(ZipArchiveEntry part)
    {
        using var reader = XmlReader.Create(part.Open(), new() { CloseInput = true });
        for (int row = 0, column = 0; !reader.EOF;)
        {
            if (reader is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                var cell = (XElement)XNode.ReadFrom(reader);
                column = Value(cell, "r") is { } place ? place.TakeWhile(char.IsAsciiLetter).Aggregate(0, (sum, letter) => (26 * sum) + (letter & 31)) - 1 : column + 1;
                if (cell.Elements().Any(child => child.Name.LocalName == "f"))
                {
                    var result = cell.Elements().FirstOrDefault(child => child.Name.LocalName is "v" or "is")?.Value;
                    yield return (row, column, result is "" && Value(cell, "t") is not ("str" or "inlineStr") ? null : result);
                }

                continue;
            }

            if (reader is { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                (row, column) = (int.TryParse(reader.GetAttribute("r"), out var number) ? number : row + 1, -1);
            }

            reader.Read();
        }
    }
}

namespace Copula.Reading;

/// <summary>Formats that are recognised but not read, and the way out of each.</summary>
internal static class OtherFormats
{
    private static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    /// <summary>Why a file that starts so cannot be read, or null if it may be text.</summary>
    public static string? Refusal(ReadOnlySpan<byte> head, string? path)
    {
        // The line is to be pasted into a shell, so it holds the user's path only if no shell or R would act on it.
        string Export(string what, string reader, string ending)
        {
            var source = path?.Replace(Path.DirectorySeparatorChar, '/') is { } slashed && slashed.All(letter => char.IsLetterOrDigit(letter) || "-_./: ".Contains(letter, StringComparison.Ordinal)) ? slashed : "data." + ending;
            return $"it is {what}. Export it with: Rscript -e \"write.csv({reader}('{source}'){(ending == "RData" ? ")" : "")}, '{source}.csv', row.names = FALSE)\"";
        }

        var isPacked = head.StartsWith("BZh"u8) && head[3..] is [>= (byte)'1' and <= (byte)'9', (byte)'1', (byte)'A', ..]
            || head is [0xFD, (byte)'7', (byte)'z', ..] or [0x28, 0xB5, 0x2F, 0xFD, ..] or [(byte)'7', (byte)'z', 0xBC, ..] or [0x1F, 0x8B, ..];
        var text = head[(head.StartsWith(System.Text.Encoding.UTF8.Preamble) ? 3 : 0)..].TrimStart(Blanks);
        var isJson = text.TrimStart("[ \t\r\n"u8) is [(byte)'{', .. var members] && members.TrimStart(Blanks).StartsWith((byte)'"');
        var ending = Path.GetExtension(path)?.ToUpperInvariant();
        return head.StartsWith("X\n\0\0"u8) || (isPacked && ending == ".RDS") ? Export("R's slashed format", "readRDS", "rds")
            : head is [(byte)'R', (byte)'D', (byte)'X', _, (byte)'\n', ..] || (isPacked && ending is ".RDA" or ".RDATA") ? Export("R's slashed format", "get(load", "RData")
            : head.StartsWith("$FL2"u8) || head.StartsWith("$FL3"u8) ? Export("an SPSS file", "haven::read_sav", "sav")
            : head.IndexOf("SPSS PORT FILE"u8) is >= 0 and < 200 || head.IndexOf("SPSSPORT"u8) >= 456 ? Export("an SPSS portable file", "haven::read_por", "por")
            : head.StartsWith("<stata_dta>"u8) || head is [>= 104 and <= 115, 1 or 2, 1, ..] ? Export("a Stata file", "haven::read_dta", "dta")
            : head.IndexOf("SAS FILE"u8) == 84 || (head.Length > 16 && head[12..].StartsWith<byte>([0xC2, 0xEA, 0x81, 0x60])) ? Export("a SAS data set", "haven::read_sas", "sas7bdat")
            : head.StartsWith("**COMPRESSED**"u8) ? "it was written by SAS's PROC CPORT, which only SAS reads. Write it with the XPORT engine, or as CSV."
            : (isPacked ? "compressed twice, or not with gzip"
                : isJson ? (head.IndexOf("\"datasetJSON"u8) >= 0 ? "CDISC Dataset-JSON" : "JSON or NDJSON")
                : head is [(byte)'P', (byte)'A', (byte)'R', (byte)'E', ..] && head.IndexOfAnyInRange((byte)0, (byte)8) is >= 0 and < 8 ? "encrypted Parquet"
                : head.StartsWith("FEA1\0"u8) ? "Feather of the old version 1"
                : head.StartsWith("%PDF"u8) ? "a PDF document"
                : head.StartsWith("<?xml"u8) || head.StartsWith("<html"u8) || head.StartsWith("<!DOCTYPE"u8) ? "a web page or XML"
                : null) is { } format ? $"it is {format}. Save the table as CSV, gzipped CSV or xlsx."
            : null;
    }
}

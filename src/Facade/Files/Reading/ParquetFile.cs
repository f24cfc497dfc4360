using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace Copula.Reading;

/// <summary>Reads the columns in use from a Parquet file, with Apache Arrow's native reader.</summary>
internal static class ParquetFile
{
    /// <summary>So many of the longest cells take 100 MB.</summary>
    private const int BatchRows = 1024;

    private const int IntervalLength = 12;

    // Not inlined, so that no other format loads the library.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Read(Stream stream, TypedTable table)
    {
        using var properties = Properties();
        properties.EnablePageChecksumVerification();
        using var options = ArrowReaderProperties.GetDefault();

        // Spark's timestamps overflow a count of nanoseconds outside the years 1677 to 2262.
        (options.BatchSize, options.PreBuffer, options.CoerceInt96TimestampUnit) = (BatchRows, false, Apache.Arrow.Types.TimeUnit.Microsecond);
        using var reader = new FileReader(stream, properties, options, leaveOpen: true);
        using var file = reader.ParquetReader;
        var schema = file.FileMetaData.Schema;
        table.SetNames(schema.GroupNode.Fields.Select(field => field.Name));
        var used = Enumerable.Range(0, schema.NumColumns).Where(leaf => table.IsUsed(schema.ColumnRoot(leaf).Name)).ToArray();
        var columns = Array.ConvertAll(used, leaf => table.Column(schema.ColumnRoot(leaf).Name));
        foreach (var (leaf, cells) in used.Zip(columns))
        {
            _ = schema.ColumnRoot(leaf) is ParquetSharp.Schema.PrimitiveNode { Repetition: not Repetition.Repeated } ? 0 : throw cells.Unusable();
        }

        Measure(file, used, table);
        foreach (var (leaf, cells) in used.Zip(columns))
        {
            using var type = schema.Column(leaf) is { TypeLength: IntervalLength } descriptor ? descriptor.LogicalType : null;
            using var batches = reader.GetRecordBatchReader(columns: [leaf]);
            while (batches.ReadNextRecordBatchAsync().AsTask().Result is { } batch)
            {
                using (batch)
                {
                    table.Cancellation.ThrowIfCancellationRequested();
                    ArrowCells.Add(batch.Column(0), cells, areIntervals: type is IntervalLogicalType);
                }
            }
        }
    }

    /// <summary>The first call into the native library.</summary>
    private static ReaderProperties Properties()
    {
        try
        {
            return ReaderProperties.GetDefaultReaderProperties();
        }
        catch (Exception failure) when (failure.GetBaseException() is DllNotFoundException or BadImageFormatException)
        {
            throw new UnreadableException($"it is Parquet, whose reader cannot be loaded on this system ({RuntimeInformation.RuntimeIdentifier}). Save the table as CSV or Feather.");
        }
    }

    /// <summary>Holds the limits against the file before any cell is kept. A dictionary can repeat a long text in a few bits, so texts count as they are decoded.</summary>
    private static void Measure(ParquetFileReader file, int[] used, TypedTable table)
    {
        var texts = new ByteArray[BatchRows];
        var levels = new short[BatchRows];
        for (var k = 0; k < file.FileMetaData.NumRowGroups; k++)
        {
            using var group = file.RowGroup(k);
            table.AddRows(group.MetaData.NumRows);
            foreach (var leaf in group.MetaData.NumRows == 0 ? [] : used)
            {
                using var chunk = group.MetaData.GetColumnChunkMetaData(leaf);
                _ = chunk.TotalUncompressedSize <= Limits.Size ? 0 : throw new UnreadableException(Limits.TooLarge);
                using var column = group.Column(leaf);
                _ = column.ColumnDescriptor.TypeLength <= Limits.CellLength ? 0 : throw new UnreadableException(Limits.TextTooLong);
                while (column is ColumnReader<ByteArray> { HasNext: true } source && source.ReadBatch(BatchRows, levels, null, texts, out var count) > 0)
                {
                    foreach (var text in texts.AsSpan(0, (int)count))
                    {
                        table.CountText(text.Length);
                    }
                }
            }
        }
    }
}

using System.Buffers;
using System.Runtime.CompilerServices;
using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Memory;

namespace Copula.Reading;

/// <summary>Reads the columns in use from Arrow's file format, which is Feather from version 2.</summary>
internal static class FeatherFile
{
    // Not inlined, so that no other format loads the library.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Read(Stream stream, TypedTable table)
    {
        var memory = new LimitedMemory();
        using var file = new ArrowFileReader(stream, memory, new CompressionCodecFactory(), leaveOpen: true);
        var fields = file.Schema.FieldsList;
        table.SetNames(fields.Select(field => field.Name));
        var used = fields.Index().Where(field => table.IsUsed(field.Item.Name)).Select(field => (field.Index, Cells: table.Column(field.Item.Name))).ToArray();

        // The first pass holds the limits against the file, and the second keeps the cells.
        var count = file.RecordBatchCountAsync().AsTask().Result;
        for (var k = 0; k < 2 * count; k++)
        {
            memory.Used = 0;
            using var batch = file.ReadRecordBatchAsync(k % count, table.Cancellation).AsTask().GetAwaiter().GetResult();
            table.AddRows(k < count ? batch.Length : 0);
            foreach (var (index, cells) in used)
            {
                var array = batch.Column(index);
                for (var row = 0; k < count && row < array.Length; row++)
                {
                    table.CountText(ArrowCells.TextLength(array, row));
                }

                if (k >= count)
                {
                    ArrowCells.Add(array, cells);
                }
            }
        }
    }

    /// <summary>A batch of rows is unpacked whole, with the columns that are not in use.</summary>
    private sealed class LimitedMemory : MemoryAllocator
    {
        public long Used { get; set; }

        protected override IMemoryOwner<byte> AllocateInternal(int length, out int bytesAllocated) =>
            (Used += bytesAllocated = length) <= Limits.Held ? Default.Value.Allocate(length) : throw new UnreadableException(Limits.TooMuchHeld);
    }
}

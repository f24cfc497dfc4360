using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using Parquet;
using Parquet.Schema;

namespace Copula.Reading;

/// <summary>Reads the columns in use from a Parquet file.</summary>
internal static class ParquetFile
{
    // Not inlined, so that no other format loads the library. It reads only asynchronously, and a task of its own keeps it from a caller's context.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Model.Table Read(Stream stream, TableRequest request)
    {
        try
        {
            using var copy = stream.CanSeek ? null : Limits.InMemory(stream);
            return Task.Run(() => ReadAsync(copy ?? stream, request)).GetAwaiter().GetResult();
        }
        catch (Exception failure) when (failure is not (UnreadableException or CopulaException or OperationCanceledException))
        {
            // The library meets a damaged file with exceptions of every type.
            var cause = failure is OutOfMemoryException ? "needs more memory than there is" : "uses a part of Parquet that cannot be read";
            throw new CopulaException($"Cannot read {request.File.Name}: it is damaged, or {cause}. Write it again, or save it as CSV.", inner: failure);
        }
    }

    private static async Task<Model.Table> ReadAsync(Stream stream, TableRequest request)
    {
        stream.Position = stream.Length <= Limits.Size ? 0 : throw new UnreadableException(Limits.TooLarge);
        await using var file = await ParquetReader.CreateAsync(stream, new() { TreatByteArrayAsString = true }, leaveStreamOpen: true, request.Cancellation);
        var fields = file.Schema.Fields.Count <= Limits.Columns ? file.Schema.Fields : throw new UnreadableException(Limits.TooManyColumns(1));
        var table = new TypedTable([.. fields.Select(field => field.Name)], request);
        var used = fields.Where(field => request.IsUsed(field.Name)).Select(field => (
            Field: field is DataField { IsArray: false } plain ? plain : throw Unusable(field),
            Cells: table.Column(field.Name))).ToArray();

        // The limits are held against what the file says of itself, before anything is unpacked.
        var size = 0.0;
        for (var k = 0; k < file.RowGroupCount; k++)
        {
            using var group = file.OpenRowGroupReader(k);
            table.AddRows(group.RowCount >= 0 ? group.RowCount : throw new InvalidDataException());
            size += used.Sum(column => (double)group.GetMetadata(column.Field)!.MetaData!.TotalUncompressedSize);
            _ = size <= Limits.Size ? 0 : throw new UnreadableException(Limits.TooLarge);
        }

        for (var k = 0; k < file.RowGroupCount; k++)
        {
            using var group = file.OpenRowGroupReader(k);
            foreach (var (field, cells) in group.RowCount == 0 ? [] : used)
            {
                var chunk = group.GetMetadata(field)!.MetaData is { } own && own.NumValues == group.RowCount ? own : throw new InvalidDataException();
                if (field.ClrType == typeof(bool))
                {
                    ParquetBooleans.Read(stream, chunk, field.IsNullable, cells);
                }
                else
                {
                    await new Chunk(group, field, cells, request.Cancellation).Read();
                }
            }
        }

        return table.ToTable([]);
    }

    private static UnreadableException Unusable(Field field) => new($"column '{field.Name}' does not hold plain numbers, texts or dates.");

    /// <summary>One column of one group of rows.</summary>
    private sealed class Chunk(ParquetRowGroupReader group, DataField field, TypedColumn cells, CancellationToken cancellation)
    {
        public Task Read() => Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.SByte => Numbers<sbyte>(),
            TypeCode.Byte => Numbers<byte>(),
            TypeCode.Int16 => Numbers<short>(),
            TypeCode.UInt16 => Numbers<ushort>(),
            TypeCode.Int32 => Numbers<int>(),
            TypeCode.UInt32 => Numbers<uint>(),
            TypeCode.Double => Numbers<double>(),
            TypeCode.Single => Each<float>(number => cells.Add(number is { } known ? double.Parse(known.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) : double.NaN)),
            TypeCode.Int64 => Digits<long>(),
            TypeCode.UInt64 => Digits<ulong>(),
            TypeCode.Decimal => Digits<decimal>(),
            TypeCode.DateTime => Each<DateTime>(cells.Add),
            _ when field.ClrType == typeof(Guid) => Each<Guid>(id => AddText(id?.ToString())),
            _ when field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>) => Texts(),
            _ => throw Unusable(field),
        };

        private Task Numbers<T>() where T : struct, INumber<T> => Each<T>(number => cells.Add(number is { } known ? double.CreateChecked(known) : double.NaN));

        /// <summary>As text, a long id keeps every digit. A fourth decimal shows that the point in 1.234 is no thousands separator.</summary>
        private Task Digits<T>() where T : struct, IFormattable => Each<T>(number =>
            AddText(number?.ToString(null, CultureInfo.InvariantCulture) is { } digits ? digits + (digits is [.., '.', _, _, _] ? "0" : "") : null));

        private void AddText(string? text) => cells.Add(Encoding.UTF8.GetBytes(text?.Trim() ?? ""));

        private async Task Texts()
        {
            var texts = new string?[group.RowCount];
            await group.ReadAsync(field, texts.AsMemory(), cancellationToken: cancellation);
            Array.ForEach(texts, AddText);
        }

        private async Task Each<T>(Action<T?> add) where T : struct
        {
            if (field.IsNullable)
            {
                var values = new T?[group.RowCount];
                await group.ReadAsync(field, values.AsMemory(), cancellationToken: cancellation);
                Array.ForEach(values, add);
            }
            else
            {
                var values = new T[group.RowCount];
                await group.ReadAsync(field, values.AsMemory(), cancellationToken: cancellation);
                Array.ForEach(values, value => add(value));
            }
        }
    }
}

namespace Copula.Cli;

/// <summary>
/// One of the process's output streams, which may be closed or on a full disk. A failure of one with a name is an error
/// that says so. One without a name fails in silence, so that a warning which cannot be shown does not cost the result.
/// </summary>
internal sealed class StandardStream(Func<Stream> open, string? name) : Stream
{
    private Stream? _stream;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            (_stream ??= open()).Write(buffer);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            if (name is not null)
            {
                throw new IOException($"Cannot write to {name}: {(failure is IOException ? failure.Message.TrimEnd('.') : "it is closed, or takes no more")}.", failure);
            }
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}

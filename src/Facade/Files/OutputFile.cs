using System.Text;

namespace Copula;

/// <summary>Writes a file whole or not at all, and tells whether it would replace the input.</summary>
internal static class OutputFile
{
    private const int MaximumLinks = 40;

    /// <summary>The text is made in memory first, so a run that is stopped while making it leaves nothing behind.</summary>
    public static void Write(string path, Action<TextWriter> write)
    {
        using var content = new MemoryStream();
        using (var writer = new StreamWriter(content, new UTF8Encoding(false), leaveOpen: true))
        {
            write(writer);
        }

        string? temporary = null;
        try
        {
            if (IsDevice(Path.GetFullPath(path)))
            {
                using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
                content.WriteTo(device);
                return;
            }

            var target = Resolve(path);
            temporary = Path.Join(Path.GetDirectoryName(target), $".{Guid.NewGuid():N}.tmp");
            using (var stream = new FileStream(temporary, FileMode.CreateNew))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                content.WriteTo(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception failure) when (IsFileFailure(failure))
        {
            throw new CopulaException($"Cannot write {path}: {failure.Message.Replace(temporary ?? "\0", path, StringComparison.Ordinal)}", inner: failure);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }

    /// <summary>A second hard link needs no check: replacing it leaves the input as it was.</summary>
    public static void RequireApart(string path, string? input)
    {
        try
        {
            var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
            if (File.Exists(input) && File.Exists(path) && string.Equals(Resolve(path), Resolve(input), comparison))
            {
                throw new CopulaException($"Cannot write {path}: it is the input file. Choose another name.");
            }
        }
        catch (Exception failure) when (IsFileFailure(failure))
        {
            throw new CopulaException($"Cannot write {path}: {failure.Message}", inner: failure);
        }
    }

    private static bool IsFileFailure(Exception failure) => failure is IOException or UnauthorizedAccessException or ArgumentException;

    /// <summary>A device such as /dev/null is written to, since moving a file there would replace it.</summary>
    private static bool IsDevice(string fullPath) => Path.GetDirectoryName(fullPath) is "/dev" or "/dev/fd";

    /// <summary>The full path with every symbolic link followed, those of its folders too.</summary>
    private static string Resolve(string path, int links = 0)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } parent)
        {
            return full;
        }

        var folder = Resolve(parent, links);
        var resolved = Path.Join(folder, Path.GetFileName(full));
        return new FileInfo(resolved).LinkTarget is not { } target ? resolved
            : links < MaximumLinks ? Resolve(Path.Combine(folder, target), links + 1)
            : throw new IOException("Its symbolic links form a loop.");
    }
}

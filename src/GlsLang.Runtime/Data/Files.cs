using System.Runtime.InteropServices;
using GlsLang.Runtime.Diagnostics;

namespace GlsLang.Runtime.Data;

/// <summary>File access whose failures are diagnostics, and whose writes are all or nothing.</summary>
internal static class Files
{
    /// <summary>A path in a script, relative to the script's folder. A backslash separates folders on any system.</summary>
    public static string Resolve(string folder, string path)
    {
        string direct = Path.Combine(folder, path);
        return File.Exists(direct) ? direct : Path.Combine(folder, path.Replace('\\', '/'));
    }

    public static T Reading<T>(string file, string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure)
            when (failure
                    is IOException
                        or UnauthorizedAccessException
                        or InvalidDataException
                        or OutOfMemoryException
                        or System.Text.RegularExpressions.RegexMatchTimeoutException
                || (failure is ArgumentException && (file.Length == 0 || file.Contains('\0', StringComparison.Ordinal)))
            )
        {
            throw CannotRead(file, name, failure).ToException();
        }
    }

    /// <summary>Refuses, before any long work, an output that is an input or has no folder to go in.</summary>
    public static void RequireWritable(string path, IEnumerable<string> inputs)
    {
        var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        string? cause =
            path.Length == 0 ? "the path is empty"
            : Directory.Exists(path) ? "it is a folder"
            : !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))) ? "its folder does not exist"
            : Path.GetExtension(path).ToUpperInvariant() is ".GLS" or ".LOCK" ? "that is the name of a script or a lock file"
            : inputs.Any(input => Canonical(input).Equals(Canonical(path), comparison)) ? "the script reads that file"
            : null;
        if (cause is not null)
        {
            throw Diagnostic.Script(null, $"cannot write {path}: {cause}", "choose another path for --out").ToException();
        }
    }

    public static void CreateFolder(string path)
    {
        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Diagnostic
                .Data(null, $"cannot make the folder {path}: {(File.Exists(path) ? "it is a file" : failure.Message)}")
                .ToException();
        }
    }

    /// <summary>Writes beside the target and then renames, so that a failure leaves what was there before.</summary>
    public static void WriteWhole(string path, Action<Stream> write)
    {
        string? partial = null;
        void Discard(PosixSignalContext? _ = null)
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Discard),
            terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Discard);
        try
        {
            string target = Canonical(path);
            if (target.StartsWith("/dev/", StringComparison.Ordinal) || target.StartsWith("/proc/", StringComparison.Ordinal))
            {
                // A device must be written to, never replaced.
                using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
                write(device);
                return;
            }
            partial = Path.Combine(Path.GetDirectoryName(target)!, $".gls-{Guid.NewGuid():N}.partial");
            using (var stream = new FileStream(partial, FileMode.CreateNew, FileAccess.Write))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }
                write(stream);
                stream.Flush(flushToDisk: true);
            }
            File.Move(partial, target, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            string cause =
                failure is DirectoryNotFoundException ? "its folder does not exist"
                : Directory.Exists(path) ? "it is a folder"
                : failure is UnauthorizedAccessException ? "permission denied"
                : failure.Message;
            throw Diagnostic.Data(null, $"cannot write {path}: {cause}").ToException();
        }
        finally
        {
            Discard();
        }
    }

    /// <summary>The absolute path with every symbolic link followed, so that two names of one file compare equal.</summary>
    public static string Canonical(string path)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } parent)
        {
            return full;
        }
        var entry = new FileInfo(Path.Combine(Canonical(parent), Path.GetFileName(full)));
        return entry.LinkTarget is not null && entry.ResolveLinkTarget(returnFinalTarget: true) is { } target
            ? Canonical(target.FullName)
            : entry.FullName;
    }

    private static Diagnostic CannotRead(string file, string name, Exception failure)
    {
        if (Directory.Exists(file))
        {
            return Diagnostic.Data(null, $"cannot read {name}: it is a folder");
        }
        if (failure is not (FileNotFoundException or DirectoryNotFoundException or ArgumentException))
        {
            return Diagnostic.Data(
                null,
                $"cannot read {name}: {(failure is UnauthorizedAccessException ? "permission denied" : failure.Message)}"
            );
        }
        string folder = Path.GetDirectoryName(file) is { Length: > 0 } parent ? parent : ".";
        var neighbours = Directory.Exists(folder)
            ? Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Take(10_000).Order(StringComparer.Ordinal).ToList()
            : [];
        string? nearest = Wording.Nearest(Path.GetFileName(file), neighbours.Select(path => Path.GetFileName(path)));
        return Diagnostic.Data(
            null,
            $"cannot read {name}: there is no such file",
            nearest is not null ? $"did you mean {Wording.Quote(nearest)}?"
                : file == name ? null
                : $"paths are relative to the script, so this one is {file}"
        );
    }
}

using System.Text;
using Microsoft.Win32.SafeHandles;

namespace GlsLang.Runtime.Data.Text;

/// <summary>UTF-8 text that several threads can read in pieces. A plain file stays on disk; anything else is held in memory.</summary>
internal sealed class ByteSource : IDisposable
{
    private readonly SafeFileHandle? file;
    private readonly ReadOnlyMemory<byte> memory;

    public ByteSource(ReadOnlyMemory<byte> bytes) => (memory, Length) = (bytes, bytes.Length);

    private ByteSource(SafeFileHandle file, long length) => (this.file, Length) = (file, length);

    public long Length { get; }

    public static ByteSource Open(string path)
    {
        var handle = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        var stream = new FileStream(handle, FileAccess.Read, bufferSize: 0);
        if (stream.CanSeek && stream.Length > 0)
        {
            return new(handle, stream.Length);
        }
        using (stream)
        {
            return Drain(stream);
        }
    }

    public static ByteSource Drain(Stream stream)
    {
        var copy = new MemoryStream();
        stream.CopyTo(copy);
        return new(copy.GetBuffer().AsMemory(0, (int)copy.Length));
    }

    public void Read(long offset, Span<byte> target)
    {
        if (file is null)
        {
            memory.Span.Slice((int)offset, target.Length).CopyTo(target);
            return;
        }
        for (int read; !target.IsEmpty; offset += read, target = target[read..])
        {
            if ((read = RandomAccess.Read(file, target, offset)) == 0)
            {
                throw new IOException("it changed while it was being read");
            }
        }
    }

    public byte[] Read(long offset, long most)
    {
        long length = Math.Min(most, Length - offset);
        byte[] bytes = length < Array.MaxLength ? new byte[length] : throw new IOException("past 2 GB, a file must be plain UTF-8");
        Read(offset, bytes);
        return bytes;
    }

    /// <summary>The same text in UTF-8, given that it is now in another encoding.</summary>
    public ByteSource Transcode(Encoding encoding) => new(Encoding.Convert(encoding, Encoding.UTF8, Read(0, Length)));

    public void Dispose() => file?.Dispose();
}

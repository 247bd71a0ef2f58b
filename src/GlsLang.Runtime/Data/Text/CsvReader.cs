using System.Text;
using GlsLang.Runtime.Diagnostics;

namespace GlsLang.Runtime.Data.Text;

/// <summary>Reads a text table with a header line.</summary>
internal static class CsvReader
{
    public static Table Read(CsvSource options, string file, Func<string, bool> wanted)
    {
        using var raw = ByteSource.Open(file);
        using var source = options.Encoding is null ? raw : raw.Transcode(Encoding.GetEncoding(options.Encoding));
        byte[] head = [.. source.Read(0, 1 << 20), (byte)'\n'];
        int at = head.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? 3 : 0;
        for (int line = 0; line < options.Skip && at < head.Length - 1; line++)
        {
            at = Math.Min(head.Length - 1, Array.IndexOf(head, (byte)'\n', at) + 1);
        }
        var dialect = new Dialect((byte)(options.Separator ?? ','), (byte)(options.Cells.Decimal ?? '.'), new MissingWords(options.Cells.Missing));
        int first = at;
        string[] headers = [.. Cells.Row(head, ref at, dialect.Separator) ?? []];
        if (!options.HasHeader)
        {
            (headers, at) = ([.. headers.Select((_, index) => $"column{index + 1}")], first);
        }
        if (Array.TrueForAll(headers, string.IsNullOrEmpty))
        {
            throw Diagnostic.Data(null, $"{options.Path} has no header line").ToException();
        }
        var body = new CsvBody(source, options.Path, dialect, Math.Min(at, source.Length), source.Length, head.AsSpan(0, at).Count((byte)'\n') + 1);
        var columns = body.Read(Array.ConvertAll(headers, header => wanted(header) ? CellMode.Number : CellMode.Skip));
        var typing = new ColumnTyping(options.Path, options.Cells, dialect.Missing, body.Locate);
        return new(options.Path, headers, [.. columns.Select((column, index) => column is null ? null : typing.Type(headers[index], column))], body.RowCount, body.Locate);
    }
}

using GlsLang.Runtime.Data.Cells;

namespace GlsLang.Runtime.Data.Text;

/// <summary>One record of a sample, and where it starts and ends.</summary>
internal sealed record Record(string[] Cells, int Start, int End)
{
    public int Filled { get; } = Array.FindAll(Cells, cell => cell.Length > 0).Length;

    /// <summary>Cells up to the last that is not empty.</summary>
    public int Reach => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public bool IsComment =>
        Cells[0] is ['#', not ('N' or 'D' or 'V' or 'R'), ..] or ['/', '/', ..] or ['%', ' ', ..] || (Cells[0] == "#" && Filled == 1);

    /// <summary>A line of dashes or the like, drawn across the table.</summary>
    public bool IsRule =>
        Array.Exists(Cells, cell => cell.Length > 2) && Array.TrueForAll(Cells, cell => cell.AsSpan().Trim("-=:+_ ").IsEmpty);
}

/// <summary>The first records of a text, split at one separator.</summary>
internal sealed class Sample
{
    private const int MostRecords = 400;

    /// <param name="text">Whole lines.</param>
    /// <param name="start">Where to begin.</param>
    /// <param name="separator">Where to split.</param>
    public Sample(byte[] text, int start, byte separator)
    {
        Separator = separator;
        for (int at = start, bodyRecords = 0; at < text.Length && bodyRecords < MostRecords;)
        {
            // A comment's quotes are only punctuation, and one that is never closed spoils only its own line.
            int first = at,
                lineEnd = Array.IndexOf(text, (byte)'\n', at) + 1;
            var cells = CellScanner.Row(text.AsSpan(0, text[at] == '#' ? lineEnd : text.Length), ref at, separator);
            at = cells is null ? lineEnd : at;
            Records.Add(new(cells is null ? [CellScanner.Decode(text.AsSpan(first..lineEnd), false).Trim()] : [.. cells], first, at));
            bodyRecords += Records[^1].IsComment ? 0 : 1;
        }
        var lengths = Records.FindAll(record => record.Filled > 0 && !record.IsComment).ConvertAll(record => record.Cells.Length);
        foreach (int length in lengths.Distinct())
        {
            if (lengths.FindAll(other => other == length).Count is var count && length > 1 && count >= Agreeing)
            {
                (Width, Agreeing) = (length, count);
            }
        }
        Width = 3 * Agreeing > lengths.Count || Agreeing > 10 ? Width : 1;
    }

    public byte Separator { get; }

    public List<Record> Records { get; } = [];

    /// <summary>The usual number of cells; 1 if the separator seldom occurs.</summary>
    public int Width { get; } = 1;

    /// <summary>How many records have that many.</summary>
    public int Agreeing { get; }

    /// <summary>The last records of full width, which are surely data if any are.</summary>
    public List<Record> Body =>
        field ??= SecondHalf(Records.FindAll(record => record.Cells.Length >= Width && record.Filled > 0 && !record.IsComment));

    /// <summary>For each column, whether it mostly holds numbers or dates.</summary>
    public bool[] HoldsValues =>
        field ??= [
            .. Enumerable
                .Range(0, Width)
                .Select(column =>
                    Body.Take(20)
                        .Select(record => record.Cells[column])
                        .Where(cell => !MissingWords.IsUsual(cell))
                        .Sum(cell => IsValue(cell) ? 1 : -1) > 0
                ),
        ];

    public static bool IsValue(string cell) => NumberCell.Read(cell) is not null || DateCell.Read(cell) is not null;

    private static List<Record> SecondHalf(List<Record> records) => records[(records.Count / 2)..];
}

using GlsLang.Runtime.Diagnostics;

namespace GlsLang.Runtime.Data;

/// <summary>Where a table comes from, and how to read it.</summary>
/// <param name="Path">As the user wrote it: "-" for standard input, and empty for a table with no file.</param>
internal abstract record DataSource(string Path)
{
    /// <summary>The reader that the file's extension implies.</summary>
    public static DataSource For(string path) =>
        System.IO.Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".XLSX" or ".XLSM" or ".XLS" => new ExcelSource(path, new()),
            ".PARQUET" or ".PARQ" or ".PQ" => new ParquetSource(path, new()),
            _ => new CsvSource(path, new()),
        };

    /// <param name="file">The bytes.</param>
    /// <param name="wanted">Whether the script can refer to the column with this header.</param>
    public abstract Table Read(ByteSource file, Func<string, bool> wanted);

    /// <summary>Runs a library's parser, which may throw anything at a damaged file.</summary>
    protected static T Library<T>(string format, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is not DiagnosticException)
        {
            throw new InvalidDataException(
                $"it is not {format}, or is damaged or locked ({failure.Message.Split('\n')[0].TrimEnd('.')})",
                failure
            );
        }
    }
}

/// <summary>So many rows and no columns.</summary>
internal sealed record EmptyRows(int Count) : DataSource("")
{
    public override Table Read(ByteSource file, Func<string, bool> wanted) => new($"rows({Count})", [], [], Count, row => $"row {row + 1}");
}

/// <summary>What the user said about how cells are written. Whatever is null is worked out from the file.</summary>
/// <param name="Decimal">The decimal mark.</param>
/// <param name="Missing">More words and numbers that mean missing.</param>
/// <param name="Text">Columns to keep as written.</param>
/// <param name="Dates">"dmy" or "mdy".</param>
internal sealed record CellOptions(char? Decimal = null, string[]? Missing = null, string[]? Text = null, string? Dates = null)
{
    /// <summary>The function that takes these options, for messages that show one.</summary>
    public string Reader { get; init; } = "csv";

    // By the lists' contents, so that a file is read once however often its statement is checked.
    public bool Equals(CellOptions? other) =>
        other is not null
        && (Decimal, Dates, Reader) == (other.Decimal, other.Dates, other.Reader)
        && Missing.AsSpan().SequenceEqual(other.Missing)
        && Text.AsSpan().SequenceEqual(other.Text);

    public override int GetHashCode() => HashCode.Combine(Decimal, Dates, Reader);

    public bool IsText(string header) => Text?.Contains(header, StringComparer.OrdinalIgnoreCase) == true;
}

/// <summary>A text table.</summary>
internal sealed record CsvSource(string Path, CellOptions Cells, char? Separator = null, string? Encoding = null, int? Skip = null)
    : DataSource(Path)
{
    /// <summary>Without a header, the columns are named by their numbers.</summary>
    public bool HasHeader { get; init; } = true;

    /// <summary>Whether the text stands for a sheet, whose true numbers were written with a point.</summary>
    public bool HasNativeNumbers { get; init; }

    public string LineNoun => HasNativeNumbers ? "row" : "line";

    public override Table Read(ByteSource file, Func<string, bool> wanted) => Text.CsvReader.Read(this, file, wanted);
}

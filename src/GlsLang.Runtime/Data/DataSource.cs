namespace GlsLang.Runtime.Data;

/// <summary>Where a table comes from, and how to read it.</summary>
/// <param name="Path">As the user wrote it; empty for a table with no file.</param>
internal abstract record DataSource(string Path)
{
    /// <param name="file">The path, resolved.</param>
    /// <param name="wanted">Whether the script can refer to the column with this header.</param>
    public abstract Table Read(string file, Func<string, bool> wanted);
}

/// <summary>So many rows and no columns.</summary>
internal sealed record EmptyRows(int Count) : DataSource("")
{
    public override Table Read(string file, Func<string, bool> wanted) => new($"rows({Count})", [], [], Count, row => $"row {row + 1}");
}

/// <summary>What the user said about how cells are written. Whatever is null is worked out from the file.</summary>
internal sealed record CellOptions(char? Decimal = null, string[]? Missing = null, string[]? Text = null);

/// <summary>A text table.</summary>
internal sealed record CsvSource(string Path, CellOptions Cells, char? Separator = null, string? Encoding = null, int? Skip = null) : DataSource(Path)
{
    /// <summary>Without a header, the columns are named by their numbers.</summary>
    public bool HasHeader { get; init; } = true;

    public override Table Read(string file, Func<string, bool> wanted) => Text.CsvReader.Read(this, file, wanted);
}

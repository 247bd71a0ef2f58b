namespace GlsLang.Runtime.Data;

/// <summary>Reads each source once, and of it only the columns that the script could mean.</summary>
/// <param name="mentions">Every name in the script; a dot among them wants every column.</param>
internal sealed class TableCache(IEnumerable<string> mentions)
{
    private readonly HashSet<string> names = new(mentions, StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<DataSource, Table> tables = [];

    /// <summary>The files that were read.</summary>
    public List<string> Files { get; } = [];

    public Table Open(DataSource source, string folder, bool everyColumn = false)
    {
        if (!tables.TryGetValue(source, out var table))
        {
            string file = Data.Files.Resolve(folder, source.Path);
            tables[source] = table = Data.Files.Reading(file, source.Path, () => source.Read(file, header => everyColumn || names.Contains(header) || names.Contains(".")));
            if (source is not EmptyRows)
            {
                Files.Add(file);
            }
        }
        return table;
    }
}

using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Reports;

namespace GlsLang.Runtime.Rendering;

/// <summary>A format that a report can be written in.</summary>
internal sealed record OutputFormat(string Name, string[] Extensions, Action<Report, Stream> Write)
{
    private static readonly OutputFormat[] All =
    [
        new("text", [".txt", ".text", ".log", ".out", ""], TextRenderer.Write),
        new("json", [".json"], JsonRenderer.Write),
    ];

    /// <summary>The format named, or else the one that the output path's extension implies.</summary>
    public static OutputFormat Choose(string? name, string? path)
    {
        string extension = Path.GetExtension(path ?? "").ToLowerInvariant();
        var names = All.Select(format => format.Name);
        return name is not null
            ? Array.Find(All, format => format.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw Diagnostic.Script(null, $"no format is called {Wording.Quote(name)}", Wording.Suggest(name, names, "the formats are")).ToException()
            : Array.Find(All, format => format.Extensions.Contains(extension))
                ?? throw Diagnostic.Script(null, $"no format has the extension {Wording.Quote(extension)}", $"choose one with --format: {Wording.List(names, "or")}").ToException();
    }
}

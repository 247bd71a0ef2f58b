using System.Text;
using GlsLang.Runtime.Data;
using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Rendering.Figures;
using GlsLang.Runtime.Rendering.Formats;
using GlsLang.Runtime.Reports;
using GlsLang.Runtime.Reports.Figures;

namespace GlsLang.Runtime.Rendering;

/// <summary>Where a report goes and in what format: a stream, a file with its figures beside it, or a folder of tables.</summary>
internal sealed class ReportOutput
{
    private static readonly (string Name, string[] Extensions)[] Formats =
    [
        ("text", [".txt", ".text", ".log", ".out", ""]),
        ("json", [".json"]),
        ("csv", [".csv"]),
        ("markdown", [".md", ".markdown"]),
        ("latex", [".tex"]),
        ("html", [".html", ".htm"]),
    ];

    private readonly string? path;
    private readonly bool isFolder;
    private readonly HashSet<string> figureNames = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="format">Its name; null to go by the path's extension.</param>
    /// <param name="path">Null for the stream.</param>
    public ReportOutput(string? format, string? path)
    {
        this.path = path;
        isFolder =
            path is not null
            && (
                Directory.Exists(path)
                || Path.EndsInDirectorySeparator(path)
                || (format == "csv" && !Path.HasExtension(path) && !File.Exists(path))
            );
        string extension = isFolder ? ".csv" : Path.GetExtension(path ?? "").ToLowerInvariant();
        var names = Formats.Select(known => known.Name);
        Format = format is not null
            ? Array
                .Find(Formats, known =>
                    known.Name.Equals(format, StringComparison.OrdinalIgnoreCase) || known.Extensions.Contains($".{format}")
                )
                .Name
                ?? throw Diagnostic
                    .Script(null, $"no format is called {Wording.Quote(format)}", Wording.Suggest(format, names, "the formats are"))
                    .ToException()
            : Array.Find(Formats, known => known.Extensions.Contains(extension)).Name
                ?? throw Diagnostic
                    .Script(
                        null,
                        $"no format has the extension {Wording.Quote(extension)}",
                        $"choose one with --format: {Wording.List(names, "or")}"
                    )
                    .ToException();
        if (isFolder && Format != "csv")
        {
            throw Diagnostic
                .Script(null, $"cannot write {path}: it is a folder", "name a file in it; only csv fills a folder")
                .ToException();
        }
    }

    public string Format { get; }

    public string Extension => Array.Find(Formats, known => known.Name == Format).Extensions[0];

    /// <summary>Whether the format shows equations and a summary of the data.</summary>
    public bool IsDocument => Format is "html" or "markdown" or "latex";

    /// <summary>Files that must never be written over.</summary>
    public IReadOnlyList<string> Inputs { get; private set; } = [];

    /// <summary>The figures and tables written besides the report itself.</summary>
    public List<string> Written { get; } = [];

    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>Refuses, before any long work, a path that cannot take the report.</summary>
    public void Protect(IEnumerable<string> inputs)
    {
        Inputs = [.. inputs];
        if (path is not null && !isFolder)
        {
            Files.RequireWritable(path, Inputs);
        }
    }

    /// <summary>For a merge, which knows the study's files by their contents and not by their places.</summary>
    public void Protect(Provenance provenance)
    {
        if (path is not null && !isFolder && new FileInfo(path) is { Exists: true, Length: > 0 })
        {
            using var existing = Files.Reading(path, path, () => ByteSource.Open(path));
            string hash = existing.Sha256();
            Files.RequireWritable(path, provenance.Inputs.Concat(provenance.Scripts).Any(file => file.Sha256 == hash) ? [path] : []);
        }
    }

    public void Write(Report report, Stream standardOutput, RenderOptions options)
    {
        if (isFolder)
        {
            WriteFolder(report);
        }
        else if (path is null)
        {
            Render(report, standardOutput, options with { SaveFigure = (figure, owner) => Save(figure, owner, report) });
        }
        else
        {
            // A study's own figure goes beside a saved report, but is not left in the working folder unasked.
            var plain = new RenderOptions
            {
                EachCase = options.EachCase,
                AllFigures = report.IsStudy && !options.EachCase,
                SaveFigure = (figure, owner) => Save(figure, owner, report),
            };
            Files.WriteWhole(path, stream => Render(report, stream, plain));
        }
    }

    public void Render(Report report, Stream stream, RenderOptions options)
    {
        if (Format == "json")
        {
            JsonRenderer.Write(report, stream);
            return;
        }
        using var writer = Writer(stream);
        Action<Report> write = Format switch
        {
            "html" => new HtmlRenderer(writer, options).Write,
            "markdown" => new MarkdownRenderer(writer, options).Write,
            "latex" => new LatexRenderer(writer, options).Write,
            "csv" => whole => CsvRenderer.Write([.. CsvRenderer.Tables(whole)], writer, nameTables: true),
            _ => new TextRenderer(writer, options).Write,
        };
        write(report);
    }

    private static StreamWriter Writer(Stream stream) => new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };

    private void WriteFolder(Report report)
    {
        Files.CreateFolder(path!);
        var files = CsvRenderer.Tables(report).GroupBy(pair => Path.Combine(path!, $"{pair.Table.Name}.csv")).ToList();
        string[] stale = File.Exists(Path.Combine(path!, "provenance.csv"))
            ? [.. Directory.GetFiles(path!, "*.csv").Except(files.Select(file => file.Key)).Order(StringComparer.Ordinal)]
            : [];
        files.ForEach(file => Files.RequireWritable(file.Key, Inputs));
        foreach (var file in files)
        {
            Files.WriteWhole(file.Key, stream =>
            {
                using var writer = Writer(stream);
                CsvRenderer.Write([.. file], writer, nameTables: false);
            });
            Written.Add(file.Key);
        }
        if (stale.Length > 0)
        {
            Warnings.Add(
                Diagnostic.Warning(
                    null,
                    $"{path} also holds {Wording.List(stale.Select(file => Path.GetFileName(file)))}, which this run did not write"
                )
            );
        }
    }

    private string Save(Figure figure, string owner, Report report)
    {
        string script = report.Provenance.Scripts[0].Name,
            own = path ?? (script.EndsWith(".gls", StringComparison.OrdinalIgnoreCase) ? script : "gls");
        string stem = string.Join(
                '-',
                new[] { Path.GetFileNameWithoutExtension(own), owner, figure.Name }.Select(Escapes.FileName).Where(part => part.Length > 0)
            ),
            name = stem;
        for (int copy = 2; !figureNames.Add(name); copy++)
        {
            name = $"{stem}-{copy}";
        }
        name += Format == "latex" ? ".pdf" : ".svg";
        string file = Path.Combine(Path.GetDirectoryName(path) ?? "", name);
        Files.RequireWritable(file, Inputs);
        Files.WriteWhole(
            file,
            Format == "latex"
                ? stream => PdfFigure.Write(figure, stream)
                : stream => stream.Write(Encoding.UTF8.GetBytes(SvgFigure.Render(figure, inPage: false)))
        );
        Written.Add(file);
        return name;
    }
}

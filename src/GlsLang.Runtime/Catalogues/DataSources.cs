using System.Text;
using GlsLang.Runtime.Data;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Catalogues;

/// <summary>What may follow `data`.</summary>
internal static class DataSources
{
    private static readonly Param File = new("file", Kind.Text, Need.Constant);
    private static readonly Param Missing = Param.Option("missing", Kind.Text | Kind.Number | Kind.List);

    public static Entry[] Entries =>
    [
        Entry.Of(
            Kind.Source,
            "csv(\"file.csv\", separator = \";\", decimal = \",\", encoding = \"utf-8\", skip = 2, missing = [\"-999\"])",
            "A text table",
            [File, Param.Option("separator", Kind.Text), Param.Option("decimal", Kind.Text), Param.Option("encoding", Kind.Text), Param.Option("skip", Kind.Number), Missing],
            Csv),
        Entry.Of(Kind.Source, "rows(30)", "So many rows and no columns", [new("n", Kind.Number, Need.Constant)], arguments => new EmptyRows(arguments.Whole("n", 1, Limits.Rows)!.Value)),
    ];

    public static DataSource ForFile(string path) => new CsvSource(path, new());

    private static CsvSource Csv(Arguments arguments)
    {
        var source = new CsvSource(
            arguments.Text("file")!,
            new(arguments.Choice("decimal", ".", ",")?[0], arguments.Texts("missing")),
            Separator(arguments),
            EncodingName(arguments),
            arguments.Whole("skip", 0, 100_000));
        return source.Separator is not null && source.Separator == source.Cells.Decimal
            ? throw arguments.Error("decimal", "the separator and the decimal mark cannot be the same")
            : source;
    }

    private static char? Separator(Arguments arguments) => arguments.Text("separator") switch
    {
        null => null,
        "tab" or "\\t" => '\t',
        [var mark] when mark is '\t' or (>= ' ' and <= '~' and not ('"' or '.' or '-')) && !char.IsLetterOrDigit(mark) => mark,
        _ => throw arguments.Error("separator", "the separator must be one punctuation mark, a space or \"tab\""),
    };

    private static string? EncodingName(Arguments arguments)
    {
        if (arguments.Text("encoding") is not { } name)
        {
            return null;
        }
        try
        {
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            return Encoding.GetEncoding(name.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? "utf-8" : name).WebName;
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            throw arguments.Error("encoding", $"no encoding is called \"{name}\"", "try \"utf-8\", \"utf-16\", \"windows-1252\" or \"shift_jis\"");
        }
    }
}

using System.Text;
using GlsLang.Runtime.Data.Cells;
using GlsLang.Runtime.Diagnostics;

namespace GlsLang.Runtime.Data.Text;

/// <summary>Reads a text table as its user saved it. What the options leave open is worked out from the file, and stated.</summary>
internal sealed class CsvReader
{
    private const int LongestHead = 1 << 24;

    // A byte that UTF-8 never holds.
    private const char NoMark = '\xFF';

    private readonly CsvSource options;
    private readonly Func<string, bool> wanted;
    private readonly List<string> guesses = [];
    private ByteSource source;
    private byte[] head;

    private CsvReader(CsvSource options, ByteSource file, Func<string, bool> wanted, Encoding? encoding)
    {
        (this.options, this.wanted) = (options, wanted);
        source = TextDecoding.Normalize(file, encoding, guesses);
        head = ReadHead();
    }

    public static Table Read(CsvSource options, ByteSource file, Func<string, bool> wanted)
    {
        try
        {
            return new CsvReader(options, file, wanted, options.Encoding is null ? null : TextDecoding.Named(options.Encoding)).Read();
        }
        catch (DecoderFallbackException) when (options.Encoding is null)
        {
            // The first byte that is not UTF-8 lay past the sample.
            var table = new CsvReader(options, file, wanted, TextDecoding.Named("windows-1252")).Read();
            return table with { Guesses = ["encoding windows-1252", .. table.Guesses] };
        }
        catch (DecoderFallbackException)
        {
            throw new InvalidDataException($"it is not in the encoding {options.Encoding}");
        }
    }

    private static string Spell(byte separator) => separator == '\t' ? "tab" : $"\"{(char)separator}\"";

    private Table Read()
    {
        var sample = Split();
        int index =
            !options.HasHeader ? -1
            : options.Skip is null ? TableShape.FindHeader(sample, wanted)
            : sample.Records.FindIndex(record => record.Filled > 0);
        if (options.HasHeader ? index < 0 : sample.Body.Count == 0)
        {
            throw Diagnostic
                .Data(
                    null,
                    $"{options.Path} {(sample.Records.Exists(record => record.Filled > 0) ? "has no line of column names" : "is empty")}"
                )
                .ToException();
        }
        var headers = new Headers(options.Path, index < 0 ? new string[sample.Width] : Names(sample, sample.Records[index]));
        Skipped(sample.Records.Take(index).Count(record => record.Filled > 0), "above the header");
        if (index >= 0 && index + 1 < sample.Records.Count && TableShape.ContinuesHeader(sample, sample.Records[index + 1]))
        {
            Skipped(1, "under the header");
            index++;
        }
        int start = (int)Math.Min(source.Length, index < 0 ? sample.Records[0].Start : sample.Records[index].End);
        var (end, footnotes) = TableShape.FindEnd(source, start, sample);
        Skipped(footnotes.Count, $"below the table, from {Wording.Quote(footnotes.FirstOrDefault() ?? "")}");

        char? mark = options.Cells.Decimal
            ?? NumberCell.Evidence(sample.Records.Skip(index + 1).Where(record => !record.IsComment).SelectMany(record => record.Cells));
        var missing = new MissingWords(options.Cells.Missing);
        // The quick path takes no decimal mark that is also the separator, nor a semicolon file's point without evidence: 1.234 may be a thousand.
        bool doubtful = mark is null ? sample.Separator == ';' : mark == sample.Separator;
        var dialect = new Dialect(
            sample.Separator,
            (byte)(
                options.HasNativeNumbers ? '.'
                : doubtful ? NoMark
                : mark ?? '.'
            ),
            missing
        );
        var body = new CsvBody(source, options, dialect, start, Math.Max(start, end), head.AsSpan(0, start).Count((byte)'\n') + 1);
        var cells = body.Read([
            .. headers.Names.Select(name =>
                !wanted(name) ? CellMode.Skip
                : options.Cells.IsText(name) ? CellMode.Text
                : CellMode.Number
            ),
        ]);
        Skipped(body.SkippedLines, "among the rows, empty or comment");
        if (mark == ',' && options.Cells.Decimal is null && !options.HasNativeNumbers)
        {
            guesses.Add("decimal comma");
        }
        var typing = new ColumnTyping(options.Path, options.Cells, missing, body.Locate)
        {
            FileMark = mark,
            DoubtsPoint = sample.Separator == ';',
        };
        return headers.ToTable(typing.TypeAll(headers.Names, cells), body.RowCount, body.Locate) with
        {
            Guesses = guesses,
            Warnings = [.. footnotes.Select(footnote => TableShape.Doubt(options.Path, footnote)).OfType<Diagnostic>()],
        };
    }

    private string[] Names(Sample sample, Record header)
    {
        string[] names = TableShape.Names(header);
        if (TableShape.HasRowNames(sample, header))
        {
            guesses.Add("row names in the first column");
            return ["", .. names];
        }
        // A header may end in a separator that the rows lack.
        return names[..Math.Max(header.Reach, Math.Min(names.Length, sample.Width))];
    }

    private void Skipped(int lines, string where)
    {
        if (lines > 0)
        {
            guesses.Add($"skipped {Wording.Count(lines, options.LineNoun)} {where}");
        }
    }

    /// <summary>Whole lines from the start: enough for a long preamble or a very wide table.</summary>
    private byte[] ReadHead()
    {
        for (int size = TextDecoding.Sample; ; size *= 4)
        {
            byte[] bytes = source.Read(0, size);
            if (bytes.Length == source.Length)
            {
                return [.. bytes, (byte)'\n'];
            }
            int lines = bytes.AsSpan().Count((byte)'\n') - bytes.AsSpan().Count("\n#"u8);
            if (lines > 20 + (options.Skip ?? 0) || (size >= LongestHead && lines > 0))
            {
                return bytes[..(Array.LastIndexOf(bytes, (byte)'\n') + 1)];
            }
            if (size >= LongestHead)
            {
                throw new InvalidDataException("its first line is longer than 16 MB");
            }
        }
    }

    /// <summary>Where the table's text begins, and the separator that Excel's `sep=` line declares.</summary>
    private (int Start, char? Declared) Preamble()
    {
        int at = head.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? 3 : 0;
        var first = head.AsSpan(at..Array.IndexOf(head, (byte)'\n', at)).TrimEnd((byte)'\r').Trim((byte)'"');
        char? declared =
            first.Length == 5 && Ascii.EqualsIgnoreCase(first[..4], "sep="u8) && first[4] is < 128 and not (byte)'"'
                ? (char)first[4]
                : null;
        for (int line = 0; line < Math.Max(options.Skip ?? 0, declared is null ? 0 : 1) && at < head.Length; line++)
        {
            at = Array.IndexOf(head, (byte)'\n', at) + 1;
        }
        return (at, declared);
    }

    /// <summary>The split under which the most lines agree, the header among them. Rarer separators win a tie.</summary>
    private Sample Split()
    {
        var (start, declared) = Preamble();
        char? given = options.Separator ?? declared;
        if (given is not (null or ' '))
        {
            return new(head, start, (byte)given);
        }
        int Score(Sample sample) =>
            sample.Width == 1 ? 0
            : !options.HasHeader ? sample.Agreeing
            : TableShape.FindHeader(sample, wanted) is >= 0 and var index
            && TableShape.Names(sample.Records[index]) is var names
            && !names.All(name => name.Length == 0 || Sample.IsValue(name))
                ? sample.Agreeing + (names.Any(wanted) ? 1000 : 0)
            : 0;
        Sample? best = null;
        int most = 0;
        foreach (byte separator in given is null ? "\t;|,"u8 : [])
        {
            if (
                head.AsSpan(start).Contains(separator)
                && new Sample(head, start, separator) is var sample
                && Score(sample) is var score
                && score > most
            )
            {
                (best, most) = (sample, score);
            }
        }
        if (most < 1000 && head.AsSpan(start).Contains((byte)' ') && Aligned(start, most, Score) is { } aligned)
        {
            return aligned;
        }
        if (best is { Separator: not (byte)',' })
        {
            guesses.Add($"separator {Spell(best.Separator)}");
        }
        // A single column is split at a byte that text never holds, so its commas stay in its cells.
        return best ?? (new Sample(head, start, (byte)',') is { Width: > 2 } headless ? headless : new(head, start, 0x1F));
    }

    private Sample? Aligned(int start, int toBeat, Func<Sample, int> score)
    {
        int Score(bool wide) => score(new Sample(AlignedText.ToTabs(head[start..], wide), 0, (byte)'\t'));
        var (byAnyGap, byWideGaps) = (Score(false), Score(true));
        bool wideGaps = byWideGaps > byAnyGap;
        if (Math.Max(byAnyGap, byWideGaps) <= toBeat && options.Separator != ' ')
        {
            return null;
        }
        source = ByteSource.Of([.. head[..start], .. AlignedText.ToTabs(source.Read(start, source.Length), wideGaps)]);
        head = ReadHead();
        guesses.AddRange(options.Separator is null ? ["columns split at spaces"] : []);
        return new(head, start, (byte)'\t');
    }
}

using GlsLang.Parser;
using GlsLang.Runtime.Checking;
using GlsLang.Runtime.Data;
using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Execution;
using GlsLang.Runtime.Plans;
using GlsLang.Runtime.Reports;

namespace GlsLang.Runtime;

/// <summary>A script after parsing and checking: the way into the runtime.</summary>
internal sealed class CheckedScript
{
    private readonly List<Step> steps = [];

    private CheckedScript(List<Diagnostic> diagnostics) => Diagnostics = diagnostics;

    /// <summary>In the order of their places in the script.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>The data files that the script reads.</summary>
    public IReadOnlyList<Input> Inputs { get; private init; } = [];

    public bool HasErrors => Diagnostics.Any(diagnostic => diagnostic.Severity != Severity.Warning);

    public int ModelCount => steps.Count(step => step is ModelStep);

    public static CheckedScript Check(RunOptions options)
    {
        if (Array.Find(options.Sources, source => source.Text.Length > Limits.ScriptCharacters) is { } huge)
        {
            return new([ScriptErrors.TooLong(huge)]);
        }
        var scripts = Array.ConvertAll(options.Sources, ScriptParser.parse);
        var settings = options.Settings.SelectMany(setting => ScriptParser.mentionsIn(setting.Value));
        var tables = new TableCache(scripts.SelectMany(script => script.Mentions).Concat(settings), options.StandardInput);
        var (steps, diagnostics) = Checker.Check([.. scripts.SelectMany(script => script.Statements)], options, tables);
        foreach (var error in scripts.SelectMany(script => script.Errors))
        {
            diagnostics.Add(Diagnostic.Script(error.Span, error.Message, error.Help?.Value));
        }
        var result = new CheckedScript(diagnostics.Count < 2 ? diagnostics : InOrder(diagnostics, options.Sources)) { Inputs = tables.Inputs };
        result.steps.AddRange(steps);
        return result;
    }

    /// <summary>One result for each model. A model that fails does not stop the others.</summary>
    public Report Run() => HasErrors ? throw new InvalidOperationException("the script has errors") : new(Interpreter.Run(steps, Diagnostics));

    private static List<Diagnostic> InOrder(List<Diagnostic> diagnostics, Source[] sources) =>
        [.. diagnostics.OrderBy(diagnostic => Array.IndexOf(sources, diagnostic.Span?.Source)).ThenBy(diagnostic => diagnostic.Span?.Start)];
}

using GlsLang.Parser;
using GlsLang.Runtime.Catalogues;
using GlsLang.Runtime.Catalogues.Structures;
using GlsLang.Runtime.Plans;
using GlsLang.Runtime.Reports;
using GlsLang.Runtime.Reports.Items;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Checking;

/// <summary>Gathers a `model` and the statements that belong to it into a plan.</summary>
internal sealed class ModelChecker(string name, Statement start, FormulaPlan? formula)
{
    private static readonly string[] Likelihoods = ["reml", "ml"];

    private readonly Dictionary<string, Word> seen = [];
    private readonly List<Typed> items = [];
    private ModelPlan plan = new(name, start.Span, formula ?? new("", null, true, [], [], []));

    public string Name => name;

    /// <summary>Set once a later statement has changed the rows: the scope in which the model's remaining statements are read.</summary>
    public ExpressionChecker? Frozen { get; set; }

    /// <summary>Where in the script's steps the model goes, once it is frozen.</summary>
    public int Position { get; set; }

    public void Add(Statement statement, ExpressionChecker checker)
    {
        if (statement.Command is not Command.Report && !seen.TryAdd(statement.Keyword.Text, statement.Keyword))
        {
            checker.Report(ScriptErrors.RepeatedClause(statement.Keyword, name));
        }
        switch (statement.Command)
        {
            case Command.Weights weights:
                plan = plan with { Weights = checker.Expect(weights.weights, Kind.Numeric, "`weights`") with { Text = Printer.expression(weights.weights) } };
                break;
            case Command.Errors errors:
                AddErrors(statement.Span, errors.clause, checker);
                break;
            case Command.Report report:
                items.AddRange(report.items.Select(item => checker.Expect(item, Kind.ReportItem, "`report`")));
                break;
            default:
                checker.Report(ScriptErrors.NotAvailable(statement.Keyword));
                break;
        }
    }

    public ModelPlan Finish()
    {
        ReportItem[] asked = [.. items.Select(item => item.Constant).OfType<ReportItem>().Distinct()];
        return plan with { Items = asked.Length > 0 ? asked : [new FitItem(plan.DeclaresCovariance ? "wls" : "ols")] };
    }

    private void AddErrors(TextSpan span, ErrorsClause clause, ExpressionChecker checker)
    {
        var value = checker.Expect(clause.Structure, Kind.Structure, "`errors`");
        var estimate = clause.Estimate?.Value;
        var errors = new ErrorsPlan(
            span,
            value,
            Array.ConvertAll(clause.Over, time => checker.ExpectColumn(time, Kind.Number | Kind.Date, "`over`")),
            Array.ConvertAll(clause.Within, group => checker.ExpectColumn(group, Kind.Plain, "`within`", Need.Labels)),
            estimate is not null);
        plan = plan with { Errors = errors };
        if (value.Constant is Structure structure)
        {
            if (structure.NeedsValuesLike is { } given && estimate is null)
            {
                checker.Report(ScriptErrors.NeitherGivenNorEstimated(value, "errors", given));
            }
            if (!structure.HasParameters && estimate is not null)
            {
                checker.Report(ScriptErrors.NothingToEstimate(estimate.Keyword, value));
            }
            if (errors.Over.Length > 1)
            {
                checker.Report(ScriptErrors.TooManyAxes(errors.Over[1].Span, structure.Description));
            }
        }
        if (estimate?.Method?.Value is { } method && MethodName(method, checker) is { } chosen)
        {
            plan = plan with { Method = chosen };
        }
    }

    /// <summary>A method is written bare, or held as text by a `param`.</summary>
    private static string? MethodName(Expr expr, ExpressionChecker checker)
    {
        string? Known(string word) => Array.Find(Likelihoods, method => method.Equals(word, StringComparison.OrdinalIgnoreCase));
        string typed = expr.Node is Node.Name word && (Known(word.text) is not null || !checker.Scope.Has(word.text)) ? word.text
            : expr.Node is Node.Call call ? call.callee.Text
            : checker.Expect(expr, Kind.Text, "`estimate by`", Need.Constant).Constant is Column text ? text.Show(text[0])
            : "reml";
        if (Known(typed) is null)
        {
            checker.Report(ScriptErrors.UnknownMethod(expr.Span, typed, Likelihoods));
        }
        return Known(typed);
    }
}

using GlsLang.Core.LeastSquares;
using GlsLang.Parser;
using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Plans;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Catalogues.Functions;

/// <summary>Functions that shape a term of a formula.</summary>
internal static class TermFunctions
{
    private static readonly Param Position = new("x", Kind.Number | Kind.Date);

    public static Entry[] Entries =>
        [
            Entry.Function("I(x^2)", "Plain arithmetic inside a formula", [new("x", Kind.Plain)], arguments =>
                arguments["x"] with
                {
                    Span = arguments.Span,
                    Text = null!,
                    Labels = null,
                }
            ),
            Entry.Function("offset(x)", "A term whose coefficient is fixed at 1", [new("x", Kind.Numeric)], arguments =>
                throw arguments.Error(null, "`offset` must be a term of its own in a formula", "write `y ~ x + offset(z)`")
            ),
            Entry.Function(
                "factor(g, ref = \"b\")",
                "Each value is a level; `ref` picks the baseline",
                [new("x", Kind.Plain, Need.Labels), Param.Option("ref", Kind.Plain)],
                Factor
            ),
            Entry.Function(
                "poly(x, 2)",
                "Orthogonal polynomials up to a degree; `raw = true` gives x, x², …",
                [Position, new("degree", Kind.Number, Need.Constant), Param.Option("raw", Kind.Boolean)],
                Polynomial
            ),
            Entry.Function(
                "harmonics(t, period = 12, order = 2)",
                "sin and cos of 2πjt/period for j = 1 … order",
                [Position, new("period", Kind.Number, Need.Constant), Param.Option("order", Kind.Number)],
                Harmonics
            ),
        ];

    private static Typed Factor(Arguments arguments)
    {
        var x = arguments["x"];
        string? reference = arguments.Text("ref");
        return new(new(Kind.Text, true), arguments.Span, frame =>
        {
            var factor = Grouping.ToFactor(x.Rows(frame));
            string[] levels = factor.Levels!;
            return reference is null || frame.Training is not null ? factor
                : levels.Contains(reference) ? factor.WithLevels([reference, .. levels.Where(level => level != reference)])
                : throw Diagnostic
                    .Data(
                        arguments["ref"].Span,
                        $"`{x.Text}` has no level {Wording.Quote(reference)}",
                        Wording.Suggest(reference, levels, "its levels are")
                    )
                    .ToException();
        })
        { Text = x.Text == x.Span.Text && arguments.Syntax("x")[0].Value is { Node: not Node.Name } written ? Printer.expression(written) : x.Text };
    }

    private static Typed Polynomial(Arguments arguments)
    {
        var x = arguments["x"];
        int degree = arguments.Whole("degree", 1, Limits.PolynomialDegree)!.Value;
        bool raw = arguments.Flag("raw") ?? false;
        string[] labels = [.. Enumerable.Range(1, degree).Select(power => $"{power}")];
        return new(new(Kind.Basis, true), arguments.Span, frame =>
        {
            var values = x.Rows(frame);
            if (raw)
            {
                return new BasisColumns(
                    null,
                    labels,
                    [.. Enumerable.Range(1, degree).Select(power => values.Map(Kind.Number, value => Math.Pow(value, power)).Values)]
                );
            }
            var polynomials = OrthogonalPolynomials.Fit((frame.Training is { } fitted ? x.Rows(fitted) : values).Values, degree)
                ?? throw Diagnostic
                    .Data(
                        arguments.Span,
                        $"`{x.Text}` has too few distinct values for a polynomial of degree {degree}",
                        $"it needs {degree + 1}"
                    )
                    .ToException();
            return new BasisColumns(null, labels, polynomials.Evaluate(values.Values));
        });
    }

    private static Typed Harmonics(Arguments arguments)
    {
        var x = arguments["x"];
        double period = arguments.Between("period", 0, double.PositiveInfinity)!.Value;
        int order = arguments.Whole("order", 1, Limits.ModelColumns / 2) ?? 1;
        if (x.Type.Kind == Kind.Date && period is not (7 or (>= 365 and <= 366)))
        {
            arguments.Checker.Report(
                Diagnostic.Warning(
                    arguments.Span,
                    $"`{x.Text}` holds dates, so this cycle lasts {Wording.Number(period)} days",
                    $"say which unit is meant with `days({x.Text})`, `months({x.Text})` or `years({x.Text})`"
                )
            );
        }
        string[] labels = [.. Enumerable.Range(1, order).SelectMany(j => new[] { $"sin{j}", $"cos{j}" })];
        return new(new(Kind.Basis, true), arguments.Span, frame =>
        {
            var time = x.Rows(frame);
            // SinPi is exactly 0 at whole numbers, so the sine at half the period is seen to be aliased.
            return new BasisColumns(
                $"harmonics({x.Text}, {Wording.Number(period)})",
                labels,
                [
                    .. Enumerable
                        .Range(0, 2 * order)
                        .Select(column =>
                            time.Map(Kind.Number, t =>
                                2 * (column / 2 + 1) * (t % period) / period is var turns && column % 2 == 0
                                    ? double.SinPi(turns)
                                    : double.CosPi(turns)
                            ).Values
                        ),
                ]
            );
        });
    }
}

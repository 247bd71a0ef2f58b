using GlsLang.Core.Fitting;
using GlsLang.Core.Numerics;

namespace GlsLang.Core.Inference;

/// <summary>A new observation's expected value and the variance of its error; NaN where the new point is incomplete.</summary>
internal sealed record Forecast(double Mean, double Variance);

/// <summary>
/// The best linear unbiased forecast of new observations: x₀ᵀβ̂ + cᵀV⁻¹(y − Xβ̂), whose error has variance
/// σ²·[v₀ − cᵀV⁻¹c + dᵀ(XᵀV⁻¹X)⁻¹d], where c is the covariance with the data and d = x₀ − XᵀV⁻¹c.
/// </summary>
/// <param name="fit">The fit.</param>
/// <param name="lines">x₀ᵀβ for each new point; null where it cannot be had.</param>
/// <param name="groups">The group of the fit that each new point joins, or −1 for none.</param>
/// <param name="coordinates">Where the new points lie, on the layout's axes.</param>
/// <param name="logSd">Of each new point, known weights included, at given parameter values.</param>
internal sealed class Forecaster(Fit fit, Contrast?[] lines, int[] groups, double[][] coordinates, Func<double[][], double[]> logSd)
{
    private readonly ILookup<int, int> pointsByGroup = Enumerable
        .Range(0, lines.Length)
        .Where(point => lines[point] is not null)
        .ToLookup(point => groups[point]);

    /// <summary>From a fit of the same data, perhaps at other parameter values.</summary>
    public Forecast[] At(Fit other)
    {
        double[] moved = [.. other.Solution.Shift];
        Vectors.AddScaled(moved, -1, fit.Solution.Shift);
        var parts = Project(other.Values, [.. fit.Basis.Columns[..^1], fit.WeightedResiduals()]);
        return
        [
            .. Combine(parts, moved, other.Solution.BasisRoot, other.Scale)
                .Select((forecast, point) => forecast with { Mean = forecast.Mean + (lines[point]?.Estimate ?? 0) }),
        ];
    }

    /// <summary>The forecasts of the new errors when the last column is taken for the response and fitted at these values.</summary>
    public Forecast[] Refitted(double[][] values, double[][] columns)
    {
        var (scale, logUnit) = fit.Model.RowScale(values);
        var solution = fit.Basis.Solve(fit.Model.CorrelationWhitener(values)!.Summarize(columns, scale).Products);
        double variance = fit.Criterion.KnownSigma is null ? solution.ResidualSquares / fit.ResidualDf : fit.Criterion.Variance(0, logUnit);
        return Combine(Project(values, columns), solution.Shift, solution.BasisRoot, variance);
    }

    /// <summary>The true distribution of the new errors, given the errors in the last column.</summary>
    public Forecast[] Conditional(double[][] values, double[][] columns, double sigma) =>
        Array.ConvertAll(Project(values, columns), part =>
            part is null ? new Forecast(double.NaN, double.NaN) : new(part.Carried[^1], sigma * sigma * part.Unexplained)
        );

    private Forecast[] Combine(Projection?[] parts, double[] shift, Matrix root, double variance)
    {
        var (transposed, original) = (root.Transposed(), fit.Solution.BasisRoot.Transposed());
        return
        [
            .. parts.Select(
                (part, point) =>
                {
                    if (part is null)
                    {
                        return new Forecast(double.NaN, double.NaN);
                    }
                    // d on the basis's columns.
                    double[] rest = [.. lines[point]!.Loadings];
                    Cholesky.SolveLower(original, rest);
                    Vectors.AddScaled(rest, -1, part.Carried);
                    return new(
                        part.Carried[^1] + Vectors.Dot(rest, shift),
                        variance * (part.Unexplained + Math.Pow(Vectors.Norm(transposed.Times(rest)), 2))
                    );
                }
            ),
        ];
    }

    private Projection?[] Project(double[][] values, double[][] columns)
    {
        var (scale, logUnit) = fit.Model.RowScale(values);
        double[] sds = Vectors.Map(logSd(values), log => Math.Exp(log - logUnit));
        double own = fit.Model.Correlation?.Variance ?? 1;
        var parts = new Projection?[lines.Length];
        foreach (var points in pointsByGroup)
        {
            var group = points.Key < 0 ? null : new Kriging(fit.Model, values[0], points.Key, columns, scale);
            var units = group?.Project([.. points.Select(point => Array.ConvertAll(coordinates, axis => axis[point]))]);
            foreach (var (index, point) in points.Index())
            {
                var unit = units?[index] ?? new(new double[columns.Length], own);
                parts[point] = new(Vectors.Map(unit.Carried, value => value * sds[point]), unit.Unexplained * sds[point] * sds[point]);
            }
        }
        return parts;
    }
}

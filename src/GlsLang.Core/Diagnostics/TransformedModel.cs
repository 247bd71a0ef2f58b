using GlsLang.Core.Fitting;
using GlsLang.Core.Numerics;

namespace GlsLang.Core.Diagnostics;

/// <summary>
/// The regression z = U·β + e with independent errors of equal variance, and its case diagnostics. It is the original multiplied
/// by V's inverse Cholesky factor, under which a row depends only on earlier ones, or by the symmetric V^−½, which favours no order.
/// </summary>
internal sealed class TransformedModel
{
    /// <summary>The symmetric root costs an eigendecomposition of each group.</summary>
    public const int LargestSymmetricGroup = 1000;

    private readonly Fit fit;
    private readonly Action<double[]> whiten;

    // From the whitener's working unit to that of the σ reported.
    private readonly double unit;

    public TransformedModel(Fit fit, bool symmetric = false)
    {
        this.fit = fit;
        unit = Math.Exp(-fit.LogUnit) * Math.Sqrt(fit.Model.Correlation?.Variance ?? 1);
        whiten = symmetric && fit.Model.Correlation is not null ? SymmetricRoot() : column => fit.Whitener.Whiten(column);
        Residuals = Finish(fit.WeightedResiduals());
    }

    /// <summary>z − U·β̂, on the scale σ.</summary>
    public double[] Residuals { get; }

    /// <summary>Orthonormal columns that span U.</summary>
    public double[][] Orthonormal =>
        field ??= [
            .. Enumerable
                .Range(0, fit.Rank)
                .Select(j =>
                {
                    double[] column = fit.NormalizedColumn(j);
                    whiten(column);
                    return column;
                }),
        ];

    public double[] Leverages => field ??= ByRow(row => Orthonormal.Sum(column => column[row] * column[row]));

    /// <summary>e / (s·√(1 − h)).</summary>
    public double[] Standardized =>
        field ??= ByRow(row =>
            Leverages[row] < 1 - 1e-10 && !fit.IsPerfect
                ? Residuals[row] / (unit * Math.Sqrt(fit.Scale * (1 - Leverages[row])))
                : double.NaN
        );

    /// <summary>The same with s from the fit without that row.</summary>
    public double[] Studentized =>
        field ??= fit.Criterion.KnownSigma is not null
            ? Standardized
            : ByRow(row => Standardized[row] * Math.Sqrt((fit.ResidualDf - 1) / (fit.ResidualDf - Standardized[row] * Standardized[row])));

    public double[] CooksDistances => ByRow(row => Standardized[row] * Standardized[row] * Odds(row) / fit.Rank);

    public double[] Dffits => ByRow(row => Studentized[row] * Math.Sqrt(Odds(row)));

    /// <summary>Each residual over its own standard deviation, with the correlation left in.</summary>
    public double[] WeightedResiduals()
    {
        double[] residuals = fit.WeightedResiduals();
        double[]? scale = fit.Model.RowScale(fit.Values).Scale;
        var variances = fit.Model.Correlation as Correlations.KnownMatrix;
        var pairs = variances?.Pairs([], fit.Model.Layout!.Coordinates);
        return ByRow(
            row => residuals[row] * (scale?[row] ?? 1) * Math.Exp(-fit.LogUnit) / Math.Sqrt(pairs?.Invoke(row, row) ?? 1),
            everyRow: true
        );
    }

    /// <summary>Column j of [U z].</summary>
    public double[] Column(int column)
    {
        double[] values = fit.Design.Read(column);
        fit.Design.Weigh(0, values);
        return Finish(values);
    }

    private double Odds(int row) => Leverages[row] / (1 - Leverages[row]);

    // A row that the estimator dropped has no transformed value.
    private double[] ByRow(Func<int, double> value, bool everyRow = false)
    {
        double[] values = new double[Residuals.Length];
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = !everyRow && fit.KeptRows?[row] == false ? double.NaN : value(row);
        }
        return values;
    }

    private double[] Finish(double[] column)
    {
        whiten(column);
        for (int row = 0; row < column.Length; row++)
        {
            column[row] = fit.KeptRows?[row] == false ? double.NaN : column[row] * unit;
        }
        return column;
    }

    private Action<double[]> SymmetricRoot()
    {
        var (layout, correlation) = (fit.Model.Layout!, fit.Model.Correlation!);
        if (layout.LargestGroup > LargestSymmetricGroup || fit.KeptRows is not null)
        {
            throw new FitException(
                fit.KeptRows is null
                    ? $"the symmetric root takes groups of up to {LargestSymmetricGroup} rows, and one here has {layout.LargestGroup}"
                    : $"{fit.Method} has no symmetric root",
                "use the Cholesky root, which is the default"
            );
        }
        double[] scale = fit.Model.RowScale(fit.Values).Scale ?? Vectors.Map(layout.Times, _ => 1),
            precision = [.. scale];
        fit.Design.Weigh(0, precision);
        var pairs = correlation.Pairs(fit.Values[0], layout.Coordinates);
        var kinds = Covariance.Patterns.Find(layout.GroupStarts, [.. layout.Coordinates, precision])!;
        var roots = kinds.Examples.ConvertAll(group =>
        {
            int start = layout.GroupStarts[group],
                size = layout.GroupStarts[group + 1] - start;
            double Entry(int i, int j) =>
                (i == j && correlation is not Correlations.KnownMatrix ? correlation.Variance : pairs(i, j))
                / (precision[i] * precision[j]);
            return Spectrum.Of(Matrix.Of(size, size, (i, j) => Entry(start + i, start + j))).Apply(value => 1 / Math.Sqrt(value));
        });
        return column =>
        {
            // Columns arrive with the known weights applied, but the root is that of the whole covariance.
            if (fit.Design.RootWeights is { } weights)
            {
                Vectors.Divide(column, weights);
            }
            for (int group = 0; group < layout.GroupCount; group++)
            {
                var part = column.AsSpan(layout.GroupStarts[group]..layout.GroupStarts[group + 1]);
                roots[kinds.Codes[group]].Times(part).CopyTo(part);
            }
        };
    }
}

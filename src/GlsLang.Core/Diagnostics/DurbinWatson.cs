using System.Numerics;
using GlsLang.Core.Numerics;

namespace GlsLang.Core.Diagnostics;

/// <summary>d = eᵀAe / eᵀe, where eᵀAe sums the squared differences of neighbours within groups, with its two-sided p-value given the design.</summary>
internal static class DurbinWatson
{
    /// <summary>Up to this many rows the p-value is exact; past it, normal with the exact mean and variance.</summary>
    public const int LargestExact = 200;

    /// <param name="residuals">e.</param>
    /// <param name="design">Orthonormal columns Q.</param>
    /// <param name="steps">0 where a group starts.</param>
    public static ResidualTest Test(double[] residuals, double[][] design, int[] steps)
    {
        double d = Vectors.Dot(residuals, Differenced(residuals, steps)) / Vectors.Dot(residuals, residuals);
        return new(
            d,
            double.NaN,
            residuals.Length - design.Length < 2 ? double.NaN
                : residuals.Length <= LargestExact ? Exact(d, design, steps)
                : Approximate(d, design, steps)
        );
    }

    /// <summary>A·x.</summary>
    private static double[] Differenced(ReadOnlySpan<double> x, int[] steps)
    {
        double[] result = new double[x.Length];
        for (int row = 1; row < x.Length; row++)
        {
            double change = steps[row] == 0 ? 0 : x[row] - x[row - 1];
            (result[row], result[row - 1]) = (change, result[row - 1] - change);
        }
        return result;
    }

    private static double Exact(double d, double[][] design, int[] steps)
    {
        int n = steps.Length;
        var residualMaker = Matrix.Of(n, n, (i, j) => (i == j ? 1 : 0) - design.Sum(column => column[i] * column[j]));
        var differenced = new Matrix(n, n);
        for (int row = 0; row < n; row++)
        {
            Differenced(residualMaker.Row(row), steps).CopyTo(differenced.Row(row));
        }
        double[] weights = Vectors.Map(Spectrum.Of(differenced * residualMaker).Values.AsSpan(design.Length), value => value - d);
        return Math.Min(1, 2 * Math.Min(Positive(weights), Positive(Vectors.Map(weights, weight => -weight))));
    }

    /// <summary>P(Σ wⱼ·χ²₁ &gt; 0), by inverting the moment generating function along a line through its saddle point, which keeps a tiny tail's digits.</summary>
    private static double Positive(double[] weights)
    {
        if (weights.Max() <= 1e-12)
        {
            return 0;
        }
        double low = 0,
            high = 0.5 / weights.Max(),
            saddle = 0;
        for (int halving = 0; halving < 40; halving++)
        {
            saddle = (low + high) / 2;
            (low, high) = weights.Sum(weight => weight / (1 - 2 * saddle * weight)) < 1 / saddle ? (saddle, high) : (low, saddle);
        }
        const double Step = 0.02;
        double width = 1 / Math.Sqrt(weights.Sum(weight => 2 * Math.Pow(weight / (1 - 2 * saddle * weight), 2)) + 1 / (saddle * saddle)),
            integral = 0;
        for (double u = Step / 2; u < 30; u += Step)
        {
            var s = new Complex(saddle, width * Math.Sinh(u));
            var term =
                Complex.Exp(weights.Aggregate(Complex.Zero, (sum, weight) => sum - Complex.Log(1 - 2 * s * weight) / 2)) / s * Math.Cosh(u);
            integral += term.Real;
            if (term.Magnitude < 1e-14 * Math.Abs(integral))
            {
                break;
            }
        }
        return Math.Max(0, integral * Step * width / Math.PI);
    }

    private static double Approximate(double d, double[][] design, int[] steps)
    {
        double trace = 0,
            squareTrace = 0,
            df = steps.Length - design.Length;
        for (int row = 0; row < steps.Length; row++)
        {
            int neighbours = (steps[row] > 0 ? 1 : 0) + (row + 1 < steps.Length && steps[row + 1] > 0 ? 1 : 0);
            (trace, squareTrace) = (trace + neighbours, squareTrace + neighbours * neighbours + neighbours);
        }
        foreach (double[] column in design)
        {
            double[] differenced = Differenced(column, steps);
            trace -= Vectors.Dot(column, differenced);
            squareTrace += design.Sum(other => Math.Pow(Vectors.Dot(other, differenced), 2)) - 2 * Vectors.Dot(differenced, differenced);
        }
        double variance = 2 * (squareTrace - trace * trace / df) / (df * (df + 2));
        return Distributions.TwoSidedT((d - trace / df) / Math.Sqrt(variance), double.PositiveInfinity);
    }
}

using GlsLang.Core.Covariance;
using GlsLang.Core.Numerics;

namespace GlsLang.Core.Correlations;

/// <summary>
/// One correlation for each pair of visits 0 … m − 1, in the order (1,2), (1,3), …, (2,3), …. The free coordinates are Fisher's z
/// of each pair's partial correlation given the visits before both; any values of these make a Cholesky factor with rows of unit length.
/// </summary>
internal sealed class UnstructuredCorrelation(int visits) : Correlation
{
    public static FitWarning Singular { get; } =
        new(
            "the correlation matrix is on the boundary (singular), and the standard errors are not to be trusted",
            "there are too few groups for so many parameters; try `ar(1)` or `exchangeable`"
        );

    public override IReadOnlyList<Parameter> Parameters { get; } =
    [
        .. Enumerable
            .Range(1, visits)
            .SelectMany(i => Enumerable.Range(i + 1, visits - i).Select(j => new Parameter($"cor[{i},{j}]", -1, 1))),
    ];

    public override string SingularHelp => "no set of visits can have these correlations together";

    public override double[] ToValues(ReadOnlySpan<double> free)
    {
        var factor = new Matrix(visits, visits);
        double[] values = new double[free.Length];
        for (int later = 0; later < visits; later++)
        {
            double left = 1;
            for (int earlier = 0; earlier < later; earlier++)
            {
                double partial = Math.Tanh(free[Index(earlier, later)]);
                factor[later, earlier] = partial * left;
                left *= Math.Sqrt((1 - partial) * (1 + partial));
                values[Index(earlier, later)] = Vectors.Dot(factor.Row(earlier)[..(earlier + 1)], factor.Row(later));
            }
            factor[later, later] = left;
        }
        return values;
    }

    /// <summary>Values that are not positive definite are first shrunk towards zero until they are.</summary>
    public override double[] ToFree(double[] values)
    {
        values = Vectors.Map(values, value => double.IsFinite(value) ? value : 0);
        Matrix factor;
        double shrink = 1;
        do
        {
            factor = Matrix.Of(visits, visits, (i, j) => i == j ? 1 : shrink * values[Index(i, j)]);
            shrink *= 0.9;
        } while (!Cholesky.TryFactor(factor.Values, visits));
        double[] free = new double[values.Length];
        for (int later = 0; later < visits; later++)
        {
            for (int earlier = 0; earlier < later; earlier++)
            {
                free[Index(earlier, later)] = Math.Atanh(factor[later, earlier] / Vectors.Norm(factor.Row(later)[earlier..(later + 1)]));
            }
        }
        return free;
    }

    public override Func<int, int, double> Pairs(double[] values, double[][] coordinates) =>
        (i, j) => coordinates[0][i] == coordinates[0][j] ? 1 : values[Index((int)coordinates[0][i], (int)coordinates[0][j])];

    public override List<double[]> Starts(double[] residuals, RowLayout layout)
    {
        double[] products = new double[Parameters.Count],
            earlierSquares = new double[products.Length],
            laterSquares = new double[products.Length];
        double[] times = layout.Times;
        for (int group = 0; group < layout.GroupCount; group++)
        {
            for (int later = layout.GroupStarts[group]; later < layout.GroupStarts[group + 1]; later++)
            {
                for (int earlier = layout.GroupStarts[group]; earlier < later; earlier++)
                {
                    int pair = Index((int)times[earlier], (int)times[later]);
                    products[pair] += residuals[earlier] * residuals[later];
                    earlierSquares[pair] += residuals[earlier] * residuals[earlier];
                    laterSquares[pair] += residuals[later] * residuals[later];
                }
            }
        }
        // Pairwise correlations can be far from positive definite under dropout, so the start is pulled in a little.
        double keep = layout.GroupCount / (layout.GroupCount + 0.5 * visits);
        for (int pair = 0; pair < products.Length; pair++)
        {
            products[pair] = products[pair] == 0 ? 0 : keep * products[pair] / Math.Sqrt(earlierSquares[pair] * laterSquares[pair]);
        }
        return [Vectors.Map(ToFree(products), z => Math.Clamp(z, -2, 2))];
    }

    public override FitWarning AtBoundary(int index, bool upper) => Singular;

    private int Index(int a, int b) => Math.Min(a, b) * (2 * visits - Math.Min(a, b) - 1) / 2 + Math.Abs(a - b) - 1;
}

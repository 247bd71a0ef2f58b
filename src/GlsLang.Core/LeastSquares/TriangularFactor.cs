using GlsLang.Core.Numerics;

namespace GlsLang.Core.LeastSquares;

/// <summary>
/// The R of [X y] = Q·R, from extended-precision cross-products. Predictors are taken left to right,
/// and one that the earlier ones explain is left out, as R's lm does.
/// </summary>
internal sealed class TriangularFactor
{
    // What is left of a column is rounding error if it is this small beside the terms that cancelled to leave it.
    private const double RoundingLevel = 1e-13;

    // A column that was saved with ten or twelve digits is aliased only to that level, measured about its mean.
    private const double SavedDigitsLevel = 1e-10;

    private const double CollinearLevel = 1e-7;

    private readonly CrossProducts products;
    private readonly List<int> kept = [];

    // Column j of R, and of R⁻¹, from the top down to the diagonal.
    private readonly List<DoubleDouble[]> columns = [];
    private readonly List<DoubleDouble[]> inverseColumns = [];

    /// <param name="products">Of [X y].</param>
    /// <param name="hasIntercept">Whether the first column is the constant.</param>
    public TriangularFactor(CrossProducts products, bool hasIntercept)
    {
        this.products = products;
        int response = products.Width - 1;
        for (int j = 0; j < response; j++)
        {
            var (projections, coefficients, left) = Regress(j);
            double scale = Cancelled(j, coefficients);
            var squares = hasIntercept && kept.Count > 0 ? products[j, j] - projections[0] * projections[0] : products[j, j];
            double norm = Math.Sqrt(Math.Max(left.High, 0)),
                spread = Math.Sqrt(Math.Max(squares.High, 0));
            if (norm <= RoundingLevel * scale || norm <= SavedDigitsLevel * spread)
            {
                continue;
            }
            if (norm <= CollinearLevel * spread)
            {
                NearlyAliased.Add(j);
            }
            Condition = Math.Max(Condition, scale / norm);
            Append(j, projections, coefficients, left.Sqrt());
        }
        (var effects, Coefficients, var residual) = Regress(response);
        Effects = Round(effects);
        ResidualSquares = Math.Max(residual.High, 0);
        ResponseScale = Cancelled(response, Coefficients);
    }

    public IReadOnlyList<int> Kept => kept;

    /// <summary>Predictors that were kept although the earlier ones explain them to seven digits.</summary>
    public List<int> NearlyAliased { get; } = [];

    /// <summary>An estimate of the condition number of X with columns of unit length.</summary>
    public double Condition { get; } = 1;

    public DoubleDouble[] Coefficients { get; }

    /// <summary>Qᵀy: the squares are the sequential sums of squares.</summary>
    public double[] Effects { get; }

    public double ResidualSquares { get; }

    /// <summary>‖y‖ + Σ|βⱼ|·‖xⱼ‖: rounding the data disturbs the residuals by 10⁻¹⁶ of this.</summary>
    public double ResponseScale { get; }

    /// <summary>log|XᵀX|.</summary>
    public double LogDeterminant
    {
        get
        {
            double sum = 0;
            foreach (var column in columns)
            {
                sum += 2 * Math.Log(column[^1].High);
            }
            return sum;
        }
    }

    public static double[] Round(DoubleDouble[] values)
    {
        double[] rounded = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            rounded[i] = values[i].High;
        }
        return rounded;
    }

    public Matrix Upper() => Expand(columns);

    public Matrix Inverse() => Expand(inverseColumns);

    private static Matrix Expand(List<DoubleDouble[]> triangle) =>
        Matrix.Of(triangle.Count, triangle.Count, (i, j) => i <= j ? triangle[j][i].High : 0);

    private (DoubleDouble[] Projections, DoubleDouble[] Coefficients, DoubleDouble Left) Regress(int column)
    {
        var projections = new DoubleDouble[kept.Count];
        var coefficients = new DoubleDouble[kept.Count];
        var left = products[column, column];
        for (int i = 0; i < projections.Length; i++)
        {
            DoubleDouble[] above = columns[i],
                inverse = inverseColumns[i];
            var sum = products[column, kept[i]];
            for (int m = 0; m < i; m++)
            {
                sum -= above[m] * projections[m];
            }
            var projection = projections[i] = sum / above[i];
            left -= projection * projection;
            for (int m = 0; m <= i; m++)
            {
                coefficients[m] += inverse[m] * projection;
            }
        }
        return (projections, coefficients, left);
    }

    private double Cancelled(int column, DoubleDouble[] coefficients)
    {
        double scale = Math.Sqrt(products[column, column].High);
        for (int i = 0; i < coefficients.Length; i++)
        {
            scale += Math.Abs(coefficients[i].High) * Math.Sqrt(products[kept[i], kept[i]].High);
        }
        return scale;
    }

    private void Append(int column, DoubleDouble[] projections, DoubleDouble[] coefficients, DoubleDouble diagonal)
    {
        var inverse = new DoubleDouble[projections.Length + 1];
        inverse[^1] = 1 / diagonal;
        for (int i = 0; i < coefficients.Length; i++)
        {
            inverse[i] = 0 - coefficients[i] * inverse[^1];
        }
        kept.Add(column);
        columns.Add([.. projections, diagonal]);
        inverseColumns.Add(inverse);
    }
}

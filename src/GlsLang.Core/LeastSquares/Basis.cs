using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlsLang.Core.Numerics;

namespace GlsLang.Core.LeastSquares;

/// <summary>
/// A regression restated on well-conditioned columns Z = √W·[X·T, y − X·b], where b is the weighted least-squares
/// estimate and T makes the predictors orthonormal. Whitening Z instead of [X y] loses nothing to collinearity or to a large mean.
/// </summary>
internal sealed class Basis
{
    private const double LargestSquares = 1e200;

    // Below this condition number, rounding √w·x costs β no more than the last three digits.
    private const double BenignCondition = 1e3;

    private readonly TriangularFactor factor;
    private readonly double[] start;
    private double[][]? columns;
    private Solution? solution;

    public Basis(Design design)
    {
        Design = design;
        var products = CrossProducts.Of(design.RowCount, design.Predictors.Length + 1, block =>
        {
            for (int j = 0; j < block.Width; j++)
            {
                design.Read(j, block.Start, block.Column(j));
                design.Weigh(block.Start, block.Column(j));
            }
        });
        RequireRepresentable(products);
        factor = new TriangularFactor(products, design.HasIntercept);
        Transform = factor.Inverse();
        start = TriangularFactor.Round(factor.Coefficients);
    }

    public Design Design { get; }

    /// <summary>The predictors that are not aliased, by their index in the design.</summary>
    public IReadOnlyList<int> Kept => factor.Kept;

    public IReadOnlyList<int> NearlyAliased => factor.NearlyAliased;

    public int Rank => Kept.Count;

    /// <summary>T, upper triangular.</summary>
    public Matrix Transform { get; }

    /// <summary>The k + 1 columns of Z, made on first use.</summary>
    public double[][] Columns => columns ??= Materialize();

    /// <summary>The solution for independent errors with the design's weights.</summary>
    public Solution Solution =>
        solution ??= NeedsSecondPass
            ? Solve(CrossProducts.Of(Design.RowCount, Rank + 1, Fill))
            : new(start, Transform, factor.Effects, factor.ResidualSquares, factor.LogDeterminant, new double[Rank], Matrix.Identity(Rank));

    /// <summary>Whether the residuals are no larger than the rounding of the data.</summary>
    public bool FitsPerfectly => Math.Sqrt(Solution.ResidualSquares) <= 2e-16 * factor.ResponseScale;

    /// <summary>Whether the residuals are no more than writing the data to fifteen digits would leave.</summary>
    public bool FitsNearlyPerfectly => Math.Sqrt(Solution.ResidualSquares) <= 2e-14 * factor.ResponseScale;

    private bool NeedsSecondPass =>
        Design.RootWeights is null
            ? Math.Sqrt(factor.ResidualSquares) < 1e-7 * factor.ResponseScale || factor.Condition > 1e10
            : Math.Sqrt(factor.ResidualSquares) < factor.ResponseScale / BenignCondition || factor.Condition > BenignCondition;

    /// <summary>The solution, given the cross-products of the whitened Z.</summary>
    public Solution Solve(CrossProducts whitened)
    {
        var second = new TriangularFactor(whitened, hasIntercept: false);
        if (second.Kept.Count < Rank)
        {
            throw new FitException("the covariance is so nearly singular that the coefficients cannot be told apart");
        }
        double[] shift = TriangularFactor.Round(second.Coefficients),
            coefficients = Transform.Times(shift);
        double[] effects = second.Upper().Times(StartOnBasis());
        Vectors.AddScaled(coefficients, 1, start);
        Vectors.AddScaled(effects, 1, second.Effects);
        var root = second.Inverse();
        return new(
            coefficients,
            Transform * root,
            effects,
            second.ResidualSquares,
            factor.LogDeterminant + second.LogDeterminant,
            shift,
            root
        );
    }

    /// <summary>√W·(y − X·β̂).</summary>
    public double[] WeightedResiduals(Solution fit)
    {
        double[] residuals = [.. Columns[Rank]];
        for (int j = 0; j < Rank; j++)
        {
            Vectors.AddScaled(residuals, -fit.Shift[j], Columns[j]);
        }
        return residuals;
    }

    // Compensated sums: the terms of X·T are κ times larger than their total.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate<T>(Span<double> sums, Span<double> losses, double factor, ReadOnlySpan<double> column)
        where T : unmanaged, ILanes<T>
    {
        var sum = MemoryMarshal.Cast<double, T>(sums);
        var lost = MemoryMarshal.Cast<double, T>(losses)[..sum.Length];
        var x = MemoryMarshal.Cast<double, T>(column)[..sum.Length];
        var scale = T.All(factor);
        for (int i = 0; i < sum.Length; i++)
        {
            T next = sum[i] + scale * x[i],
                added = next - sum[i];
            lost[i] += (sum[i] - (next - added)) + T.Fma(scale, x[i], default(T) - added);
            sum[i] = next;
        }
    }

    /// <summary>T⁻¹·b.</summary>
    private double[] StartOnBasis()
    {
        var solved = new DoubleDouble[Rank];
        for (int i = Rank - 1; i >= 0; i--)
        {
            DoubleDouble rest = start[i];
            for (int j = i + 1; j < Rank; j++)
            {
                rest -= solved[j] * Transform[i, j];
            }
            solved[i] = rest / Transform[i, i];
        }
        return TriangularFactor.Round(solved);
    }

    private void Fill(RowBlock block)
    {
        for (int j = 0; j <= Rank; j++)
        {
            Design.Read(j < Rank ? Kept[j] : Design.Predictors.Length, block.Start, block.Column(j));
        }
        Span<double> sums = stackalloc double[Lanes.Pad(block.Count)],
            losses = stackalloc double[sums.Length];
        // Right to left, since column j needs only the raw columns up to j.
        for (int j = Rank; j >= 0; j--)
        {
            sums.Clear();
            losses.Clear();
            for (int i = 0; i <= j; i++)
            {
                double weight =
                    j < Rank ? Transform[i, j]
                    : i < Rank ? -start[i]
                    : 1;
                if (Lanes.Wide)
                {
                    Accumulate<WideLanes>(sums, losses, weight, block.Padded(i));
                }
                else
                {
                    Accumulate<PortableLanes>(sums, losses, weight, block.Padded(i));
                }
            }
            Vectors.AddScaled(sums, 1, losses);
            sums.CopyTo(block.Padded(j));
            Design.Weigh(block.Start, block.Column(j));
        }
    }

    private double[][] Materialize()
    {
        int rows = Design.RowCount,
            parts = Math.Max(1, rows / (32 * RowBlock.Capacity));
        double[][] result = new double[Rank + 1][];
        for (int j = 0; j <= Rank; j++)
        {
            result[j] = GC.AllocateUninitializedArray<double>(rows);
        }
        Work.For(parts, 4.0 * rows * result.Length * result.Length, part =>
        {
            var (first, end) = Work.Part(rows, parts, part);
            using var block = new RowBlock(result.Length);
            for (int row = first; row < end; row += RowBlock.Capacity)
            {
                block.MoveTo(row, end);
                Fill(block);
                for (int j = 0; j <= Rank; j++)
                {
                    block.Column(j).CopyTo(result[j].AsSpan(row));
                }
            }
        });
        return result;
    }

    private void RequireRepresentable(CrossProducts products)
    {
        for (int j = 0; j < products.Width; j++)
        {
            double squares = products[j, j].High;
            bool tiny = squares < 1 / LargestSquares && Vectors.MaxAbs(Design.Read(j)) > 0;
            if (tiny || !(squares < LargestSquares))
            {
                string name = j < Design.Names.Length ? $"`{Design.Names[j]}`" : "the response";
                throw new FitException(
                    $"the {(Design.RootWeights is null ? "" : "weighted ")}values of {name} are too {(tiny ? "small" : "large")} to compute with",
                    "change the units so that the values lie between 1e-100 and 1e100"
                );
            }
        }
    }
}

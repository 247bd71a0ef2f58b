using GlsLang.Core.Numerics;

namespace GlsLang.Core.Covariance;

/// <summary>V = S·C·S: the covariance C with each row's standard deviation divided by <paramref name="scale"/>.</summary>
internal sealed class ScaledWhitener(double[] scale, Whitener inner) : Whitener
{
    public static Whitener Of(double[]? scale, Whitener inner) => scale is null ? inner : new ScaledWhitener(scale, inner);

    public override void Whiten(Span<double> column)
    {
        Vectors.Multiply(column, scale);
        inner.Whiten(column);
    }

    public override void WhitenTransposed(Span<double> column)
    {
        inner.WhitenTransposed(column);
        Vectors.Multiply(column, scale);
    }

    public override void Color(Span<double> column)
    {
        inner.Color(column);
        Vectors.Divide(column, scale);
    }

    public override void ColorTransposed(Span<double> column)
    {
        Vectors.Divide(column, scale);
        inner.ColorTransposed(column);
    }

    public override (CrossProducts, double) Summarize(double[][] columns, double[]? rowScale = null)
    {
        double[] both = scale;
        if (rowScale is not null)
        {
            both = [.. scale];
            Vectors.Multiply(both, rowScale);
        }
        var (products, logDeterminant) = inner.Summarize(columns, both);
        return (products, logDeterminant - 2 * Vectors.SumOfLogs(scale));
    }
}

using GlsLang.Core.Numerics;

namespace GlsLang.Core.Covariance;

/// <summary>
/// A covariance V = L·Lᵀ with fixed parameters, L lower triangular, known only by what it does to a column.
/// Fitting and inference are written once against this. Every method is safe to call from several threads.
/// </summary>
internal abstract class Whitener
{
    /// <summary>V = I.</summary>
    public static Whitener Identity { get; } = new IdentityWhitener();

    /// <summary>x ← L⁻¹·x.</summary>
    public abstract void Whiten(Span<double> column);

    /// <summary>x ← L⁻ᵀ·x.</summary>
    public abstract void WhitenTransposed(Span<double> column);

    /// <summary>x ← L·x.</summary>
    public abstract void Color(Span<double> column);

    /// <summary>x ← Lᵀ·x.</summary>
    public abstract void ColorTransposed(Span<double> column);

    /// <summary>ZᵀV⁻¹Z and log|V|: all that a likelihood needs. Rows of Z are first multiplied by their scale, if any.</summary>
    public abstract (CrossProducts Products, double LogDeterminant) Summarize(double[][] columns, double[]? rowScale = null);

    /// <summary>Says that it will not be used again, so that the next one may have its memory.</summary>
    public virtual void Release() { }

    /// <summary>x ← V·x.</summary>
    public void Multiply(Span<double> column)
    {
        ColorTransposed(column);
        Color(column);
    }

    private sealed class IdentityWhitener : Whitener
    {
        public override void Whiten(Span<double> column) { }

        public override void WhitenTransposed(Span<double> column) { }

        public override void Color(Span<double> column) { }

        public override void ColorTransposed(Span<double> column) { }

        public override (CrossProducts, double) Summarize(double[][] columns, double[]? rowScale = null) =>
            (CrossProducts.Of(columns, rowScale), 0);
    }
}

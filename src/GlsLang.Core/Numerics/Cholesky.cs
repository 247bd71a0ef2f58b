namespace GlsLang.Core.Numerics;

/// <summary>A = L·Lᵀ for a small symmetric matrix, of which only the lower triangle is read.</summary>
internal static class Cholesky
{
    /// <summary>Overwrites the lower triangle with L. False if the matrix is not positive definite.</summary>
    public static bool TryFactor(Span<double> matrix, int size)
    {
        for (int i = 0; i < size; i++)
        {
            var row = matrix.Slice(i * size, i + 1);
            for (int j = 0; j < i; j++)
            {
                var earlier = matrix.Slice(j * size, j + 1);
                row[j] = (row[j] - Vectors.Dot(row[..j], earlier[..j])) / earlier[j];
            }
            double pivot = row[i] - Vectors.Dot(row[..i], row[..i]);
            if (!(pivot > 0 && double.IsFinite(pivot)))
            {
                return false;
            }
            row[i] = Math.Sqrt(pivot);
        }
        return true;
    }

    /// <summary>A⁻¹, or null if A is not positive definite.</summary>
    public static Matrix? Inverse(Matrix matrix)
    {
        var factor = matrix.Copy();
        return TryFactor(factor.Values, factor.Rows) ? InverseFromFactor(factor) : null;
    }

    public static Matrix InverseFromFactor(Matrix factor)
    {
        var inverse = Matrix.Identity(factor.Rows);
        for (int i = 0; i < factor.Rows; i++)
        {
            SolveLower(factor, inverse.Row(i));
            SolveTransposed(factor, inverse.Row(i));
        }
        return inverse;
    }

    /// <summary>x ← L⁻¹·x.</summary>
    public static void SolveLower(Matrix factor, Span<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = (x[i] - Vectors.Dot(factor.Row(i)[..i], x[..i])) / factor[i, i];
        }
    }

    /// <summary>x ← L⁻ᵀ·x.</summary>
    public static void SolveTransposed(Matrix factor, Span<double> x)
    {
        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] /= factor[i, i];
            Vectors.AddScaled(x[..i], -x[i], factor.Row(i)[..i]);
        }
    }
}

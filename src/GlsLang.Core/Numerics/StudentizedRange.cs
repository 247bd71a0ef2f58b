using MathNet.Numerics;

namespace GlsLang.Core.Numerics;

/// <summary>The range of m normals over an independent estimate of their sd: Tukey's distribution.</summary>
internal static class StudentizedRange
{
    /// <summary>P(range / s &gt; q). Both integrands are smooth and die away, so the trapezoid rule converges geometrically.</summary>
    public static double UpperTail(double q, int means, double df)
    {
        if (!double.IsFinite(q * q) || !(df > 0) || means == 2)
        {
            return Distributions.TwoSidedT(q / Math.Sqrt(2), df);
        }
        if (df > 1e7)
        {
            return KnownSd(q, means);
        }
        // Over u = log s, whose density is proportional to exp(df·(u − e^(2u)/2)). A large q moves the integrand's peak to the left.
        double step = Math.Min(0.12, 0.45 / Math.Sqrt(df)),
            peak = -Math.Log(1 + q * q / (2 * df)) / 2,
            first = peak - 7 / Math.Sqrt(df) - 25 / df,
            last = Math.Min(0, peak + 1) + Math.Min(4, 7 / Math.Sqrt(df)),
            tail = 0;
        double logScale = df / 2 * Math.Log(df / 2) - SpecialFunctions.GammaLn(df / 2) + Math.Log(2);
        if (df < 1)
        {
            // The left tail is 25/df long. Before `first` it is just e^(df·u), a geometric series.
            last = Math.Min(Math.Log(80 / df) / 2, Math.Log(20 / q));
            first = last - 25;
            tail = Math.Exp(logScale + df * (first - step / 2)) / (2 * Math.Sinh(df * step / 2));
        }
        for (double u = first; u < last; u += step)
        {
            tail += Math.Exp(logScale + df * (u - Math.Exp(2 * u) / 2)) * KnownSd(q * Math.Exp(u), means);
        }
        return Math.Min(1, tail * step);
    }

    // m·∫φ(z)·[Φ(z)^(m−1) − (Φ(z) − Φ(z − w))^(m−1)] dz, with the difference taken without cancellation.
    private static double KnownSd(double range, int means)
    {
        const double Step = 0.2;
        double tail = 0;
        for (double z = range / 2 - 8; z < range / 2 + 8 && range < 60; z += Step)
        {
            double below = SpecialFunctions.Erfc(-z / Math.Sqrt(2)) / 2,
                share = SpecialFunctions.Erfc((range - z) / Math.Sqrt(2)) / 2 / below;
            double outside = share < 1e-8 ? (means - 1) * share : 1 - Math.Pow(1 - share, means - 1);
            tail += Math.Exp(-z * z / 2) * Math.Pow(below, means - 1) * outside;
        }
        return Math.Min(1, means * tail * Step / Math.Sqrt(2 * Math.PI));
    }
}

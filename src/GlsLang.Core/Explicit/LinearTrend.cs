using GlsLang.Core.Numerics;

namespace GlsLang.Core.Explicit;

/// <summary>Lee's (2009) closed forms for the WLS slope of a trend x(t) = t = 1 … n. Below, S = Σ(t − t̄)².</summary>
public static class LinearTrend
{
    /// <summary>
    /// Under AR(1) errors. With D = (1 − φ)² + 6φ/n − 6(n − 1)φ²/(n(n + 1)), the variance is σ²/(S·D).
    /// φ = ±1 gives the limits: at 1 the slope is (Yₙ − Y₁)/(n − 1).
    /// </summary>
    public static SlopeWeights Ar1(int n, double phi, double innovationVariance = 1)
    {
        Require(n, phi, innovationVariance);
        double rest = 1 - phi,
            middle = (n + 1) / 2.0,
            edge = (n - 1) * rest + 2 * phi;
        double d = rest * rest + 6 * phi * (n * rest + 1 + phi) / (n * (n + 1.0)),
            sd = SumOfSquares(n) * d;
        double[] weights = new double[n];
        for (int t = 1; t <= n; t++)
        {
            weights[t - 1] =
                (
                    t == 1 ? -edge / 2
                    : t == n ? edge / 2
                    : rest * rest * (t - middle)
                ) / sd;
        }
        return new(weights, innovationVariance / sd, () =>
        {
            // u(h) = 2·s(h)·u(0) and u(0) = C/(12·S²·D²); these are the numerators C·s(h).
            double cubic = (n - 1.0) * (n - 2) * (n - 3),
                square = rest * rest;
            double Numerator(double h) =>
                h == 0 ? (6 * edge * edge + cubic * square * square) / 2
                : h == n - 1 ? -3 * edge * edge
                : square * (6 * edge * (n - 2 * h - 1) + square * (cubic - (3 * (n - 2.0) * (n - 2) - 1) * h + 2 * h * h * h));
            return [.. Enumerable.Range(0, n).Select(lag => Numerator(lag) / (6 * sd * sd))];
        });
    }

    /// <summary>
    /// Under MA(1) errors. With a = −θ, w(t) = [(1 − aⁿ⁺¹)(t − t̄) + (n + 1)(aᵗ − aⁿ⁺¹⁻ᵗ)/2]/(S·E), and the variance is σ²(1 + θ)²(1 − aⁿ⁺¹)/(S·E),
    /// where E = (1 − aⁿ⁺¹)(1 + 6θ/(n(1 + θ)²)) + 6(n + 1)θ²(1 − aⁿ⁻¹)/(n(n − 1)(1 + θ)²). θ = ±1 gives the limits.
    /// </summary>
    public static SlopeWeights Ma1(int n, double theta, double innovationVariance = 1)
    {
        Require(n, theta, innovationVariance);
        double middle = (n + 1) / 2.0;
        if (n * (1 + theta) < 1e-4)
        {
            double information = n * (n * (double)n - 1) * (n + 2) * (n + 3) / 720 / -theta;
            return new(
                [.. Enumerable.Range(1, n).Select(t => (t - middle) * t * (n + 1 - t) / (6 * -theta * information))],
                innovationVariance / information
            );
        }
        // Near θ = −1, E is what is left of terms that agree to twenty digits, and at θ = 1 with n odd it is 0/0.
        DoubleDouble a = theta == 1 ? new DoubleDouble(-1, 1e-14) : -theta,
            rise = (1 - a) * (1 - a);
        var powers = new DoubleDouble[n + 2];
        powers[0] = 1;
        for (int k = 1; k < powers.Length; k++)
        {
            powers[k] = Math.Abs(powers[k - 1].High) < 1e-100 ? 0 : powers[k - 1] * a;
        }
        var whole = 1 - powers[n + 1];
        var se =
            SumOfSquares(n) * (whole * (1 - 6 * a / (n * rise)) + 6.0 * (n + 1) * a * a * (1 - powers[n - 1]) / (n * (n - 1.0) * rise));
        return new(
            [.. Enumerable.Range(1, n).Select(t => ((whole * (t - middle) + middle * (powers[t] - powers[n + 1 - t])) / se).High)],
            innovationVariance * (rise * whole / se).High
        );
    }

    private static double SumOfSquares(double n) => n * (n * n - 1) / 12;

    private static void Require(int n, double coefficient, double innovationVariance)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(n, 3);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(innovationVariance);
        if (!(Math.Abs(coefficient) <= 1))
        {
            throw new ArgumentOutOfRangeException(nameof(coefficient), coefficient, "The coefficient must lie between -1 and 1.");
        }
    }
}

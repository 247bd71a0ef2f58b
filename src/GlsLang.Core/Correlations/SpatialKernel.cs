using GlsLang.Core.Numerics;
using MathNet.Numerics;

namespace GlsLang.Core.Correlations;

/// <summary>A correlation as a function of u = distance / range.</summary>
/// <param name="Name">As reports show it.</param>
/// <param name="Apply">Replaces each u by its correlation.</param>
/// <param name="IsCompact">Whether it is zero past u = 1, which gives the likelihood many small peaks.</param>
internal sealed record SpatialKernel(string Name, SpatialKernel.Map Apply, bool IsCompact = false)
{
    public delegate void Map(Span<double> values);

    /// <summary>e^−u.</summary>
    public static SpatialKernel Exponential { get; } = new("exponential", values => Vectors.Exp(values, -1));

    /// <summary>e^−u².</summary>
    public static SpatialKernel Gaussian { get; } = new("gaussian", values =>
    {
        Vectors.Multiply(values, values);
        Vectors.Exp(values, -1);
    });

    public static SpatialKernel Spherical { get; } = Of("spherical", u => u < 1 ? 1 - u * (1.5 - 0.5 * u * u) : 0) with { IsCompact = true };

    public static SpatialKernel Linear { get; } = Of("linear", u => u < 1 ? 1 - u : 0) with { IsCompact = true };

    public static SpatialKernel Rational { get; } = Of("rational", u => 1 / (1 + u * u));

    /// <summary>2^(1−ν)/Γ(ν) · u^ν · K_ν(u). ν = ½ is the exponential.</summary>
    public static SpatialKernel Matern(double nu)
    {
        double logScale = (1 - nu) * Math.Log(2) - SpecialFunctions.GammaLn(nu);
        string name = FormattableString.Invariant($"Matérn (ν = {nu})");
        return nu switch
        {
            0.5 => Exponential,
            1.5 => Of(name, u => (1 + u) * Math.Exp(-u)),
            2.5 => Of(name, u => (1 + u + u * u / 3) * Math.Exp(-u)),
            _ => Of(name, u => u > 700 ? 0
                : nu * Math.Log(u) < -600 ? 1
                : Math.Min(1, Math.Exp(logScale + nu * Math.Log(u) - u) * SpecialFunctions.BesselKScaled(nu, u))),
        };
    }

    public static SpatialKernel Of(string name, Func<double, double> correlation) => new(name, values =>
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = correlation(values[i]);
        }
    });
}

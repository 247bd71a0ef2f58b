namespace GlsLang.Core.Covariance;

/// <summary>A covariance parameter as users see it, and the open range in which it lies.</summary>
internal sealed record Parameter(string Name, double Lowest = double.NegativeInfinity, double Highest = double.PositiveInfinity)
{
    /// <summary>The range stretched over the whole line. For (−1, 1) this is Fisher's z.</summary>
    public double Stretch(double value) =>
        double.IsInfinity(Lowest) ? value
        : double.IsInfinity(Highest) ? Math.Log(value - Lowest)
        : Math.Log((value - Lowest) / (Highest - value)) / 2;

    public double Shrink(double stretched) =>
        double.IsInfinity(Lowest) ? stretched
        : double.IsInfinity(Highest) ? Lowest + Math.Exp(stretched)
        : (Lowest + Highest) / 2 + (Highest - Lowest) / 2 * Math.Tanh(stretched);
}

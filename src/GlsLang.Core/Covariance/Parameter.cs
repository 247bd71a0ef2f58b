namespace GlsLang.Core.Covariance;

/// <summary>A covariance parameter as users see it, and the open range in which it lies.</summary>
internal record Parameter(string Name, double Lowest = double.NegativeInfinity, double Highest = double.PositiveInfinity)
{
    /// <summary>The range stretched over the whole line. For (−1, 1) this is Fisher's z.</summary>
    public virtual double Stretch(double value) =>
        double.IsInfinity(Lowest) ? value
        : double.IsInfinity(Highest) ? Math.Log(value - Lowest)
        : Math.Log((value - Lowest) / (Highest - value)) / 2;

    public virtual double Shrink(double stretched) =>
        double.IsInfinity(Lowest) ? stretched
        : double.IsInfinity(Highest) ? Lowest + Math.Exp(stretched)
        : (Lowest + Highest) / 2 + (Highest - Lowest) / 2 * Math.Tanh(stretched);

    /// <summary>What users see of the value that is held.</summary>
    public virtual double Show(double value) => value;
}

/// <summary>A covariance parameter's value, with its interval where one is defined (else NaN).</summary>
internal sealed record ParameterEstimate(string Name, double Estimate, double Lower = double.NaN, double Upper = double.NaN);

using GlsLang.Core.Covariance;

namespace GlsLang.Runtime.Catalogues.Structures;

/// <summary>What a structure makes of `over`.</summary>
internal enum Axis
{
    /// <summary>Order does not matter.</summary>
    None,

    /// <summary>Whole steps of time.</summary>
    Steps,
}

/// <summary>What a structure is built on.</summary>
/// <param name="Layout">The rows of the fit.</param>
/// <param name="Estimate">Whether the script asks for its parameters.</param>
internal sealed record StructureContext(RowLayout Layout, bool Estimate);

/// <summary>An error structure as the script states it.</summary>
/// <param name="Description">For the report, as in "AR(1)".</param>
/// <param name="Axis">What it makes of `over`.</param>
/// <param name="Create">Makes the correlation; null for independent errors.</param>
internal sealed record Structure(string Description, Axis Axis, Func<StructureContext, Correlation>? Create)
{
    /// <summary>Whether there is anything to estimate.</summary>
    public bool HasParameters { get; init; }

    /// <summary>If the script gave no values: a call that would, for the error that shows both ways.</summary>
    public string? NeedsValuesLike { get; init; }
}

namespace GlsLang.Runtime;

/// <summary>Sizes past which work is refused before it starts. docs/limits.md lists them.</summary>
internal static class Limits
{
    public const int ScriptCharacters = 1_000_000;
    public const int Statements = 10_000;
    public const int TextLength = 100_000;
    public const int BytesInMemory = 1 << 30;
    public const int FormulaTerms = 5_000;
    public const int ModelColumns = 2_000;
    public const int PolynomialDegree = 50;
    public const int ArmaOrder = 50;
    public const int ArmaLag = 800;
    public const int CovarianceParameters = 300;
    public const int BootstrapDraws = 1_000_000;
    public const int Replicates = 100_000_000;
    public const int SweptCases = 100_000;
    public const int Shards = 100_000;
    public const int Diagnostics = 200;
    public const int SelectionTerms = 22;
    public const int Contrasts = 50_000;
    public const int Lags = 10_000;
    public const int Rows = 1_000_000_000;

    /// <summary>Steps between neighbouring rows of a series.</summary>
    public const int TimeGap = 2_000_000_000;

    /// <summary>Whether this many bytes can be had without exhausting the machine or container.</summary>
    public static bool Fits(double bytes) => bytes < 1e8 || bytes < 0.8 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
}

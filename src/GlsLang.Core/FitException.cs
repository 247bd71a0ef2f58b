namespace GlsLang.Core;

/// <summary>The data cannot support the fit that was asked for. The message is written for the user.</summary>
internal sealed class FitException(string message, string? help = null) : Exception(message)
{
    /// <summary>The way out, where there is one.</summary>
    public string? Help { get; } = help;
}

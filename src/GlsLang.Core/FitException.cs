namespace GlsLang.Core;

/// <summary>The data cannot support the fit that was asked for. The message is written for the user.</summary>
public sealed class FitException : Exception
{
    internal FitException(string message, string? help = null)
        : base(message) => Help = help;

    /// <summary>The way out, where there is one.</summary>
    public string? Help { get; }
}

namespace GlsLang.Core;

/// <summary>Something that the user must know before trusting a fit, and what to try.</summary>
internal sealed record FitWarning(string Message, string? Help = null);

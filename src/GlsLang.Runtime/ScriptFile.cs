using GlsLang.Parser;
using GlsLang.Runtime.Data;
using GlsLang.Runtime.Diagnostics;

namespace GlsLang.Runtime;

/// <summary>Reads a script's text.</summary>
internal static class ScriptFile
{
    public static Source Read(string path)
    {
        try
        {
            return Files.Reading(path, path, () =>
            {
                using var stream = File.OpenRead(path);
                return Read(path, stream);
            });
        }
        catch (DiagnosticException failure)
        {
            throw (failure.Diagnostic with { Severity = Severity.ScriptError }).ToException();
        }
    }

    public static Source Read(string name, Stream stream)
    {
        using var reader = new StreamReader(stream, detectEncodingFromByteOrderMarks: true);
        // One character past the limit is enough for the checker to refuse it.
        char[] text = GC.AllocateUninitializedArray<char>(Limits.ScriptCharacters + 1);
        return new(name, new string(text, 0, reader.ReadBlock(text)));
    }
}

using System.Globalization;
using System.Text;

namespace GlsLang.Runtime.Rendering;

/// <summary>The values are the terminal's codes.</summary>
internal enum Tint
{
    None = 0,
    Bold = 1,
    Faint = 2,
    Red = 31,
    Yellow = 33,
}

/// <summary>Text from the user, made safe and measurable for a terminal.</summary>
internal static class TerminalText
{
    /// <summary>Control characters and direction overrides become visible, so that a name can never be an escape code.</summary>
    public static string Safe(string text) => !text.Any(IsControl) ? text : string.Create(text.Length, text, (safe, original) =>
            {
                for (int i = 0; i < safe.Length; i++)
                {
                    safe[i] =
                        original[i] is '\t' or '\n' or '\r' ? ' '
                        : IsControl(original[i]) ? '\uFFFD'
                        : original[i];
                }
            });

    public static string Paint(string text, Tint tint, bool colour) => colour && tint != Tint.None ? $"\e[{(int)tint}m{text}\e[0m" : text;

    /// <summary>Columns taken on screen: none by a combining mark, two by an East Asian character.</summary>
    public static int Width(ReadOnlySpan<char> text)
    {
        if (Ascii.IsValid(text))
        {
            return text.Length;
        }
        int width = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            width +=
                Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format ? 0
                : IsWide(rune.Value) ? 2
                : 1;
        }
        return width;
    }

    public static string Pad(string text, int width, bool right = false)
    {
        string padding = new(' ', Math.Max(0, width - Width(text)));
        return right ? padding + text : text + padding;
    }

    /// <summary>Lines of at most the width, broken at spaces.</summary>
    public static List<string> Wrap(string text, int width)
    {
        List<string> lines = [""];
        foreach (string word in text.Split(' '))
        {
            if (lines[^1].Length > 0 && Width(lines[^1]) + 1 + Width(word) > width)
            {
                lines.Add(word);
            }
            else
            {
                lines[^1] += lines[^1].Length == 0 ? word : " " + word;
            }
        }
        return lines;
    }

    private static bool IsControl(char c) => char.IsControl(c) || c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    private static bool IsWide(int code) =>
        code
            is (>= 0x1100 and <= 0x115F)
                or (>= 0x2E80 and <= 0xA4CF)
                or (>= 0xAC00 and <= 0xD7A3)
                or (>= 0xF900 and <= 0xFAFF)
                or (>= 0xFF00 and <= 0xFF60)
                or (>= 0x1F300 and <= 0x1FAFF)
                or (>= 0x20000 and <= 0x3FFFD);
}

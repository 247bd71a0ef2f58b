using System.Globalization;
using GlsLang.Core.Numerics;

namespace GlsLang.Runtime.Data.Cells;

/// <summary>Numbers such as -999 that stand for a missing value.</summary>
internal static class Sentinels
{
    /// <summary>The extreme values that are all nines, or a usual fill value, and stand far from the rest.</summary>
    public static List<double> Find(double[] values)
    {
        var (least, greatest) = Vectors.Range(values);
        if (!LooksLikeCode(least) && !LooksLikeCode(greatest))
        {
            return [];
        }
        List<double> codes = [];
        double[] rest = values;
        while (least < greatest && Array.FindAll([least, greatest], LooksLikeCode) is [_, ..] ends)
        {
            codes.AddRange(ends);
            rest = Array.FindAll(rest, value => Array.IndexOf(ends, value) < 0);
            (least, greatest) = Vectors.Range(rest);
        }
        double spread = greatest - least;
        return codes.FindAll(code =>
            spread >= 0 && (code < least ? least - code > spread || (code < 0 && least >= 0) : code - greatest > spread)
        );
    }

    private static bool LooksLikeCode(double value) =>
        value is -32768 or -32767 or 1e20 or -1e20 or 1e30 or -1e30 or -888 or -8888 or -777 or -7777
        || (
            (value <= -9.99 || value >= 99)
            && value.ToString("R", CultureInfo.InvariantCulture).AsSpan().IndexOfAnyExcept('9', '.', '-') < 0
        );
}
